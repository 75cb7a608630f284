"""The program logic of Coppo types (§5).

φ ::= ω | φ ∧ φ | φ → φ
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Top:
    """ω, which every term satisfies."""


@dataclass(frozen=True, slots=True)
class And:
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True)
class Arrow:
    argument: Formula
    result: Formula


Formula = Top | And | Arrow

Demand = tuple[Formula, ...]
"""(φ1, …, φn) stands for φ1 → … → φn → γ: the term converges when given such arguments."""

CONVERGES = Arrow(Top(), Top())


def demands(formula: Formula) -> list[Demand]:
    """Demands whose conjunction equals the formula under ≤, each with all of its prefixes."""
    match formula:
        case And(left, right):
            return list(dict.fromkeys([*demands(left), *demands(right)]))
        case Arrow(argument, result):
            return [(), *[(argument, *rest) for rest in demands(result)]]
    return []


def show_formula(formula: Formula, precedence: int = 0) -> str:
    match formula:
        case Arrow(Top(), Top()):
            return "gamma"
        case Arrow(argument, result):
            text, own = f"{show_formula(argument, 1)} -> {show_formula(result)}", 0
        case And(left, right):
            text, own = f"{show_formula(left, 1)} /\\ {show_formula(right, 2)}", 1
        case _:
            return "omega"
    return f"({text})" if own < precedence else text
