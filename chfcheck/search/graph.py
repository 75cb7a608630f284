"""The explored part of a space, held in flat arrays: states are numbered as they are found."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from chfcheck.search.limits import poll

K = TypeVar("K", bound=Hashable)

Path = list[tuple[str, K]]
"""Edges from the start, as `Space.replay` takes them: the output and the target of each."""

_UNEXPANDED = -1


class Graph(Generic[K]):
    """State 0 is the start. Successful states have no edges."""

    def __init__(self) -> None:
        self.keys: list[K] = []
        self.numbers: dict[K, int] = {}
        self.successes: list[int] = []
        self.transitions = 0
        self._parent = array("l")
        self._first_edge = array("l")
        self._end_of_edges = array("l")
        self._targets = array("I")
        self._outputs: dict[int, str] = {}

    def __len__(self) -> int:
        return len(self.keys)

    def add(self, key: K, parent: int, successful: bool) -> int:
        state = self.numbers[key] = len(self.keys)
        self.keys.append(key)
        self._parent.append(parent)
        self._first_edge.append(0 if successful else _UNEXPANDED)
        self._end_of_edges.append(0 if successful else _UNEXPANDED)
        if successful:
            self.successes.append(state)
        return state

    def expand(self, state: int, edges: Iterable[tuple[str, int]]) -> None:
        """Gives the state these edges, in place of any that it had."""
        targets = self._targets
        first = len(targets)
        for output, target in edges:
            if output:
                self._outputs[len(targets)] = output
            targets.append(target)
        self.transitions += len(targets) - first
        self.transitions -= self._end_of_edges[state] - self._first_edge[state]
        self._first_edge[state], self._end_of_edges[state] = first, len(targets)

    def is_expanded(self, state: int) -> bool:
        return self._first_edge[state] != _UNEXPANDED

    def frontier(self) -> list[int]:
        return [state for state, first in enumerate(self._first_edge) if first == _UNEXPANDED]

    @property
    def prints(self) -> bool:
        return bool(self._outputs)

    def targets(self, state: int) -> Sequence[int]:
        return self._targets[self._first_edge[state] : self._end_of_edges[state]]

    def edges(self, state: int) -> Iterator[tuple[str, int]]:
        for edge in range(self._first_edge[state], self._end_of_edges[state]):
            yield self._outputs.get(edge, ""), self._targets[edge]

    def path_to(self, state: int) -> Path[K]:
        """The edges by which the state was found."""
        path = []
        while state:
            parent = self._parent[state]
            output = next(text for text, target in self.edges(parent) if target == state)
            path.append((output, self.keys[state]))
            state = parent
        return path[::-1]

    def path_printing(self, text: str, goals: Iterable[int]) -> Path[K] | None:
        """A shortest path to one of the goals, by a search of the product with the text."""
        start, ends = (0, 0), set(goals)
        came_from = {start: start}
        positions = [start] if self else []
        for here in positions:
            poll()
            state, printed = here
            if state in ends and printed == len(text):
                path = []
                while here != start:
                    before = came_from[here]
                    path.append((text[before[1] : here[1]], self.keys[here[0]]))
                    here = before
                return path[::-1]
            for output, target in self.edges(state):
                there = target, printed + len(output)
                if text.startswith(output, printed) and there not in came_from:
                    came_from[there] = here
                    positions.append(there)
        return None

    def reaching(self, *goal_sets: Iterable[int]) -> list[bytearray]:
        """For each set of goals, a flag for each state: whether some path leads to one of them."""
        # Each state's incoming edges are chained through two arrays, which costs no objects.
        latest = array("l", [-1]) * len(self)
        earlier, sources = array("l"), array("I")
        for state in range(len(self)):
            for target in self.targets(state):
                earlier.append(latest[target])
                latest[target] = len(sources)
                sources.append(state)
        answers = []
        for goals in goal_sets:
            reaches = bytearray(len(self))
            pending = list(goals)
            for goal in pending:
                reaches[goal] = True
            while pending:
                edge = latest[pending.pop()]
                while edge >= 0:
                    if not reaches[source := sources[edge]]:
                        reaches[source] = True
                        pending.append(source)
                    edge = earlier[edge]
            answers.append(reaches)
        return answers

    def bottom_components(self, states: Iterable[int]) -> list[list[int]]:
        """Among states that no edge leaves: the strongly connected sets that no edge leaves."""
        states = list(states)
        dead_ends = [state for state in states if not self.targets(state)]
        (ending,) = self.reaching(dead_ends)
        components = [[state] for state in dead_ends]
        if cyclic := [state for state in states if not ending[state]]:
            import networkx

            part: networkx.DiGraph[int] = networkx.DiGraph()
            part.add_edges_from([(s, t) for s in cyclic for t in self.targets(s)])
            components += [sorted(found) for found in networkx.attracting_components(part)]
        return sorted(components)
