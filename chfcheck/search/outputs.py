"""The outputs of a program: the texts of its successful runs, as a finite automaton."""

from __future__ import annotations

import hashlib
import json
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration
from chfcheck.search.graph import Graph
from chfcheck.search.limits import Limits, poll, within

_Position = tuple[int, str, int]
"""Part of the way along an edge: its target, its text, and how much of that is written."""

_Subset = frozenset[_Position]


@runtime_checkable
class Silent(Protocol):
    @property
    def silent(self) -> bool:
        """Whether no edge of this space, explored or not, can print."""


@dataclass(frozen=True)
class Outputs:
    """A deterministic automaton over characters, in which every state can reach acceptance.

    State 0 is the start, and the empty language has no states. Edges are in alphabetical order.
    """

    edges: list[dict[str, int]]
    accepting: frozenset[int]
    exact: bool
    """False if a limit cut the search short: these are outputs, but there may be others."""

    def __contains__(self, text: str) -> bool:
        return self._after(text) in self.accepting

    def has_prefix(self, text: str) -> bool:
        return self._after(text) is not None

    def _after(self, text: str) -> int | None:
        state = 0 if self.edges else None
        for character in text:
            state = None if state is None else self.edges[state].get(character)
        return state

    def shortest(self, count: int) -> tuple[list[str], bool]:
        """The first `count` texts, by length and then by alphabet, and whether there are more."""
        texts: list[str] = []
        # Of the paths to any one state, only the first `count` + 1 can start one of these texts.
        visits = [0] * len(self.edges)
        pending: deque[tuple[int, _Trail]] = deque([(0, None)] if self.edges else [])
        while pending:
            state, trail = pending.popleft()
            if state in self.accepting:
                if len(texts) == count:
                    return texts, True
                texts.append(_spell(trail))
            for character, target in self.edges[state].items():
                if visits[target] <= count:
                    visits[target] += 1
                    pending.append((target, (character, trail)))
        return texts, False

    def not_in(self, other: Outputs) -> str | None:
        """A shortest text that this language has and the other lacks."""
        start = (0, 0 if other.edges else None)
        seen = {start}
        pending: deque[tuple[tuple[int, int | None], _Trail]] = deque([(start, None)])
        while pending and self.edges:
            (mine, theirs), trail = pending.popleft()
            if mine in self.accepting and theirs not in other.accepting:
                return _spell(trail)
            for character, target in self.edges[mine].items():
                pair = (target, None if theirs is None else other.edges[theirs].get(character))
                if pair not in seen:
                    seen.add(pair)
                    pending.append((pair, (character, trail)))
        return None

    def digest(self) -> str:
        """The same for two automata exactly when they have the same language."""
        block = _equivalence_classes(self)
        order = [0] if self.edges else []
        numbers = {block[state]: 0 for state in order}
        rows = []
        for state in order:
            for target in self.edges[state].values():
                if numbers.setdefault(block[target], len(order)) == len(order):
                    order.append(target)
            edges = [[c, numbers[block[target]]] for c, target in self.edges[state].items()]
            rows.append([state in self.accepting, edges])
        return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


_Trail = tuple[str, "_Trail"] | None


def _spell(trail: _Trail) -> str:
    characters = []
    while trail:
        character, trail = trail
        characters.append(character)
    return "".join(reversed(characters))


def outputs_of(exploration: Exploration[Any], limits: Limits) -> Outputs:
    """If the automaton itself exceeds the limits, the result holds one output and is not exact."""
    graph, space = exploration.graph, exploration.space
    silent = isinstance(space, Silent) and space.silent
    exact = exploration.complete or (silent and exploration.may is not None)
    if not exploration.may:
        return Outputs([], frozenset(), exploration.may is False)
    if not graph.prints:
        return Outputs([{}], frozenset([0]), exact)
    try:
        with within(limits):
            return automaton(graph, graph.successes, limits.max_states, exact)
    except (LimitExceeded, MemoryError):
        text = "".join(output for output, _ in graph.path_to(graph.successes[0]))
        edges = [{character: index + 1} for index, character in enumerate(text)]
        return Outputs([*edges, {}], frozenset([len(text)]), exact=False)


def automaton(graph: Graph[Any], goals: Iterable[int], max_states: int, exact: bool) -> Outputs:
    """The texts of the paths from the start to one of the goals, by the subset construction."""
    ends = set(goals)
    (useful,) = graph.reaching(ends)
    closures: dict[frozenset[int], _Subset] = {}

    def closure(states: frozenset[int]) -> _Subset:
        if states not in closures:
            closures[states] = frozenset(_silently_reachable(graph, states, useful, ends))
        return closures[states]

    subsets = [closure(frozenset([0]))] if useful[0] else []
    numbers = dict.fromkeys(subsets, 0)
    edges: list[dict[str, int]] = []
    for subset in subsets:
        poll()
        if len(subsets) > max_states:
            raise LimitExceeded("outputs")
        advanced: dict[str, list[_Position]] = {}
        for target, text, written in subset:
            if text:
                advanced.setdefault(text[written], []).append((target, text, written + 1))
        edges.append({})
        for character, positions in sorted(advanced.items()):
            arrived = frozenset([target for target, text, n in positions if n == len(text)])
            after = closure(arrived).union([p for p in positions if p[2] < len(p[1])])
            edges[-1][character] = numbers.setdefault(after, len(subsets))
            if edges[-1][character] == len(subsets):
                subsets.append(after)
    accepting = frozenset([n for n, subset in enumerate(subsets) if _AT_A_GOAL in subset])
    return Outputs(edges, accepting, exact)


_AT_A_GOAL: _Position = (0, "", 0)


def _silently_reachable(
    graph: Graph[Any], states: Iterable[int], useful: bytearray, goals: set[int]
) -> Iterator[_Position]:
    """The starts of the printing edges, and the goals, that can be reached without printing."""
    seen = set(states)
    pending = list(seen)
    while pending:
        state = pending.pop()
        if state in goals:
            yield _AT_A_GOAL
        for text, target in graph.edges(state):
            if text and useful[target]:
                yield target, text, 0
            elif useful[target] and target not in seen:
                seen.add(target)
                pending.append(target)


def _equivalence_classes(outputs: Outputs) -> list[int]:
    """A number for each state, shared by the states with the same future (Hopcroft)."""
    incoming: list[list[tuple[str, int]]] = [[] for _ in outputs.edges]
    for source, edges in enumerate(outputs.edges):
        for character, target in edges.items():
            incoming[target].append((character, source))
    block = [int(state in outputs.accepting) for state in range(len(outputs.edges))]
    members = [{state for state, b in enumerate(block) if b == which} for which in (0, 1)]
    splitters = [0, 1]
    while splitters:
        sources: dict[str, list[int]] = {}
        for state in members[splitters.pop()]:
            for character, source in incoming[state]:
                sources.setdefault(character, []).append(source)
        for states in sources.values():
            touched: dict[int, set[int]] = {}
            for state in states:
                touched.setdefault(block[state], set()).add(state)
            for old, part in touched.items():
                if len(part) < len(members[old]):
                    smaller = part if 2 * len(part) <= len(members[old]) else members[old] - part
                    members[old] -= smaller
                    for state in smaller:
                        block[state] = len(members)
                    splitters.append(len(members))
                    members.append(smaller)
    return block
