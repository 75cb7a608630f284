"""How a built-in variant is written down: one function, whose docstring says how it differs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from calculus.machinery.table import Table
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine.ciom3.expressions import CASES

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Change:
    variant: Variant
    explanation: str
    harmless: str = ""
    """Why no check can object to it. Empty for a bug."""


class Changes(dict[str, Change]):
    """Variants by name. A function `take_leaks` gives the variant `take-leaks`."""

    def replaces(self, harmless: str = "", **entry: str) -> Callable[[F], F]:
        """`@replaces(calculus="tmvar")` puts the function in place of that entry of that table."""
        ((field, name),) = entry.items()
        table: Table[Any] = getattr(STANDARD, field) or CASES

        def register(function: F) -> F:
            tables: dict[str, Any] = {field: table.replacing(**{name: function})}
            self._add(function, Variant(**tables), harmless)
            return function

        return register

    def builds(self, harmless: str = "") -> Callable[[Callable[[], Variant]], None]:
        """For a function that returns a whole variant."""
        return lambda function: self._add(function, function(), harmless)

    def _add(self, function: Callable[..., Any], variant: Variant, harmless: str) -> None:
        name = function.__name__.replace("_", "-")
        explanation = " ".join((function.__doc__ or "").split())
        self[name] = Change(replace(variant, name=name), explanation, harmless)
