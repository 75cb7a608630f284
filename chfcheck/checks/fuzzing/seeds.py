"""Programs by seed and number, or as a strategy of Hypothesis."""

from __future__ import annotations

import random
import typing
from collections.abc import Callable
from typing import TYPE_CHECKING

from calculus.primitives import Primitives
from calculus.processes import Module
from calculus.terms import PRIMITIVES
from chfcheck.checks.fuzzing.hazards import Hazards
from chfcheck.checks.fuzzing.hints import NO_HINTS, Hints
from chfcheck.checks.fuzzing.programs import Programs
from chfcheck.checks.fuzzing.wide import Wide
from chfcheck.checks.fuzzing.wide_hazards import WideHazards

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

Frequency = typing.Literal["always", "sometimes", "never"]
"""Of programs that use exceptions, masks, ThreadIds, operations that try, or transactions."""


def generate(
    seed: int, number: int, primitives: Primitives = PRIMITIVES, exceptions: Frequency = "sometimes"
) -> Module:
    """The program with that number among those of the seed. It is the same everywhere."""
    # Of the methods of Random, only this one is promised never to change.
    fraction = random.Random(f"{seed}/{number}").random
    grammar = _grammar(number, primitives, exceptions)
    return grammar(lambda count: int(fraction() * count), primitives).module(turn=number)


def programs(
    primitives: Primitives = PRIMITIVES, exceptions: Frequency = "sometimes"
) -> SearchStrategy[Module]:
    """Closed, well-typed expressions and processes."""
    from hypothesis import strategies

    @strategies.composite
    def modules(draw: DrawFn) -> Module:
        def pick(count: int) -> int:
            return draw(strategies.integers(0, count - 1))

        return _grammar(pick(5), primitives, exceptions)(pick, primitives).module()

    return modules()


def _grammar(number: int, primitives: Primitives, exceptions: Frequency) -> type[Programs]:
    wanted = exceptions == "always" or (exceptions == "sometimes" and number % 5 >= 3)
    return Hazards if wanted and primitives.keys() >= PRIMITIVES.keys() else Programs


def wide_grammar(
    throws: bool, pick: Callable[[int], int], primitives: Primitives, hints: Hints = NO_HINTS
) -> Wide:
    """With a style of its own."""
    can_throw = primitives.keys() >= PRIMITIVES.keys()
    return (WideHazards if throws and can_throw else Wide)(pick, primitives, hints)
