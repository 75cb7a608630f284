"""The rest of a doomed run, with few thread switches."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from chfcheck.chf.semantics import ChfSemantics
from chfcheck.protocol import Semantics
from chfcheck.search.endings import Ending, ending_from
from chfcheck.tracing.events import Event
from chfcheck.tracing.runner import Runner

_LONGEST_STEM = 20_000
_LONGEST_TURN = 4000
_ROUNDS = 200


def closing(semantics: Semantics[Any], state: Any) -> Ending[Any]:
    """Each thread runs until it waits or repeats itself. Those that loop then take turns."""
    if not isinstance(semantics, ChfSemantics):
        return ending_from(semantics, state)
    runner = Runner(semantics, state)
    endless: set[str] = set()
    for _ in range(_ROUNDS):
        length = len(runner.steps)
        for thread in runner.threads:
            room = len(runner.steps) < _LONGEST_STEM
            if room and thread not in endless and not _run_until_idle(runner, thread):
                endless.add(thread)
        if len(runner.steps) == length:
            break
    ending = ending_from(semantics, runner.state)
    return replace(ending, stem=runner.steps + ending.stem)


def _run_until_idle(runner: Runner, thread: str) -> bool:
    """Keeps the steps that lead somewhere. False, with none kept, if there is no end to them."""
    start = len(runner.steps)
    seen = {runner.key(): start}
    while (length := len(runner.steps)) < start + _LONGEST_TURN:
        outcome = runner.move(thread, _LONGEST_TURN)
        if outcome == "blocked":
            return True
        if outcome == "unfinished":
            break
        if isinstance(outcome, Event):
            length = seen.setdefault(runner.key(), len(runner.steps))
        if length < len(runner.steps):
            runner.rewind(length)
            return True
    runner.rewind(start)
    return False
