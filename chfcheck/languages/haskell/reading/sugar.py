"""Small pieces of syntax that several kinds of sugar stand for."""

from collections.abc import Sequence

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.entities import (
    CONS,
    NIL,
    Binding,
    Constructor,
    Variable,
    tuple_type,
)
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.syntax import (
    Clause,
    Constructed,
    Definition,
    Expr,
    Lambda,
    Let,
    Match,
    Pattern,
    Use,
    call,
    name_of,
)
from chfcheck.languages.haskell.types import Scheme


def failure(what: str, place: Place | None) -> str:
    return f"non-exhaustive {what}" + (f" at line {place.line}" if place else "")


def function(clauses: list[Clause], message: str | None, place: Place | None) -> Expr:
    """λx1…xn. case (x1, …, xn) of clauses"""
    if not clauses[0].patterns and not isinstance(clauses[0].body, Let | Match):
        return clauses[0].body
    columns = zip(*[clause.patterns for clause in clauses], strict=True)
    parameters = [Variable(name_of(column, _unnamed(column))) for column in columns]
    body = Match([Use(x, place=place) for x in parameters], clauses, message, place=place)
    return Lambda(parameters, body, place=place) if parameters else body


def _unnamed(column: Sequence[Pattern]) -> str:
    is_list = any(isinstance(p, Constructed) and p.constructor in (NIL, CONS) for p in column)
    return "xs" if is_list else "x"


def truth(scope: Scope, value: bool, place: Place | None) -> Pattern:
    constructor = scope.top.library.values.get(str(value))
    assert isinstance(constructor, Constructor)
    return Constructed(constructor, [], place=place)


def conditional(scope: Scope, test: Expr, yes: Expr, no: Expr, place: Place | None) -> Expr:
    branches = ((True, yes), (False, no))
    clauses = [Clause([truth(scope, value, test.place)], body) for value, body in branches]
    return Match([test], clauses, "", place=place)


def list_of(elements: Sequence[Expr], place: Place | None) -> Expr:
    result: Expr = Use(NIL, place=place)
    for element in reversed(elements):
        result = call(Use(CONS, origin="list", place=place), element, result)
    return result


def tuple_constructor(width: int) -> Constructor:
    return tuple_type(width).constructors[0]


def annotated(body: Expr, scheme: Scheme, place: Place | None) -> Expr:
    """e :: σ  is  let x :: σ; x = e in x"""
    binding = Binding("x", place, scheme=scheme, read=lambda: body, has_signature=True)
    use = Use(binding, origin="annotated expression", place=place)
    return Let([[Definition(binding, body)]], use, place=place)
