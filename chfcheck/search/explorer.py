"""Bounded breadth-first search, and the verdicts that the explored part proves."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar, runtime_checkable

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.graph import Graph
from chfcheck.search.limits import MEMORY, STATES, TIME, Limits, poll, within
from chfcheck.search.protocol import Metered, Space, StartAgain, Step
from chfcheck.search.sampling import Sample
from chfcheck.search.tuning import tuning

K = TypeVar("K", bound=Hashable)

Progress = Callable[[int], None]
"""Told the number of states after each is expanded. It may raise LimitExceeded."""


@runtime_checkable
class PostponingSpace(Protocol[K]):
    """A space whose `successors` may put off some threads' steps until later."""

    def postpones(self, state: K) -> bool: ...

    def all_successors(self, state: K) -> Iterable[tuple[str, K]]:
        """Those of `successors`, and enough others that every run to success can start here."""


@dataclass(frozen=True)
class Exploration(Generic[K]):
    """`may` and `should` are None where the explored part proves neither answer."""

    space: Space[K]
    graph: Graph[K]
    may: bool | None
    should: bool | None
    limit: str | None
    """What left states unexpanded: states, time, memory, or a value that grew too large."""
    converging: bytearray
    """For each state, whether a successful state is known to be reachable."""
    doomed: list[int]
    """The states that reach neither success nor anything unexplored, nearest first."""
    seconds: float
    effort: int = 0
    """The work that it took, in units of about one step of the rules."""
    other: Exploration[Any] | None = None
    """The search at another level that `auto` also made. `should` may rest on that one."""
    spot_runs: int = 0
    samples: tuple[Sample, ...] = ()
    """Those of the spot runs that began at the start."""
    runs: dict[int, Sequence[Step[Any]]] = field(default_factory=dict)
    """For each state whose path has been replayed, the plain run."""

    @property
    def showing_doom(self) -> Exploration[Any] | None:
        return next((found for found in (self, self.other) if found and found.doomed), None)

    @property
    def complete(self) -> bool:
        return self.limit is None


Interlude = Callable[[Exploration[Any], bool], None]
"""Given the search so far, and whether its time is running out. It may raise LimitExceeded."""

_LATE = 0.5
"""Of the time allowed."""


def explore(
    space: Space[K],
    limits: Limits,
    progress: Progress | None = None,
    interlude: Interlude | None = None,
) -> Exploration[K]:
    search = _Search(space, limits, progress, interlude)
    try:
        with within(limits):
            search.run()
    except LimitExceeded as exceeded:
        search.limit = exceeded.limit
    except MemoryError:
        search.limit = MEMORY
    return search.so_far()


def at_most(effort: int, space: Space[Any]) -> Progress:
    """Ends a search once the space has worked so much."""
    meter = space if isinstance(space, Metered) else None

    def check(states: int) -> None:
        if meter and meter.effort > effort:
            raise LimitExceeded("effort")

    return check


class _Search(Generic[K]):
    def __init__(
        self,
        space: Space[K],
        limits: Limits,
        progress: Progress | None,
        interlude: Interlude | None,
    ) -> None:
        self.graph: Graph[K] = Graph()
        self.limit: str | None = None
        self._space, self._max_states, self._progress = space, limits.max_states, progress
        self._meter = space if isinstance(space, Metered) else None
        self._started, self._effort_before = time.perf_counter(), 0
        self._effort_before = self._effort()
        self._interlude, self._next_interlude = interlude, tuning().first_interlude
        self._late = self._started + _LATE * limits.timeout
        self._postponing: Any = space if isinstance(space, PostponingSpace) else None
        self._expanded_fully: set[int] = set()
        self._none_ignored = False

    def run(self) -> None:
        while not self._none_ignored:
            try:
                self._breadth_first()
            except StartAgain:
                self.graph, self.limit, self._expanded_fully = Graph(), None, set()

    def so_far(self) -> Exploration[K]:
        space, graph = self._space, self.graph
        if not graph:
            return Exploration(space, graph, None, None, self.limit, bytearray(), [], 0.0)
        converging, uncertain = graph.reaching(graph.successes, self._unfinished())
        doomed = [s for s in range(len(graph)) if not converging[s] and not uncertain[s]]
        may = True if converging[0] else None if uncertain[0] else False
        should = False if doomed else None if uncertain[0] else True
        limit = self.limit if uncertain[0] else None
        seconds, effort = time.perf_counter() - self._started, self._effort()
        return Exploration(space, graph, may, should, limit, converging, doomed, seconds, effort)

    def _effort(self) -> int:
        spent = self._meter.effort if self._meter else 0
        return spent - self._effort_before + self.graph.transitions

    def _pause(self, interlude: Interlude) -> None:
        is_late = time.perf_counter() > self._late
        if is_late or self._effort() >= self._next_interlude:
            self._next_interlude = 2 * self._effort()
            self._late = math.inf if is_late else self._late
            interlude(self.so_far(), is_late)

    def _breadth_first(self) -> None:
        graph, space = self.graph, self._space
        start = space.start()
        graph.add(start, 0, space.is_successful(start))
        state = 0
        while state < len(graph):
            if not graph.is_expanded(state):
                self._expand(state, space.successors)
            if self._progress:
                self._progress(len(graph))
            state += 1
            if self._interlude and state < len(graph):
                self._pause(self._interlude)
            while state == len(graph) and (ignoring := self._ignoring()):
                for stale in ignoring:
                    self._expand(stale, self._postponing.all_successors)
                    self._expanded_fully.add(stale)
        self._none_ignored = True

    def _expand(self, state: int, successors: Callable[[K], Iterable[tuple[str, K]]]) -> None:
        """Leaves the state unexpanded if one of its steps is too large to take."""
        graph = self.graph
        poll()
        try:
            found = dict.fromkeys(successors(graph.keys[state]))
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY) or graph.is_expanded(state):
                raise
            self.limit = exceeded.limit
            return
        numbers = graph.numbers
        crowded = len(graph) + len(found) > self._max_states
        if crowded and len(graph) + len({k for _, k in found} - numbers.keys()) > self._max_states:
            raise LimitExceeded(STATES)
        edges = []
        for output, key in found:
            target = numbers.get(key)
            if target is None:
                target = graph.add(key, state, self._space.is_successful(key))
            edges.append((output, target))
        graph.expand(state, edges)

    def _unfinished(self) -> list[int]:
        """The states beyond which something is unexplored."""
        return self.graph.frontier() + ([] if self._none_ignored else self._ignoring())

    def _ignoring(self) -> list[int]:
        """A state of each bottom component in which some thread may be put off for ever.

        Such a component proves nothing doomed: the ignored thread might lead to success.
        """
        if self._postponing is None:
            return []
        graph = self.graph
        (open_ended,) = graph.reaching(graph.successes + graph.frontier())
        closed = [state for state in range(len(graph)) if not open_ended[state]]
        return [
            component[0]
            for component in (graph.bottom_components(closed) if closed else [])
            if all(self._postpones(state) for state in component)
        ]

    def _postpones(self, state: int) -> bool:
        key = self.graph.keys[state]
        return state not in self._expanded_fully and bool(self._postponing.postpones(key))
