"""A doomed run: its point of no return, what would have avoided that, and how the run ends."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.traces.search import growing
from chfcheck.search.endings import Ending, cut_at, ending_from
from chfcheck.search.explorer import explore
from chfcheck.search.levels import search
from chfcheck.search.limits import STATES, Limits
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import (
    Event,
    Eventful,
    History,
    ReplayError,
    Restartable,
    Semantics,
    Step,
)
from chfcheck.search.tuning import tuning
from chfcheck.search.watchdog import enforced
from chfcheck.search.witnesses import last_state

_EVENTS_TRIED = 12
_ALTERNATIVES_TRIED = 24
_STATES_COMPARED = 200
_STATES_FROM_THE_START = 300
_ROUNDS_SHOWN = 2
_STEPS_SHOWN = 24


def may_succeed(semantics: Semantics[Any], state: Any, limits: Limits) -> bool | None:
    """Whether success is within reach of a plain state. None if a limit leaves that open."""
    try:
        with enforced(limits):
            return _decide(semantics, state, limits)
    except LimitExceeded:
        return None


def _decide(semantics: Semantics[Any], state: Any, limits: Limits) -> bool | None:
    if isinstance(semantics, Eventful) and _succeeds_at_once(semantics.history(state)):
        return True
    for bounded in growing(limits):
        if isinstance(semantics, Restartable):
            found = search(semantics.starting_at(state), "auto", bounded)
        else:
            found = explore(PlainSpace(semantics, state), bounded)
        if found.may is not None or found.limit != STATES:
            break
    return found.may


def _succeeds_at_once(history: History[Any]) -> bool:
    """Tries one schedule, which is far cheaper than a search and often enough."""
    length, fuel = -1, tuning().trace_move_fuel
    while length < len(history.steps) < fuel and not history.is_successful:
        length = len(history.steps)
        for thread in history.threads:
            for _ in range(_EVENTS_TRIED):
                if not isinstance(history.advance(thread, 1 + fuel // 10), Event):
                    break
    return history.is_successful


@dataclass(frozen=True)
class PointOfNoReturn:
    length: int
    """Success is out of reach after this many steps."""
    exact: bool
    """Whether it is known to be within reach after one fewer, or there is no step before."""
    way_out: Sequence[Step[Any]]
    """Steps of one thread, in place of the fatal one, after which it is still within reach."""


def point_of_no_return(
    semantics: Semantics[Any], steps: Sequence[Step[Any]], left: Callable[[], Limits]
) -> PointOfNoReturn:
    """For a run whose last state is doomed.

    Doom is for ever, so the states can be bisected. The search gallops back from the end first,
    since the turn tends to be near it, and late states are the cheapest to decide. A brief
    look at the start comes before that, for programs that never end.
    """
    states = [semantics.start(), *[step.state for step in steps]]
    brief = replace(left(), max_states=min(left().max_states, _STATES_FROM_THE_START))
    if may_succeed(semantics, states[0], brief) is False:
        return PointOfNoReturn(0, True, [])
    doomed, stride = len(steps), 1
    hopeful, verdict = -1, None
    while doomed - hopeful > 1:
        middle = max(doomed - stride, (doomed + hopeful) // 2)
        answer = may_succeed(semantics, states[middle], left())
        if answer is False:
            doomed, stride = middle, stride * 8
        else:
            hopeful, verdict = middle, answer
    if doomed == 0 or verdict is not True:
        return PointOfNoReturn(doomed, doomed == 0, [])
    tried = islice(_alternatives(semantics, states[hopeful], steps[hopeful]), _ALTERNATIVES_TRIED)
    way_out = next((run for run in tried if may_succeed(semantics, run[-1].state, left())), [])
    return PointOfNoReturn(doomed, True, way_out)


def _alternatives(
    semantics: Semantics[Any], state: Any, fatal: Step[Any]
) -> Iterator[list[Step[Any]]]:
    """The telling ones first: any thread's local step would do, and would explain nothing."""
    if isinstance(semantics, Eventful):
        history = semantics.history(state)
        lost = history.follow(fatal)
        history.rewind(0)
        rivals, others = [], []
        for thread in [thread for thread in history.threads if thread != fatal.thread]:
            for count in range(_EVENTS_TRIED):
                event = history.advance(thread, tuning().trace_move_fuel)
                if not isinstance(event, Event):
                    break
                if history.is_successful or (lost and _compete(fatal.thread, lost, thread, event)):
                    rivals.append((count, list(history.steps)))
                    break
                if count == 0:
                    others.append(list(history.steps))
            history.rewind(0)
        yield from [steps for _, steps in sorted(rivals, key=lambda rival: rival[0])]
        yield from others
    yield from [[step] for step in semantics.steps(state)]


