"""A shortest run at the level `none`, and among those one with the fewest thread switches."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from chfcheck.search.limits import poll
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import Semantics, Step

_LEAST_EFFORT, _CHARACTERS_PER_EFFORT = 8, 32


class Arc(NamedTuple):
    """One step. A space may rename threads, so the same one has a name on each side of it."""

    thread: Hashable
    length: int
    output: str
    target: Any
    renamed: Callable[[Any], Hashable]
    edge: Any


class _ChfArcs:
    def __init__(self, space: InterleavingSpace) -> None:
        self.space = space

    def leaving(self, state: Any) -> list[Arc]:
        arcs = []
        for edge in self.space.edges(state):
            (thread, run, _), origins = edge.runs[0], edge.origins or []

            def renamed(old: int, origins: list[int] = origins) -> int:
                return origins.index(old) if old in origins else -1

            arcs.append(Arc(thread, run.length, run.output, edge.target, renamed, edge))
        return arcs

    def replay(self, arcs: Sequence[Arc]) -> list[Step[Any]]:
        return list(self.space.replay_edges([self.space.entry(), *[arc.edge for arc in arcs]]))


class _MeteredSpace(PlainSpace[Any]):
    effort = 0

    def successors(self, state: int) -> list[tuple[str, int]]:
        found = super().successors(state)
        # Each successor's key takes time in proportion to the whole state.
        self.effort += len(found) * (_LEAST_EFFORT + self.size(state) // _CHARACTERS_PER_EFFORT)
        return found


class _PlainArcs:
    def __init__(self, semantics: Semantics[Any]) -> None:
        self._semantics = semantics
        self.space = _MeteredSpace(semantics)

    def leaving(self, state: Any) -> list[Arc]:
        steps = self._semantics.steps(self.space.state(state))
        return [
            Arc(step.thread, int(not step.copies_variable), output, target, str, None)
            for step, (output, target) in zip(steps, self.space.successors(state), strict=True)
        ]

    def replay(self, arcs: Sequence[Arc]) -> list[Step[Any]]:
        return list(self.space.replay([(arc.output, arc.target) for arc in arcs]))


Arcs = _ChfArcs | _PlainArcs
"""A space at the level `none` that tells which thread takes each step."""


def arcs_of(semantics: Semantics[Any]) -> Arcs:
    space = semantics.space("none")
    return _ChfArcs(space) if isinstance(space, InterleavingSpace) else _PlainArcs(semantics)


_Trail = tuple[Arc, "_Trail"] | None


class Visit(NamedTuple):
    state: Any
    written: int
    """How much of the wanted text has been printed."""
    length: int
    trail: _Trail

    def arcs(self) -> list[Arc]:
        arcs, trail = [], self.trail
        while trail:
            arc, trail = trail
            arcs.append(arc)
        return arcs[::-1]


def nearest_first(
    arcs: Arcs, text: str | None, is_open: Callable[[Any], bool] = lambda state: True
) -> Iterator[Visit]:
    """Each state by its best path (Dijkstra), going on only from those that are open.

    Given a text, only paths that print a start of it are followed. Raises LimitExceeded as `poll`
    does, and at the end if some step was too large to take.
    """
    leaving = lru_cache(maxsize=4096)(arcs.leaving)
    start = arcs.space.start()
    best = {(start, 0): (0, 0)}
    # The cost of going on depends on which thread stepped last, so each such thread is kept.
    queued: set[tuple[Hashable, int, Hashable, tuple[int, int]]] = set()
    visited: set[tuple[Hashable, int]] = set()
    queue: list[tuple[tuple[int, int], int, Hashable, Visit]] = [
        ((0, 0), 0, None, Visit(start, 0, 0, None))
    ]
    too_large: LimitExceeded | None = None
    while queue:
        poll()
        cost, _, last, visit = heapq.heappop(queue)
        state, written, length, trail = visit
        if cost > best[state, written]:
            continue
        if (state, written) not in visited:
            visited.add((state, written))
            yield visit
        if arcs.space.is_successful(state) or not is_open(state):
            continue
        try:
            onward = leaving(state)
        except LimitExceeded as exceeded:
            too_large = exceeded
            continue
        for arc in onward:
            if text is not None and not text.startswith(arc.output, written):
                continue
            at = written + len(arc.output) if text else 0
            switches = cost[1] + bool(arc.length and last is not None and last != arc.thread)
            dearer = length + arc.length, switches
            if dearer > best.setdefault((arc.target, at), dearer):
                continue
            best[arc.target, at] = dearer
            mover = arc.thread if arc.length else last
            mover = None if mover is None else arc.renamed(mover)
            if (arc.target, at, mover, dearer) not in queued:
                queued.add((arc.target, at, mover, dearer))
                following = Visit(arc.target, at, dearer[0], (arc, trail))
                heapq.heappush(queue, (dearer, len(queued), mover, following))
    if too_large:
        raise too_large
