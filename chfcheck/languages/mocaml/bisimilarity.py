"""Weak bisimilarity ≈ and value-equal weak bisimilarity ≈v (§4.1.1), with their explanations."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.common.bounds import admit, for_at_most
from chfcheck.languages.mocaml.focus import Focused
from chfcheck.languages.mocaml.printer import label_of, show, show_anonymously
from chfcheck.languages.mocaml.reachable import reachable
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.transitions import Rule
from chfcheck.search.limits import poll

Label = str | None
"""None is τ."""

Edges = Sequence[Sequence[tuple[Label, int]]]
"""The transitions out of each state."""

_NAMES = (("weak bisimilarity", "≈"), ("value-equal weak bisimilarity", "≈v"))
_SIDES = ("the first", "the second")
_PIECES_SHOWN = 120
_AS_PRINTED = (
    "Definition 4.1.7 as printed does relate them, since there a deadlock matches any value"
)


class Relation(NamedTuple):
    name: str
    symbol: str
    holds: bool | None
    explanation: tuple[str, ...] = ()
    """The moves that tell the two apart, or the limit that was hit."""


@dataclass(frozen=True, slots=True)
class Comparison:
    relations: tuple[Relation, ...]
    states: tuple[int, int]

    @property
    def holds(self) -> bool | None:
        """The finer relation, ≈v."""
        return self.relations[-1].holds

    def lines(self) -> list[str]:
        words = {True: "yes", False: "no", None: "undecided"}
        lines = []
        for relation in self.relations:
            lines.append(f"{relation.name}: {words[relation.holds]}")
            lines += [f"  {line}" for line in relation.explanation]
        return [*lines, f"states: {self.states[0]:,} and {self.states[1]:,}"]

    def json(self) -> dict[str, Any]:
        relations = [r._asdict() | {"explanation": list(r.explanation)} for r in self.relations]
        return {"relations": relations, "states": list(self.states)}


def compare(
    first: Term, second: Term, rules: Mapping[str, Rule], max_states: int, seconds: float
) -> Comparison:
    """Decides ≈ and ≈v, if both expressions reach finitely many others."""
    graph = _Union()
    verdicts: list[tuple[bool | None, tuple[str, ...]]] = []
    try:
        with for_at_most(seconds):
            graph.add(0, first, rules, max_states)
            graph.add(1, second, rules, max_states)
            verdicts.append(graph.compare(max_states, by_value=False))
            if verdicts[0][0]:
                verdicts.append(graph.compare(max_states, by_value=True))
            else:
                verdicts.append((False, ("since it would imply weak bisimilarity",)))
    except LimitExceeded as stop:
        verdicts += [(None, (f"the limit on {stop.limit} was hit",))] * (2 - len(verdicts))
    relations = [Relation(*name, *verdict) for name, verdict in zip(_NAMES, verdicts, strict=True)]
    return Comparison(tuple(relations), (graph.sizes[0], graph.sizes[1]))


class _Union:
    """The transitions of both expressions in one graph, the first's states first."""

    def __init__(self) -> None:
        self.states: list[Focused] = []
        self.edges: list[list[tuple[Label, int]]] = []
        self.sizes = [0, 0]

    def add(self, side: int, term: Term, rules: Mapping[str, Rule], max_states: int) -> None:
        offset = len(self.states)
        for state, moves, targets in reachable(term, rules, max_states):
            labels = [f"does {label_of(move.effect)}" if move.effect else None for move in moves]
            self.states.append(state)
            self.edges.append([(a, offset + q) for a, q in zip(labels, targets, strict=True)])
            self.sizes[side] += 1

    def compare(self, max_states: int, by_value: bool) -> tuple[bool, tuple[str, ...]]:
        """For ≈v, a value shows itself by one more label, on a loop."""
        values = {
            state: f"ends as {show_anonymously(term)}"
            for state, (term, _) in enumerate(self.states)
            if by_value and term.is_value
        }
        edges = [[(values[p], p)] if p in values else out for p, out in enumerate(self.edges)]
        partition = Partition(edges)
        starts = (0, self.sizes[0])
        if partition.block(starts[0]) == partition.block(starts[1]):
            return True, ()
        lines = [line for played in partition.game(*starts) for line in self._explained(played)]
        if by_value and _related_as_printed(partition, len(edges), values, starts, max_states):
            lines.append(_AS_PRINTED)
        return False, tuple(lines)

    def _explained(self, played: Round) -> Iterator[str]:
        mover, other = _SIDES[played.mover], _SIDES[1 - played.mover]
        if played.answer is None:
            yield f"{mover} {played.label}, which {other} cannot"
            return
        target, answer = (
            show(self.states[p].whole(), _PIECES_SHOWN) for p in (played.target, played.answer)
        )
        yield f"{mover} {played.label or 'moves silently'} and becomes {target}"
        best = (
            "its only answer" if played.answers == 1 else f"the best of {played.answers:,} answers"
        )
        yield f"{other} follows, with {best}, and becomes {answer}"


def _related_as_printed(
    partition: Partition,
    states: int,
    values: Mapping[int, str],
    starts: Sequence[int],
    max_states: int,
) -> bool:
    """Whether a weak bisimulation relates the starts, and no two different values.

    That is no equivalence, so it takes a fixed point over pairs of blocks. It only adds a remark,
    and so it gives up quietly at a limit.
    """
    endings = set(values.values())
    member = {partition.block(p): p for p in range(states)}
    value = {partition.block(p): text for p, text in values.items()}
    try:
        weak = {block: partition.weak_moves(p) for block, p in member.items()}
        if all(len(moves) > 1 for moves in weak.values()):
            return False  # Nothing deadlocks, and then the two readings coincide.
        moves = {
            block: {
                a: {partition.block(q) for q in qs} for a, qs in out.items() if a not in endings
            }
            for block, out in weak.items()
        }
        admit(len(moves) ** 2, max_states)
        related = {
            (p, q)
            for p in moves
            for q in moves
            if moves[p].keys() == moves[q].keys() and (p == q or p not in value or q not in value)
        }
        while unmatched := {
            (p, q)
            for p, q in related
            for a, targets in moves[p].items()
            for target in targets
            if not any((target, answer) in related for answer in moves[q][a])
        }:
            poll()
            related -= unmatched | {(q, p) for p, q in unmatched}
    except LimitExceeded:
        return False
    return (partition.block(starts[0]), partition.block(starts[1])) in related


# Partition refinement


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
