"""Where a run loses its last chance to succeed, and what would have kept that chance."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.traces.search import growing
from chfcheck.languages.chf.events import Event
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.explorer import explore
from chfcheck.search.levels import search
from chfcheck.search.limits import STATES, Limits
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import Semantics, Step
from chfcheck.search.tuning import tuning
from chfcheck.search.watchdog import enforced

_EVENTS_TRIED = 12
_ALTERNATIVES_TRIED = 24


def may_succeed(semantics: Semantics[Any], state: Any, limits: Limits) -> bool | None:
    """Whether success is within reach of a plain state. None if a limit leaves that open."""
    try:
        with enforced(limits):
            return _decide(semantics, state, limits)
    except LimitExceeded:
        return None


def _decide(semantics: Semantics[Any], state: Any, limits: Limits) -> bool | None:
    if isinstance(semantics, ChfSemantics) and _succeeds_at_once(semantics, state):
        return True
    for bounded in growing(limits):
        if type(semantics) is ChfSemantics:
            found = search(_restarted(semantics, state), "auto", bounded)
        else:
            found = explore(PlainSpace(semantics, state), bounded)
        if found.may is not None or found.limit != STATES:
            break
    return found.may


def _restarted(semantics: ChfSemantics, state: Any) -> ChfSemantics:
    return ChfSemantics(semantics.name, semantics.rules, state, semantics.standard)


def _succeeds_at_once(semantics: ChfSemantics, state: Any) -> bool:
    """Tries one schedule, which is far cheaper than a search and often enough."""
    runner = Runner(semantics, state)
    length, fuel = -1, tuning().trace_move_fuel
    while length < len(runner.steps) < fuel and not runner.is_successful:
        length = len(runner.steps)
        for thread in runner.threads:
            for _ in range(_EVENTS_TRIED):
                if not isinstance(runner.move(thread, 1 + fuel // 10), Event):
                    break
    return runner.is_successful


@dataclass(frozen=True)
class Turning:
    length: int
    """Success is out of reach after this many steps."""
    exact: bool
    """Whether it is known to be within reach after one fewer, or there is no step before."""


def turning_of(
    semantics: Semantics[Any], steps: Sequence[Step[Any]], left: Callable[[], Limits]
) -> Turning:
    """For a run whose last state is doomed.

    Doom is for ever, so the states can be bisected. The search gallops back from the end first,
    since the turn tends to be near it, and late states are the cheapest to decide.
    """
    states = [semantics.start(), *[step.state for step in steps]]
    doomed, stride = len(steps), 1
    hopeful, verdict = -1, None
    while doomed - hopeful > 1:
        middle = max(doomed - stride, (doomed + hopeful) // 2)
        answer = may_succeed(semantics, states[middle], left())
        if answer is False:
            doomed, stride = middle, stride * 8
        else:
            hopeful, verdict = middle, answer
    return Turning(doomed, exact=doomed == 0 or verdict is True)


def way_out(
    semantics: Semantics[Any], state: Any, fatal: Step[Any], left: Callable[[], Limits]
) -> list[Step[Any]]:
    """Steps of one thread, in place of the fatal one, after which success is still within reach."""
    for tried, steps in enumerate(_alternatives(semantics, state, fatal)):
        if tried < _ALTERNATIVES_TRIED and may_succeed(semantics, steps[-1].state, left()):
            return steps
    return []


def _alternatives(
    semantics: Semantics[Any], state: Any, fatal: Step[Any]
) -> Iterator[list[Step[Any]]]:
    """The telling ones first: any thread's local step would do, and would explain nothing."""
    if isinstance(semantics, ChfSemantics):
        runner = Runner(semantics, state)
        lost = runner.follow(fatal)
        runner.rewind(0)
        rivals, others = [], []
        for thread in [thread for thread in runner.threads if thread != fatal.thread]:
            for count in range(_EVENTS_TRIED):
                event = runner.move(thread, tuning().trace_move_fuel)
                if not isinstance(event, Event):
                    break
                if runner.is_successful or (lost and event.resource == lost.resource is not None):
                    rivals.append((count, list(runner.steps)))
                    break
                if count == 0:
                    others.append(list(runner.steps))
            runner.rewind(0)
        yield from [steps for _, steps in sorted(rivals, key=lambda rival: rival[0])]
        yield from others
    yield from [[step] for step in semantics.steps(state)]
