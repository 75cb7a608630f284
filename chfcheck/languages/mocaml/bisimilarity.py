"""Weak bisimilarity ≈ and value-equal weak bisimilarity ≈v (§4.1.1), with their explanations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.common.bounds import admit, for_at_most
from chfcheck.languages.mocaml.focus import Focused
from chfcheck.languages.mocaml.printer import label_of, show, show_anonymously
from chfcheck.languages.mocaml.reachable import reachable
from chfcheck.languages.mocaml.refinement import Label, Partition, Round
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.transitions import Rule
from chfcheck.search.limits import poll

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
        lines = [line for played in partition.game(*starts) for line in self._narrated(played)]
        if by_value and _related_as_printed(partition, len(edges), values, starts, max_states):
            lines.append(_AS_PRINTED)
        return False, tuple(lines)

    def _narrated(self, played: Round) -> Iterator[str]:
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
