"""Searching for a run to a goal, at the level that the user asks for or that fits."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from calculus.errors import LimitExceeded
from chfcheck.protocol import Level, ReplayError, Semantics, Space, Step
from chfcheck.search.explorer import Exploration, Progress, explore
from chfcheck.search.levels import Metered, Reduce, search
from chfcheck.search.limits import MEMORY, STATES, TIME, Limits, poll
from chfcheck.search.tuning import tuning
from chfcheck.tracing.shortest import arcs_of, nearest_first

_GROWTH_OF_BOUND = 8


@dataclass(frozen=True)
class Goal:
    doom: bool = False
    text: str | None = None
    """What a successful run must print, if that matters."""


@dataclass(frozen=True)
class Found:
    steps: list[Step[Any]]
    level: Level
    shortest: bool


def find(semantics: Semantics[Any], goal: Goal, reduce: Reduce, limits: Limits) -> Found | None:
    """None only if there is no such run. Raises LimitExceeded where a limit leaves that open."""
    found = _find(semantics, goal, reduce, limits)
    if found and not goal.doom:
        end = found.steps[-1].state if found.steps else semantics.start()
        printed = "".join(step.output for step in found.steps)
        if not semantics.is_successful(end) or goal.text not in (None, printed):
            raise ReplayError("the run that the search found ends otherwise on the plain rules")
    return found


def _find(semantics: Semantics[Any], goal: Goal, reduce: Reduce, limits: Limits) -> Found | None:
    if reduce == "none" or list(semantics.levels) == ["none"]:
        return _plainly(semantics, goal, limits, trial=False)
    if reduce == "auto":
        try:
            return _plainly(semantics, goal, limits, trial=True)
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY):
                raise
    for bounded in growing(limits):
        exploration = search(semantics, reduce, bounded)
        if (path := _path_in(exploration, goal)) is not None:
            space = exploration.space
            return Found(list(space.replay(path)), space.level, shortest=not path and goal.doom)
        if exploration.complete:
            return None
        if exploration.limit != STATES:
            break
    raise LimitExceeded(exploration.limit or STATES)


def growing(limits: Limits) -> Iterator[Limits]:
    """A run may be near the start of a large space, so small searches come first."""
    bound = tuning().trace_first_bound
    while bound * 2 < limits.max_states:
        yield replace(limits, max_states=bound)
        bound *= _GROWTH_OF_BOUND
    yield limits


def _plainly(semantics: Semantics[Any], goal: Goal, limits: Limits, trial: bool) -> Found | None:
    arcs = arcs_of(semantics)
    space = arcs.space
    if trial:
        limits = replace(limits, max_states=min(limits.max_states, tuning().trace_trial_states))

    meter = space if trial and isinstance(space, Metered) else None

    def check(states: int) -> None:
        if states > limits.max_states or (meter and meter.effort > tuning().trace_trial_effort):
            raise LimitExceeded(STATES)

    if not goal.doom:
        for count, visit in enumerate(nearest_first(arcs, goal.text), 1):
            check(count)
            if space.is_successful(visit.state) and visit.written == len(goal.text or ""):
                return Found(arcs.replay(visit.arcs()), "none", shortest=True)
        return None

    exploration = _explored(space, limits, trial, check)
    if not exploration.doomed:
        if exploration.complete:
            return None
        raise LimitExceeded(exploration.limit or STATES)
    graph, doomed = exploration.graph, set(exploration.doomed)
    # A state that is nearer than the first doomed one, and is undecided, might be doomed too.
    undecided_at: int | None = None
    for visit in nearest_first(arcs, None, lambda key: graph.is_expanded(graph.numbers[key])):
        state = graph.numbers[visit.state]
        if state in doomed:
            shortest = undecided_at is None or undecided_at >= visit.length
            return Found(arcs.replay(visit.arcs()), "none", shortest)
        if undecided_at is None and not exploration.converging[state]:
            undecided_at = visit.length
    raise AssertionError("a doomed state that was explored is reachable")


def _explored(space: Space[Any], limits: Limits, trial: bool, check: Progress) -> Exploration[Any]:
    """Far enough to show doom, if it can be shown."""
    if trial:
        return explore(space, limits, check)
    for bounded in growing(limits):
        exploration = explore(space, bounded)
        if exploration.limit != STATES or _nearest_doom_is_known(exploration):
            break
    return exploration


def _nearest_doom_is_known(exploration: Exploration[Any]) -> bool:
    return bool(exploration.doomed) and all(exploration.converging[: exploration.doomed[0]])


def _path_in(exploration: Exploration[Any], goal: Goal) -> list[tuple[str, Any]] | None:
    graph = exploration.graph
    ends = exploration.doomed if goal.doom else graph.successes
    if not ends:
        return None
    if goal.text is None:
        return graph.path_to(ends[0])
    # Breadth first through the product of the graph and the text.
    wanted, successes = len(goal.text), set(ends)
    came_by: dict[tuple[int, int], tuple[tuple[int, int], str] | None] = {(0, 0): None}
    pending = deque(came_by)
    while pending:
        poll()
        state, written = position = pending.popleft()
        if written == wanted and state in successes:
            path = []
            while arrival := came_by[position]:
                path.append((arrival[1], graph.keys[position[0]]))
                position = arrival[0]
            return path[::-1]
        for output, target in graph.edges(state):
            following = target, written + len(output)
            onward = exploration.converging[target] and goal.text.startswith(output, written)
            if onward and following not in came_by:
                came_by[following] = position, output
                pending.append(following)
    return None