def _compete(thread: str, event: Event, other: str, rival: Event) -> bool:
    hits = thread == rival.target or other == event.target
    return hits or not set(event.resources).isdisjoint(rival.resources)


def rest_of(semantics: Semantics[Any], steps: Sequence[Step[Any]]) -> Ending[Any]:
    rest = _run_out(semantics, last_state(semantics, steps))
    if rest.stem and semantics.is_successful(rest.stem[-1].state):
        raise ReplayError("on the plain rules, a doomed state leads to success")
    return rest


def _run_out(semantics: Semantics[Any], state: Any) -> Ending[Any]:
    """Each thread runs until it waits or repeats itself. Those that loop then take turns.

    Of what neither stops nor repeats, only the beginning is kept.
    """
    if not isinstance(semantics, Eventful):
        return ending_from(semantics, state)
    history = semantics.history(state)
    endless: set[str] = set()
    seen: dict[Hashable, int] = {}
    starts: list[int] = []
    longest = tuning().trace_ending_fuel
    while len(history.steps) not in starts[-1:] and not _comes_round(history, seen):
        starts.append(len(history.steps))
        if starts[-1] > longest and starts[_ROUNDS_SHOWN + 1 :]:
            endless.update([step.thread for step in history.steps[starts[_ROUNDS_SHOWN] :]])
            history.rewind(starts[_ROUNDS_SHOWN])
            break
        for thread in history.threads:
            # After one thread without an end there may be many, and each is dear to find out.
            fuel = longest // (1 + 4 * len(endless))
            length = len(history.steps)
            if thread not in endless and not _run_until_idle(history, thread, fuel):
                endless.add(thread)
            # A thread that is hit goes on in another way, or ends.
            for step in history.steps[length:]:
                endless.difference_update(step.detail.effect.writes.keys() - {step.thread})
    ending = ending_from(semantics, history.state())
    if endless and not ending.settled:
        ending = cut_at(semantics, history.state())
    return replace(ending, stem=history.steps + ending.stem)


def _run_until_idle(history: History[Any], thread: str, fuel: int) -> bool:
    """Keeps the steps that lead somewhere. False, with a few kept, if there is no end to them."""
    start = len(history.steps)
    seen = {history.key(names_mvars=False): start}
    while (length := len(history.steps)) < start + fuel:
        if history.is_aborted:
            return True
        outcome = history.advance(thread, fuel)
        if outcome == "loops":
            history.rewind(length)
        if outcome in ("blocked", "loops") or (
            isinstance(outcome, Event) and _comes_round(history, seen)
        ):
            return True
    history.rewind(start + _STEPS_SHOWN)
    return False


def _comes_round(history: History[Any], seen: dict[Hashable, int]) -> bool:
    """If the run has been in this state before, it is taken back to then."""
    length = len(history.steps)
    if len(seen) >= _STATES_COMPARED:
        return False
    # A server makes a new MVar in each round, and would never be seen to repeat itself.
    first = seen.setdefault(history.key(names_mvars=False), length)
    history.rewind(first)
    return first < length
