"""The scheduler-driven evaluator (§3.2.2 and §3.3): one function from e and s to e′.

It shares no rule with the transition system, which `check` tests it against.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count, cycle
from random import Random
from typing import NamedTuple

from chfcheck.languages.mocaml.terms import (
    App,
    Bind,
    Case,
    Comp,
    Fix,
    Fork,
    Lam,
    Left,
    Live,
    Pair,
    Proj1,
    Proj2,
    Ret,
    Right,
    Term,
)

Decide = Callable[[], str]
"""Takes the next decision of a selection: "L" or "R"."""


class Reduction(NamedTuple):
    result: Term
    rule: str
    effect: Comp | None = None
    """The computation that the step calls."""


Evaluator = Callable[[Term, Decide], Reduction]


def evaluate(e: Term, decide: Decide) -> Reduction:
    """One step of a well-typed, closed expression that is not a value."""
    match e:
        case Comp(result):
            return Reduction(result, "R-DoComp", e)
        case Bind(Live(inner) as box, f):
            if inner.is_value:
                return Reduction(App(f, inner), "R-Dobind")
            return _inside(e, 0, _inside(box, 0, evaluate(inner, decide)))
        case Fork(Live(e1) as box1, Live(e2) as box2):
            # With one finished edge there is nothing to decide. With two, either may win.
            left = e1.is_value if e1.is_value != e2.is_value else decide() == "L"
            if left and e1.is_value:
                return Reduction(Live(Left(Pair(e1, box2))), "R-Forkdeath1")
            if left:
                return _inside(e, 0, _inside(box1, 0, evaluate(e1, decide)))
            if e2.is_value:
                return Reduction(Live(Right(Pair(box1, e2))), "R-Forkdeath2")
            return _inside(e, 1, _inside(box2, 0, evaluate(e2, decide)))

    operands = e.parts()[:1] if isinstance(e, Case | Bind) else e.parts()
    for index, operand in enumerate(operands):
        if not operand.is_value:
            return _inside(e, index, evaluate(operand, decide))

    match e:
        case App(Lam() as f, v):
            return Reduction(f.given(v), "R-Subst")
        case Fix(Lam() as f):
            return Reduction(f.given(e), "R-Fix")
        case Case(Left(v), branch, _):
            return Reduction(branch.given(v), "R-CaseL")
        case Case(Right(v), _, branch):
            return Reduction(branch.given(v), "R-CaseR")
        case Proj1(Pair(v, _)):
            return Reduction(v, "R-Proj1")
        case Proj2(Pair(_, v)):
            return Reduction(v, "R-Proj2")
        case Ret(v):
            return Reduction(Live(v), "R-Return")
    raise AssertionError("a well-typed expression is a value or has a step")


def _inside(e: Term, index: int, step: Reduction) -> Reduction:
    return Reduction(e.with_part(index, step.result), step.rule, step.effect)


def driven(evaluator: Evaluator, e: Term, selection: Iterator[str]) -> tuple[str, Reduction]:
    """The step under this selection, with the decisions that it took."""
    taken: list[str] = []

    def decide() -> str:
        taken.append(next(selection))
        return taken[-1]

    step = evaluator(e, decide)
    return "".join(taken), step


def under_every_selection(evaluator: Evaluator, e: Term) -> list[tuple[str, Reduction]]:
    """Every selection starts with exactly one of the lists of decisions returned."""
    found = []
    prefixes = [] if e.is_value else [""]
    while prefixes:
        prefix = prefixes.pop()
        taken, step = driven(evaluator, e, _then_left(prefix))
        found.append((taken, step))
        prefixes += [taken[:i] + "R" for i in range(len(prefix), len(taken))]
    return found


def _then_left(prefix: str) -> Iterator[str]:
    yield from prefix
    yield from cycle("L")


def round_robin() -> Iterator[Iterator[str]]:
    """Listing 3.22: L R L R … for one step, and R L R L … for the next."""
    for decisions in cycle(["LR", "RL"]):
        yield cycle(decisions)


def at_random(seed: int) -> Iterator[Iterator[str]]:
    """Listing 3.23: a coin for every decision."""
    coin = Random(seed)
    while True:
        yield (coin.choice("LR") for _ in count())
