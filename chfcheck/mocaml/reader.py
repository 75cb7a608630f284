"""The `.moc` notation."""

import json
from typing import Any

from lark import Token, Transformer_NonRecursive, v_args
from lark.tree import Meta

from calculus.errors import InputError
from chfcheck.mocaml.terms import (
    PREFIXES,
    App,
    Bind,
    Case,
    Comp,
    Fork,
    Lam,
    Pair,
    Ret,
    Term,
    Unit,
    Var,
)
from chfcheck.mocaml.types import ARROW, CON, PRODUCT, SUM, UNIT, Type
from chfcheck.toolkit.definitions import Definitions
from chfcheck.toolkit.reading import parse, place_of


def read(text: str) -> Term:
    """The closed expression that the text holds. Its type is not yet checked."""
    term: Term = parse(text, "chfcheck.mocaml", _Builder())
    return term


@v_args(meta=True)
class _Builder(Transformer_NonRecursive[Token, Any]):
    def __init__(self) -> None:
        super().__init__()
        self._definitions = Definitions[Term]({})
        self._main: Term | None = None

    def start(self, meta: Meta, _: Any) -> Term:
        if self._main is None:
            raise InputError("the file has definitions, but no expression to run", place_of(meta))
        return self._main

    def definition(self, meta: Meta, parts: Any) -> None:
        self._definitions.define(str(parts[0]), parts[1], place_of(meta))

    def main(self, meta: Meta, parts: Any) -> None:
        if self._main:
            raise InputError("a second program starts here; a file holds one", place_of(meta))
        self._main = self._definitions.expand(parts[0])

    # Expressions

    def variable(self, meta: Meta, parts: Any) -> Term:
        return Var(str(parts[0]), place=place_of(meta))

    def unit(self, meta: Meta, _: Any) -> Term:
        return Unit(place=place_of(meta))

    def abstraction(self, meta: Meta, parts: Any) -> Term:
        term: Term = parts[-1]
        for x in reversed(parts[:-1]):
            term = Lam(str(x), term, place=place_of(meta))
        return term

    branch = abstraction

    def typed_abstraction(self, meta: Meta, parts: Any) -> Term:
        x, annotation, body = parts
        return Lam(str(x), body, annotation, place=place_of(meta))

    def app(self, meta: Meta, parts: Any) -> Term:
        return App(*parts, place=place_of(meta))

    def pair(self, meta: Meta, parts: Any) -> Term:
        return Pair(*parts, place=place_of(meta))

    def case(self, meta: Meta, parts: Any) -> Term:
        return Case(*parts, place=place_of(meta))

    def bind(self, meta: Meta, parts: Any) -> Term:
        return Bind(*parts, place=place_of(meta))

    def bind_ret(self, meta: Meta, parts: Any) -> Term:
        place = place_of(meta)
        return Bind(parts[0], Lam("x", Ret(Var("x")), place=place), place=place)

    def fork(self, meta: Meta, parts: Any) -> Term:
        return Fork(*parts, place=place_of(meta))

    def keyword(self, meta: Meta, parts: Any) -> str:
        return str(parts[0])

    def prefixed(self, meta: Meta, parts: Any) -> Term:
        return PREFIXES[parts[0]](parts[1], place=place_of(meta))

    def printing(self, meta: Meta, parts: Any) -> Term:
        try:
            text = json.loads(parts[0], strict=False)
            text.encode()
        except ValueError:
            escapes = r"\n, \t, \r, \", \\ and \uXXXX for a whole character"
            raise InputError(f"a string may only escape {escapes}", place_of(parts[0])) from None
        return Comp(parts[1], text, place=place_of(meta))

    # Types

    def unit_type(self, meta: Meta, _: Any) -> Type:
        return Type(UNIT)

    def arrow_type(self, meta: Meta, parts: Any) -> Type:
        return Type(ARROW, tuple(parts))

    def sum_type(self, meta: Meta, parts: Any) -> Type:
        return Type(SUM, tuple(parts))

    def product_type(self, meta: Meta, parts: Any) -> Type:
        return Type(PRODUCT, tuple(parts))

    def con_type(self, meta: Meta, parts: Any) -> Type:
        return Type(CON, tuple(parts))
