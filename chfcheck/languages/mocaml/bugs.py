"""Planted bugs. Each breaks one of Theorems 4.1.11 to 4.1.13, and `check` catches it."""

from collections.abc import Mapping
from typing import NamedTuple

from chfcheck.languages.mocaml.evaluator import Decide, Evaluator, Reduction, evaluate
from chfcheck.languages.mocaml.terms import Comp, Fork, Live, Term
from chfcheck.languages.mocaml.transitions import (
    LEFT,
    RIGHT,
    STANDARD,
    Derived,
    Moves,
    Rule,
    Transition,
)


class Variant(NamedTuple):
    description: str = ""
    rules: Mapping[str, Rule] = STANDARD
    evaluator: Evaluator = evaluate


def do_comp_or_skip(e: Term, moves: Moves) -> Derived:
    match e:
        case Comp(e1):
            return [Transition(e1, effect=e), Transition(e1)]


def fork_move1_regardless(e: Term, moves: Moves) -> Derived:
    match e:
        case Fork(Live(e1), Live() as other):
            return [t.to(Fork(Live(t.result), other), LEFT) for t in moves(e1)]


def evaluate_mirrored(e: Term, decide: Decide) -> Reduction:
    return evaluate(e, lambda: RIGHT if decide() == LEFT else LEFT)


BUGS: Mapping[str, Variant] = {
    "optional-effect": Variant(
        "R-DoComp may also be silent, so a step has two labels.",
        rules=STANDARD.replacing(**{"R-DoComp": do_comp_or_skip}),
    ),
    "late-fork-death": Variant(
        "R-Forkmove1 lacks its side condition, so the left edge runs on after the right is done.",
        rules=STANDARD.replacing(**{"R-Forkmove1": fork_move1_regardless}),
    ),
    "mirrored-decisions": Variant(
        "The evaluator takes L for R. It has the same runs, under the wrong selections.",
        evaluator=evaluate_mirrored,
    ),
}
