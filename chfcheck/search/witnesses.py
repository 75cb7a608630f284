"""Replaying on the plain rules a run that a search claims to have found."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import islice
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration
from chfcheck.search.graph import Path
from chfcheck.search.protocol import ReplayError, Semantics, Step

Steps = Sequence[Step[Any]]


def run_to(found: Exploration[Any], state: int, most_steps: int | None = None) -> Steps:
    """The run by which the search found the state."""
    if state not in found.runs:
        found.runs[state] = _replayed(found, found.graph.path_to(state), most_steps)
    return found.runs[state]


def last_state(semantics: Semantics[Any], run: Steps) -> Any:
    return run[-1].state if run else semantics.start()


def replay_success(
    semantics: Semantics[Any], found: Exploration[Any], most_steps: int | None = None
) -> None:
    run = run_to(found, found.graph.successes[0], most_steps)
    if not semantics.is_successful(last_state(semantics, run)):
        raise ReplayError("on the plain rules, the run does not end in success")


def replay_text(
    found: Exploration[Any], goals: Collection[int], text: str, most_steps: int | None = None
) -> None:
    """A run to one of the goals that prints the text, which the search says that it has."""
    if (path := found.graph.path_printing(text, goals)) is None:
        raise ReplayError(f"no run of the search prints {text!r}")
    if "".join([step.output for step in _replayed(found, path, most_steps)]) != text:
        raise ReplayError("on the plain rules, the run prints something else")


def _replayed(found: Exploration[Any], path: Path[Any], most_steps: int | None) -> Steps:
    run = list(islice(found.space.replay(path), most_steps))
    if len(run) == most_steps:
        raise LimitExceeded("steps")
    return run
