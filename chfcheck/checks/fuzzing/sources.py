"""The one grammar of programs, with its choices made by a seed or by Hypothesis."""

from __future__ import annotations

import random
from typing import TYPE_CHECKING

from calculus.processes import Module
from chfcheck.checks.fuzzing.scenes import Scenes

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy


def programs() -> SearchStrategy[Module]:
    """Closed, well-typed expressions and processes."""
    from hypothesis import strategies

    @strategies.composite
    def modules(draw: DrawFn) -> Module:
        return Scenes(lambda count: draw(strategies.integers(0, count - 1))).module()

    return modules()


def generate(seed: int, number: int) -> Module:
    """The program with that number among those of the seed. It is the same everywhere."""
    # Of the methods of Random, only this one is promised never to change.
    fraction = random.Random(f"{seed}/{number}").random
    return Scenes(lambda count: int(fraction() * count)).module(turn=number)
