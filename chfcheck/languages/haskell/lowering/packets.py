"""CHF has one type of exceptions. Here it is the sum of the types that the program throws.

A value of it is a packet. What takes a packet apart needs an alternative for every such type, so it
is written last, when they are all known.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from calculus.datatypes import FAILURE
from calculus.machinery.errors import Place
from calculus.terms import Alt, App, Case, Con, Expr, Lam, Var
from chfcheck.languages.haskell.lowering.naming import identifier
from chfcheck.languages.haskell.types import Type, TypePrinter, spine

if TYPE_CHECKING:
    from chfcheck.languages.haskell.lowering.specialiser import Specialiser


class _Opener(NamedTuple):
    """λparameters. case (the last of them) of alternatives"""

    name: str
    parameters: list[str]
    body: Callable[[Type, Expr, list[Expr]], Expr]
    """Given the content's type, the content, and the other parameters."""
    alternatives: dict[str, Alt]


class Packets:
    def __init__(self, at: Specialiser) -> None:
        self._at = at
        self._type, self._arithmetic = map(at.library.data, ("Packet", "ArithException"))
        self._openers: dict[Type | str, _Opener] = {}

    @property
    def are_opened(self) -> bool:
        return bool(self._openers)

    def packed(self, e: Expr, t: Type, place: Place | None) -> Expr:
        if t is self._type:
            return e
        return Con(self._at.representation.packet_constructor(t), (e,), place=place)

    def cast(self, e: Expr, actual: Type, wanted: Type) -> Expr:
        """Just e if the types are the same. A packet has the type of its content."""
        if actual is wanted:
            return Con("Just", (e,))
        if actual is not self._type:
            return Con("Nothing")
        hint = "as" + identifier(getattr(spine(wanted)[0], "name", ""))
        return self._opened(wanted, hint, lambda t, x, _: self.cast(x, t, wanted), [e])

    def type_of(self, e: Expr, t: Type) -> Expr:
        if t is self._type:
            return self.each("typeOf", [e])
        return self._at.text(TypePrinter(as_written=False).show(t), None)

    def each(self, function: str, operands: Sequence[Expr]) -> Expr:
        """The library's function, with the content for the packet that is its last operand."""

        def body(t: Type, content: Expr, others: list[Expr]) -> Expr:
            return self._at.library_call(function, (t,), [*others, content])

        return self._opened(function, f"{function}Packet", body, operands)

    def _opened(
        self,
        key: Type | str,
        hint: str,
        body: Callable[[Type, Expr, list[Expr]], Expr],
        operands: Sequence[Expr],
    ) -> Expr:
        if key not in self._openers:
            parameters = [self._at.fresh("x") for _ in operands]
            self._openers[key] = _Opener(self._at.fresh(hint), parameters, body, {})
        e: Expr = Var(self._openers[key].name)
        for operand in operands:
            e = App(e, operand)
        return e

    def extend(self) -> bool:
        """Writes the alternatives that are missing, and says whether any were."""
        at = self._at
        types = {FAILURE.name: self._arithmetic, **at.representation.packets}
        missing = [(o, c) for o in self._openers.values() for c in types if c not in o.alternatives]
        for opener, constructor in missing:
            x = at.fresh("e")
            content: Expr = Var(x)
            if constructor == FAILURE.name:
                content = at.library_call("arithmeticFailure", (), [content])
            body = opener.body(types[constructor], content, [*map(Var, opener.parameters[:-1])])
            opener.alternatives[constructor] = Alt(constructor, (x,), body)
        at.spend(len(missing))
        return bool(missing)

    def definitions(self) -> dict[str, Expr]:
        found: dict[str, Expr] = {}
        for name, parameters, _, alternatives in self._openers.values():
            found[name] = Case(Var(parameters[-1]), tuple(alternatives.values()))
            for parameter in reversed(parameters):
                found[name] = Lam(parameter, found[name])
        return found
