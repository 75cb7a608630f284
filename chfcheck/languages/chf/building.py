"""Shorthands for code that makes up programs: the generator, and the search for contexts."""

from typing import Any

from calculus.datatypes import Type
from calculus.machinery.names import WILDCARD
from calculus.machinery.nodes import Node
from calculus.terms import (
    FALSE,
    PAPER_ACTIONS,
    TRUE,
    Alt,
    Bind,
    Case,
    Expr,
    Lam,
    Lit,
    PutStr,
    ReadMVar,
    Seq,
)


def io(t: Type) -> Type:
    return Type("IO", (t,))


def mvar(t: Type) -> Type:
    return Type("MVar", (t,))


def write(text: Expr) -> Expr:
    return PutStr(text)


def peek(box: Expr) -> Expr:
    """The content of the MVar, which stays full."""
    return ReadMVar(box)


def then(first: Expr, second: Expr) -> Expr:
    """first >> second"""
    return Bind(first, Lam(WILDCARD, second))


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    return Case(test, (Alt(TRUE.name, (), yes), Alt(FALSE.name, (), no)))


def silenced(node: Node) -> Any:
    """The same, but that each output evaluates its text and writes none of it."""
    parts = [silenced(part) for part in node.parts()]
    return node.rebuild([Seq(parts[0], Lit(""))] if isinstance(node, PutStr) else parts)


WRITTEN_OUT = (Seq, *PAPER_ACTIONS, ReadMVar, PutStr)
"""The generator has idioms for these primitives. It uses any other by its type alone."""
