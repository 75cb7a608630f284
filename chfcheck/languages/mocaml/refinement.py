"""Weak bisimilarity on a finite labelled graph, by partition refinement."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from chfcheck.search.limits import poll

Label = str | None
"""None is τ."""

Edges = Sequence[Sequence[tuple[Label, int]]]
"""The transitions out of each state."""


class Round(NamedTuple):
    """One weak move that the other state cannot match, and the answer that resists longest."""

    mover: int
    """0 or 1: which of the two compared states the move descends from."""
    label: Label
    target: int
    answer: int | None
    answers: int


class Partition:
    """Starts with one block, and splits by the blocks that weak moves reach until none splits."""

    def __init__(self, edges: Edges) -> None:
        self._edges = edges
        self._class_of, self._classes = _contracted(edges)
        self._history = [[0] * len(self._classes)]
        while (blocks := self._split(self._history[-1])) != self._history[-1]:
            self._history.append(blocks)

    def _split(self, blocks: list[int]) -> list[int]:
        # Sets of blocks are bit masks. A τ only leads to an earlier class.
        silent: list[int] = []
        for here, edges in enumerate(self._classes):
            mask = 1 << blocks[here]
            for label, target in edges:
                if label is None:
                    mask |= silent[target]
            silent.append(mask)

        visible: list[dict[str, int]] = []
        numbers: dict[Hashable, int] = {}
        refined = []
        for here, edges in enumerate(self._classes):
            poll()
            moves: dict[str, int] = {}
            for label, target in edges:
                found = visible[target] if label is None else {label: silent[target]}
                for action, mask in found.items():
                    moves[action] = moves.get(action, 0) | mask
            visible.append(moves)
            signature = (blocks[here], silent[here], frozenset(moves.items()))
            refined.append(numbers.setdefault(signature, len(numbers)))
        return refined

    def block(self, state: int, after: int = -1) -> int:
        return self._history[after][self._class_of[state]]

    def weak_moves(self, state: int) -> dict[Label, list[int]]:
        """p ⇒ p′ for each label, nearest first (Definition 4.1.3)."""
        poll()
        before = self._silently([state])
        after: defaultdict[Label, list[int]] = defaultdict(list)
        for p in before:
            for label, target in self._edges[p]:
                if label is not None:
                    after[label].append(target)
        return {label: self._silently(states) for label, states in after.items()} | {None: before}

    def _silently(self, states: list[int]) -> list[int]:
        found = list(dict.fromkeys(states))
        seen = set(found)
        for p in found:
            for label, target in self._edges[p]:
                if label is None and target not in seen:
                    seen.add(target)
                    found.append(target)
        return found

    def game(self, first: int, second: int) -> Iterator[Round]:
        """Why two states in different blocks differ. The last round has no answer."""
        pair = [first, second]
        while True:
            played = self._round(pair)
            yield played
            if played.answer is None:
                return
            pair[played.mover], pair[1 - played.mover] = played.target, played.answer

    def _round(self, pair: list[int]) -> Round:
        last = self._together_until(*pair)
        moves = [self.weak_moves(state) for state in pair]
        for mover in (0, 1):
            for label, targets in moves[mover].items():
                answers = moves[1 - mover].get(label, [])
                matched = {self.block(answer, last) for answer in answers}
                for target in targets:
                    if self.block(target, last) not in matched:
                        lasting = [self._together_until(target, answer) for answer in answers]
                        answer = answers[lasting.index(max(lasting))] if answers else None
                        return Round(mover, label, target, answer, len(answers))
        raise AssertionError("the states are bisimilar")

    def _together_until(self, p: int, q: int) -> int:
        """The last partition that has both in one block."""
        rounds = range(len(self._history))
        return bisect_left(rounds, True, key=lambda i: self.block(p, i) != self.block(q, i)) - 1


def _contracted(edges: Edges) -> tuple[list[int], list[list[tuple[Label, int]]]]:
    """Each state's class and each class's edges, where τ only leads to earlier classes.

    States on a cycle of τ are bisimilar, and so is a state to the one that it must silently become.
    """
    import networkx

    silent: Any = networkx.DiGraph()
    silent.add_nodes_from(range(len(edges)))
    silent.add_edges_from([(p, q) for p, out in enumerate(edges) for a, q in out if a is None])
    cycles = networkx.condensation(silent)

    class_of = [-1] * len(edges)
    exits: list[list[tuple[Label, int]]] = []
    for cycle in reversed(list(networkx.topological_sort(cycles))):
        members = sorted(cycles.nodes[cycle]["members"])
        out = [(a, q) for p in members for a, q in edges[p] if a is not None or class_of[q] >= 0]
        outcomes = {class_of[q] if a is None else None for a, q in out}
        only = outcomes.pop() if len(outcomes) == 1 else None
        for p in members:
            class_of[p] = len(exits) if only is None else only
        if only is None:
            exits.append(out)
    return class_of, [list(dict.fromkeys([(a, class_of[q]) for a, q in out])) for out in exits]
