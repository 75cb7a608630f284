"""Shorthands for code that makes up programs: the generator, and the search for contexts."""

from collections.abc import Callable
from functools import cache
from typing import Any, cast

from calculus.datatypes import EXCEPTION, THREAD_ID, Type
from calculus.machinery.names import WILDCARD
from calculus.machinery.nodes import Node
from calculus.terms import (
    BASIC_PRIMITIVES,
    FALSE,
    PAPER_ACTIONS,
    TRUE,
    Alt,
    Bind,
    Case,
    Expr,
    Lam,
    Lit,
    Seq,
)
from chfcheck.languages.chf.behaviour import Behaviour, behaviour, prints

UNIT_TYPE, BOOL, INT, STRING = map(Type, ["()", "Bool", "Int", "String"])
EXCEPTION_TYPE = Type(EXCEPTION.name)


def io(t: Type) -> Type:
    return Type("IO", (t,))


def mvar(t: Type) -> Type:
    return Type("MVar", (t,))


def function(argument: Type, result: Type) -> Type:
    return Type("->", (argument, result))


def arguments(t: Type) -> tuple[Type, ...]:
    """Of a type that has no parameters left."""
    return cast(tuple[Type, ...], t.arguments)


def is_forcible(t: Type) -> bool:
    """The first argument of `seq` has neither an IO nor an MVar type."""
    return t.name not in ("IO", "MVar", THREAD_ID.name)


def write(text: Expr) -> Expr:
    return _behaving(Behaviour(when_full=True, when_empty=True, prints=True))(text)


def peek(box: Expr) -> Expr:
    """The content of the MVar, which stays full."""
    return _behaving(Behaviour(when_full=True, when_empty=False, prints=False))(box)


@cache
def _behaving(wanted: Behaviour) -> Callable[..., Expr]:
    """The first action beyond the paper's that does so."""
    extensions = [
        p for p in BASIC_PRIMITIVES.values() if p.is_action and p.form not in PAPER_ACTIONS
    ]
    return next(primitive.form for primitive in extensions if behaviour(primitive) == wanted)


def then(first: Expr, second: Expr) -> Expr:
    """first >> second"""
    return Bind(first, Lam(WILDCARD, second))


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    return Case(test, (Alt(TRUE.name, (), yes), Alt(FALSE.name, (), no)))


def silenced(node: Node) -> Any:
    """The same, but that each output evaluates its text and writes none of it."""
    parts = [silenced(part) for part in node.parts()]
    return node.rebuild([Seq(parts[0], Lit(""))] if prints(node) else parts)
