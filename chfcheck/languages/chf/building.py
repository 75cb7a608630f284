"""Shorthands for code that makes up programs: the generator, and the search for contexts."""

from typing import Any

from calculus.datatypes import Type
from calculus.machinery.names import WILDCARD
from calculus.machinery.nodes import Node
from calculus.terms import FALSE, TRUE, Alt, Bind, Case, Expr, Lam, Lit, PutStr, Seq


def io(t: Type) -> Type:
    return Type("IO", (t,))


def mvar(t: Type) -> Type:
    return Type("MVar", (t,))


def then(first: Expr, second: Expr) -> Expr:
    """first >> second"""
    return Bind(first, Lam(WILDCARD, second))


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    return Case(test, (Alt(TRUE.name, (), yes), Alt(FALSE.name, (), no)))


def silenced(node: Node) -> Any:
    """The same, but that each output evaluates its text and writes none of it."""
    parts = [silenced(part) for part in node.parts()]
    return node.rebuild([Seq(parts[0], Lit(""))] if isinstance(node, PutStr) else parts)
