"""The `.moc` notation."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from lark import Token, Transformer_NonRecursive, v_args
from lark.tree import Meta

from calculus.machinery.errors import InputError
from chfcheck.languages.common.reading import Definitions, builds, parse, place_of
from chfcheck.languages.mocaml.terms import (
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
from chfcheck.languages.mocaml.types import ARROW, CON, PRODUCT, SUM, UNIT, Type


class Assertion(NamedTuple):
    """That two expressions are weakly bisimilar, or that they are not."""

    name: str
    first: Term
    second: Term
    by_value: bool
    related: bool


class Source(NamedTuple):
    term: Term
    assertions: tuple[Assertion, ...]


def read(text: str) -> Source:
    """The closed expressions that the text holds. Their types are not yet checked."""
    source: Source = parse(text, "chfcheck.languages.mocaml", _Builder())
    return source


def _text_of(string: Token) -> str:
    try:
        text: str = json.loads(string, strict=False)
        text.encode()
    except ValueError:
        escapes = r"\n, \t, \r, \", \\ and \uXXXX for a whole character"
        raise InputError(f"a string may only escape {escapes}", place_of(string)) from None
    return text


def _builds_type(former: str) -> Callable[[Any, Meta, Any], Type]:
    return lambda _, meta, parts: Type(former, tuple(parts))


@v_args(meta=True)
class _Builder(Transformer_NonRecursive[Token, Any]):
    def __init__(self) -> None:
        super().__init__()
        self._definitions = Definitions[Term]({})
        self._main: Term | None = None
        self._assertions: list[Assertion] = []

    def start(self, meta: Meta, _: Any) -> Source:
        if self._main is None:
            raise InputError("the file has no expression to run", place_of(meta))
        return Source(self._main, tuple(self._assertions))

    def definition(self, meta: Meta, parts: Any) -> None:
        self._definitions.define(str(parts[0]), parts[1], place_of(meta))

    def assertion(self, meta: Meta, parts: Any) -> None:
        title, first, relation, second = parts
        name = _text_of(title) if title else f"the assertion at line {place_of(meta).line}"
        sides = self._definitions.expand(first), self._definitions.expand(second)
        self._assertions.append(Assertion(name, *sides, relation[-1] == "v", relation[0] in "~≈"))

    def main(self, meta: Meta, parts: Any) -> None:
        if self._main:
            raise InputError("a second program starts here; a file holds one", place_of(meta))
        self._main = self._definitions.expand(parts[0])

    # Expressions

    unit = builds(Unit)
    app = builds(App)
    pair = builds(Pair)
    case = builds(Case)
    bind = builds(Bind)
    fork = builds(Fork)

    def variable(self, meta: Meta, parts: Any) -> Term:
        return Var(str(parts[0]), place=place_of(meta))

    def abstraction(self, meta: Meta, parts: Any) -> Term:
        term: Term = parts[-1]
        for x in reversed(parts[:-1]):
            term = Lam(str(x), term, place=place_of(meta))
        return term

    branch = abstraction

    def typed_abstraction(self, meta: Meta, parts: Any) -> Term:
        x, annotation, body = parts
        return Lam(str(x), body, annotation, place=place_of(meta))

    def bind_ret(self, meta: Meta, parts: Any) -> Term:
        place = place_of(meta)
        return Bind(parts[0], Lam("x", Ret(Var("x")), place=place), place=place)

    def keyword(self, meta: Meta, parts: Any) -> str:
        return str(parts[0])

    def prefixed(self, meta: Meta, parts: Any) -> Term:
        return PREFIXES[parts[0]](parts[1], place=place_of(meta))

    def printing(self, meta: Meta, parts: Any) -> Term:
        return Comp(parts[1], _text_of(parts[0]), place=place_of(meta))

    # Types

    unit_type = _builds_type(UNIT)
    arrow_type = _builds_type(ARROW)
    sum_type = _builds_type(SUM)
    product_type = _builds_type(PRODUCT)
    con_type = _builds_type(CON)
