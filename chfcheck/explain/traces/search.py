"""Searching for a run to a goal, at the level that the user asks for or that fits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.traces.shortest import arcs_of, nearest_first
from chfcheck.search.endings import ending_from
from chfcheck.search.explorer import Exploration, at_most, explore
from chfcheck.search.levels import Reduce, checked_outputs, search
from chfcheck.search.limits import MEMORY, STATES, TIME, Limits
from chfcheck.search.protocol import (
    Deadlocking,
    Level,
    Obstacle,
    ReplayError,
    Semantics,
    Space,
    Step,
)
from chfcheck.search.tuning import tuning
from chfcheck.search.witnesses import last_state, run_to

_GROWTH_OF_BOUND = 8


@dataclass(frozen=True)
class Goal:
    doom: bool = False
    text: str | None = None
    """What a successful run must print, if that matters."""
    deadlock: bool = False


@dataclass(frozen=True)
class Witness:
    steps: list[Step[Any]]
    level: Level
    shortest: bool


def find(semantics: Semantics[Any], goal: Goal, reduce: Reduce, limits: Limits) -> Witness | None:
    """None only if there is no such run. Raises LimitExceeded where a limit leaves that open."""
    found = _find(semantics, goal, reduce, limits)
    if found and not goal.doom:
        end = last_state(semantics, found.steps)
        printed = "".join(step.output for step in found.steps)
        if not semantics.is_successful(end) or goal.text not in (None, printed):
            raise ReplayError("the run that the search found ends otherwise on the plain rules")
    return found


def _find(semantics: Semantics[Any], goal: Goal, reduce: Reduce, limits: Limits) -> Witness | None:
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
        if exploration.complete and goal.text is not None:
            checked_outputs(exploration, limits)
        if (found := _run_in(exploration, goal)) or exploration.complete:
            return found
        if exploration.limit != STATES:
            break
    raise LimitExceeded(exploration.limit or STATES)


def find_deadlock(
    semantics: Semantics[Any], limits: Limits
) -> tuple[Witness, list[Obstacle]] | None:
    """Other rules than the standard ones get a search for a state in which no thread can step."""
    if semantics.standard and isinstance(semantics, Deadlocking):
        found = semantics.deadlock(limits, math.inf)
        return (Witness(list(found.run), "full", False), found.obstacles) if found else None
    for bounded in growing(limits):
        explored = search(semantics, "private", bounded)
        for state in [state for state in explored.doomed if not explored.graph.targets(state)]:
            run = list(run_to(explored, state))
            if not (ending := ending_from(semantics, last_state(semantics, run))).going_on:
                return Witness(run + ending.stem, explored.space.level, False), ending.obstacles
        if explored.limit != STATES:
            break
    if explored.limit or isinstance(semantics, Deadlocking):
        raise LimitExceeded(explored.limit or "what it can tell under a variant")
    return None


def growing(limits: Limits) -> Iterator[Limits]:
    """A run may be near the start of a large space, so small searches come first."""
    bound = tuning().trace_first_bound
    while bound * 2 < limits.max_states:
        yield replace(limits, max_states=bound)
        bound *= _GROWTH_OF_BOUND
    yield limits


def _plainly(semantics: Semantics[Any], goal: Goal, limits: Limits, trial: bool) -> Witness | None:
    arcs = arcs_of(semantics)
    space: Space[Any] = arcs.space
    check = at_most(tuning().trace_trial_effort, space) if trial else None
    if trial:
        limits = replace(limits, max_states=min(limits.max_states, tuning().trace_trial_states))
    if not goal.doom:
        for count, visit in enumerate(nearest_first(arcs, goal.text), 1):
            if count > limits.max_states:
                raise LimitExceeded(STATES)
            if check:
                check(count)
            if space.is_successful(visit.state) and visit.written == len(goal.text or ""):
                return Witness(arcs.replay(visit.arcs()), "none", shortest=True)
        return None

    exploration = explore(space, limits, check) if check else _explored(space, limits)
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
            return Witness(arcs.replay(visit.arcs()), "none", shortest)
        if undecided_at is None and not exploration.converging[state]:
            undecided_at = visit.length
    raise AssertionError("a doomed state that was explored is reachable")


def _explored(space: Space[Any], limits: Limits) -> Exploration[Any]:
    """Far enough to show doom, if it can be shown."""
    for bounded in growing(limits):
        exploration = explore(space, bounded)
        if exploration.limit != STATES or _nearest_doom_is_known(exploration):
            break
    return exploration


def _nearest_doom_is_known(exploration: Exploration[Any]) -> bool:
    return bool(exploration.doomed) and all(exploration.converging[: exploration.doomed[0]])


def _run_in(exploration: Exploration[Any], goal: Goal) -> Witness | None:
    for found in filter(None, (exploration, exploration.other)):
        if not (ends := found.doomed if goal.doom else found.graph.successes):
            continue
        if goal.text is None:
            run = list(run_to(found, ends[0]))
            return Witness(run, found.space.level, shortest=goal.doom and ends[0] == 0)
        if (path := found.graph.path_printing(goal.text, ends)) is not None:
            return Witness(list(found.space.replay(path)), found.space.level, shortest=False)
    return None
