"""Replaying on the plain rules what a search claims to have found."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from chfcheck.protocol import ReplayError, Semantics, Step
from chfcheck.search.endings import run_to
from chfcheck.search.explorer import Exploration
from chfcheck.search.graph import Graph
from chfcheck.search.limits import poll

_Position = tuple[int, int]
"""A state, and how much of the text has been printed on the way there."""


def replay_success(semantics: Semantics[Any], exploration: Exploration[Any]) -> None:
    """Raises ReplayError."""
    if not semantics.is_successful(
        last_state(semantics, run_to(exploration, exploration.graph.successes[0]))
    ):
        raise ReplayError("on the plain rules, the run does not end in success")


def replay_text(exploration: Exploration[Any], goals: Collection[int], text: str) -> bool:
    """Whether the search has a run to one of the goals that prints the text. It is replayed."""
    path = _path_printing(exploration.graph, set(goals), text)
    if path is None:
        return False
    if "".join([step.output for step in exploration.space.replay(path)]) != text:
        raise ReplayError("on the plain rules, the run prints something else")
    return True


def last_state(semantics: Semantics[Any], run: Sequence[Step[Any]]) -> Any:
    return run[-1].state if run else semantics.start()


def _path_printing(graph: Graph[Any], goals: set[int], text: str) -> list[tuple[str, Any]] | None:
    came_from: dict[_Position, _Position] = {(0, 0): (0, 0)}
    found = list(came_from) if graph else []
    for here in found:
        poll()
        state, printed = here
        if state in goals and printed == len(text):
            path = []
            while here != (0, 0):
                before = came_from[here]
                path.append((text[before[1] : here[1]], graph.keys[here[0]]))
                here = before
            return path[::-1]
        for output, target in graph.edges(state):
            there = target, printed + len(output)
            if text.startswith(output, printed) and there not in came_from:
                came_from[there] = here
                found.append(there)
    return None
