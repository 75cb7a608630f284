"""Shorthands for code that makes up programs: the generator, and the search for contexts."""

from calculus.datatypes import Type
from calculus.names import WILDCARD
from calculus.terms import FALSE, TRUE, Alt, Bind, Case, Expr, Lam


def io(t: Type) -> Type:
    return Type("IO", (t,))


def mvar(t: Type) -> Type:
    return Type("MVar", (t,))


def then(first: Expr, second: Expr) -> Expr:
    """first >> second"""
    return Bind(first, Lam(WILDCARD, second))


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    return Case(test, (Alt(TRUE.name, (), yes), Alt(FALSE.name, (), no)))
