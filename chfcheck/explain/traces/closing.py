"""The rest of a doomed run, with few thread switches."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from chfcheck.languages.chf.events import Event
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.endings import Ending, ending_from
from chfcheck.search.protocol import Semantics
from chfcheck.search.tuning import tuning

_STATES_COMPARED = 200
_ROUNDS_SHOWN = 2
_STEPS_SHOWN = 24


def closing(semantics: Semantics[Any], state: Any) -> Ending[Any]:
    """Each thread runs until it waits or repeats itself. Those that loop then take turns.

    Of what neither stops nor repeats, only the beginning is kept.
    """
    if not isinstance(semantics, ChfSemantics):
        return ending_from(semantics, state)
    runner = Runner(semantics, state)
    endless: set[str] = set()
    seen: dict[Hashable, int] = {}
    starts: list[int] = []
    longest = tuning().trace_ending_fuel
    while len(runner.steps) not in starts[-1:] and not _comes_round(runner, seen):
        starts.append(len(runner.steps))
        if starts[-1] > longest and starts[_ROUNDS_SHOWN + 1 :]:
            endless.update([step.thread for step in runner.steps[starts[_ROUNDS_SHOWN] :]])
            runner.rewind(starts[_ROUNDS_SHOWN])
            break
        for thread in runner.threads:
            # After one thread without an end there may be many, and each is dear to find out.
            fuel = longest // (1 + 4 * len(endless))
            if thread not in endless and not _run_until_idle(runner, thread, fuel):
                endless.add(thread)
    if endless:
        waiting = [o for o in semantics.obstacles(runner.state) if o.thread not in endless]
        return Ending(runner.steps, [], waiting, settled=False)
    ending = ending_from(semantics, runner.state)
    return replace(ending, stem=runner.steps + ending.stem)


def _run_until_idle(runner: Runner, thread: str, fuel: int) -> bool:
    """Keeps the steps that lead somewhere. False, with a few kept, if there is no end to them."""
    start = len(runner.steps)
    seen = {runner.key(): start}
    while (length := len(runner.steps)) < start + fuel:
        outcome = runner.move(thread, fuel)
        if outcome == "loops":
            runner.rewind(length)
        if outcome in ("blocked", "loops") or (
            isinstance(outcome, Event) and _comes_round(runner, seen)
        ):
            return True
    runner.rewind(start + _STEPS_SHOWN)
    return False


def _comes_round(runner: Runner, seen: dict[Hashable, int]) -> bool:
    """If the run has been in this state before, it is taken back to then."""
    length = len(runner.steps)
    first = seen.setdefault(runner.key(), length) if len(seen) < _STATES_COMPARED else length
    runner.rewind(first)
    return first < length
