"""The outputs of a program: the texts of its successful runs, as a finite automaton."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import count as count_from
from itertools import islice
from os.path import commonprefix
from typing import Any, Protocol, runtime_checkable

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration
from chfcheck.search.graph import Graph
from chfcheck.search.limits import Limits, poll, within

_Position = tuple[int, str]
"""Part of the way along an edge: its target, and the rest of its text."""

_Subset = frozenset[_Position]


@runtime_checkable
class Silent(Protocol):
    @property
    def silent(self) -> bool:
        """Whether no edge of this space, explored or not, can print."""


def is_silent(space: object) -> bool:
    return isinstance(space, Silent) and space.silent


@dataclass(frozen=True)
class Outputs:
    """A deterministic automaton, in which every state can reach acceptance.

    State 0 is the start, and the empty language has no states. The edges of a state are texts
    with different first characters, in alphabetical order.
    """

    edges: list[dict[str, int]]
    accepting: frozenset[int]
    exact: bool
    """False if a limit cut the search short: these are outputs, but there may be others."""

    def __contains__(self, text: str) -> bool:
        return self._accepts(self._after(self._start, text))

    def has_prefix(self, text: str) -> bool:
        return self._after(self._start, text) is not None

    @property
    def _start(self) -> _Position | None:
        return (0, "") if self.edges else None

    def _accepts(self, position: _Position | None) -> bool:
        return position is not None and not position[1] and position[0] in self.accepting

    def _after(self, position: _Position | None, text: str) -> _Position | None:
        if position is None:
            return None
        (state, rest), read = position, 0
        while text.startswith(rest, read):
            if (read := read + len(rest)) == len(text):
                return state, ""
            for rest, target in self.edges[state].items():
                if rest[0] == text[read]:
                    state = target
                    break
            else:
                return None
        return (state, rest[len(text) - read :]) if rest.startswith(text[read:]) else None

    def shortest(self, count: int) -> tuple[list[str], bool]:
        """The first `count` texts, by length and then by alphabet, and whether there are more."""
        texts = list(islice(self._in_order(), count + 1))
        return texts[:count], len(texts) > count

    def _in_order(self) -> Iterator[str]:
        """Goes depth first for each length in turn, and only where a text can end within it."""
        distances = self._distances
        length = distances[0] if self.edges else math.inf
        while length < math.inf:
            pending: list[tuple[int, int, _Trail]] = [(0, 0, None)]
            longer = math.inf
            while pending:
                poll()
                state, written, trail = pending.pop()
                if written + distances[state] > length:
                    longer = min(longer, written + distances[state])
                    continue
                if written == length:
                    yield _spell(trail)
                edges = reversed(self.edges[state].items())
                pending += [(target, written + len(text), (text, trail)) for text, target in edges]
            length = longer

    @cached_property
    def _distances(self) -> list[float]:
        """From each state to acceptance, in characters."""
        incoming: list[list[tuple[int, int]]] = [[] for _ in self.edges]
        for source, edges in enumerate(self.edges):
            for text, target in edges.items():
                incoming[target].append((len(text), source))
        distances = [0 if x in self.accepting else math.inf for x in range(len(self.edges))]
        pending = sorted([(0, state) for state in self.accepting])
        while pending:
            distance, state = heappop(pending)
            for length, source in incoming[state]:
                if distance + length < distances[source]:
                    distances[source] = distance + length
                    heappush(pending, (distance + length, source))
        return distances

    def not_in(self, other: Outputs) -> str | None:
        """A shortest text that this language has and the other lacks."""
        seen: set[tuple[int, _Position | None]] = set()
        pending: list[tuple[int, int, int, _Position | None, _Trail]] = []
        pending += [(0, 0, 0, other._start, None)] if self.edges else []
        order = count_from(1)
        while pending:
            written, _, mine, theirs, trail = heappop(pending)
            if (mine, theirs) in seen:
                continue
            poll()
            seen.add((mine, theirs))
            if mine in self.accepting and not other._accepts(theirs):
                return _spell(trail)
            for text, target in self.edges[mine].items():
                after = other._after(theirs, text)
                heappush(pending, (written + len(text), next(order), target, after, (text, trail)))
        return None

    def digest(self) -> str:
        """The same for two automata exactly when they have the same language."""
        spelt = self._spelt_out()
        block = _equivalence_classes(spelt)
        order = [0] if spelt.edges else []
        numbers = {block[state]: 0 for state in order}
        rows = []
        for state in order:
            for target in spelt.edges[state].values():
                if numbers.setdefault(block[target], len(order)) == len(order):
                    order.append(target)
            edges = [[c, numbers[block[target]]] for c, target in spelt.edges[state].items()]
            rows.append([state in self.accepting, edges])
        return hashlib.sha256(json.dumps(rows).encode()).hexdigest()

    def _spelt_out(self) -> Outputs:
        """With one character on each edge."""
        edges: list[dict[str, int]] = [{} for _ in self.edges]
        for source, texts in enumerate(self.edges):
            poll()
            for text, target in texts.items():
                for character in reversed(text[1:]):
                    edges.append({character: target})
                    target = len(edges) - 1
                edges[source][text[0]] = target
        return Outputs(edges, self.accepting, self.exact)


NOTHING_PRINTED = Outputs([{}], frozenset([0]), exact=True)

_Trail = tuple[str, "_Trail"] | None


def _spell(trail: _Trail) -> str:
    texts = []
    while trail:
        text, trail = trail
        texts.append(text)
    return "".join(reversed(texts))


def outputs_of(exploration: Exploration[Any], limits: Limits) -> Outputs:
    """If the automaton itself exceeds the limits, the result holds one output and is not exact."""
    graph, silent = exploration.graph, is_silent(exploration.space)
    exact = exploration.complete or (silent and exploration.may is not None)
    if not exploration.may:
        return Outputs([], frozenset(), exploration.may is False)
    if not graph.prints:
        return replace(NOTHING_PRINTED, exact=exact)
    try:
        with within(limits):
            return automaton(graph, graph.successes, limits.max_states, exact)
    except (LimitExceeded, MemoryError):
        text = "".join(output for output, _ in graph.path_to(graph.successes[0]))
        return Outputs([{text: 1}, {}] if text else [{}], frozenset([int(bool(text))]), exact=False)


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
        for position in subset:
            advanced.setdefault(position[1][:1], []).append(position)
        advanced.pop("", None)
        edges.append(row := {})
        for _, positions in sorted(advanced.items()):
            if len(positions) == 1:
                ((target, text),) = positions
                after = closure(frozenset([target]))
            else:
                rests = [rest for _, rest in positions]
                n = len(text := _common_start(min(rests), max(rests)))
                arrived = frozenset([target for target, rest in positions if len(rest) == n])
                after = closure(arrived).union([(x, rest[n:]) for x, rest in positions if rest[n:]])
            row[text] = numbers.setdefault(after, len(subsets))
            if row[text] == len(subsets):
                subsets.append(after)
    accepting = frozenset([n for n, subset in enumerate(subsets) if _AT_A_GOAL in subset])
    return Outputs(edges, accepting, exact)


_AT_A_GOAL: _Position = (0, "")


@lru_cache(maxsize=1024)
def _common_start(first: str, last: str) -> str:
    return commonprefix([first, last])  # noqa: RUF071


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
                yield target, text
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
