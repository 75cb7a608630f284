"""The library's foreign imports, as CHF terms.

Where threads are numbered, an action of type IO τ becomes a function of type Int → IO τ.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calculus.machinery.errors import Place
from calculus.machinery.names import WILDCARD
from calculus.operators import OPERATORS
from calculus.terms import (
    PRIMITIVES,
    UNIT,
    App,
    Bind,
    Expr,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Prim,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.languages.haskell import entities
from chfcheck.languages.haskell.lowering.runtime import SHARED
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import Type

if TYPE_CHECKING:
    from chfcheck.languages.haskell.lowering.specialiser import Specialiser

DELAY = "threadDelay"


def is_delay(place: Place | None) -> bool:
    """A node at such a place does nothing, but a trace must be able to see a run pass it."""
    return place is not None and place.label.partition(" ")[0] == DELAY


def error(message: str, place: Place | None = None) -> Expr:
    return Prim("error", (Lit(message),), place=place)


def operation(
    at: Specialiser, name: str, types: Sequence[Type], operands: list[Expr], place: Place | None
) -> Expr:
    """The operation with as many operands as its foreign import has arrows."""
    if name in OPERATORS:
        return Prim(name, tuple(operands), place=place)
    if name in SHARED:
        return Var(name)
    if name.startswith("unsupported "):
        raise unsupported(name.partition(" ")[2], place or at.origin)
    match name, operands:
        case "same" | "threadNumber", [e]:
            return e
        case "unit", []:
            return UNIT if types[0] is entities.UNIT else error("printf has no result", place)
        case "outputSteps", []:
            return at.library_value(at.runtime.output.value)
        case "seq", [first, second]:
            return at.force(first, types[0], second, place)
        case "$!", [function, argument]:
            x = at.fresh("value")
            call = at.force(Var(x), types[0], App(function, Var(x), place=place), place)
            return Letrec(((x, argument),), call, place=place)
    if not at.runtime.numbers_threads:
        return _action(at, name, operands, place, None)
    thread = at.fresh("thread")
    return Lam(thread, _action(at, name, operands, place, Var(thread)))


def _action(
    at: Specialiser, name: str, operands: list[Expr], place: Place | None, thread: Expr | None
) -> Expr:
    def here(action: Expr) -> Expr:
        return App(action, thread) if thread else action

    def then(first: Expr, rest: Expr, place: Place | None = None) -> Expr:
        return Bind(first, Lam(at.fresh(WILDCARD), rest), place=place)

    match name, operands:
        case ">>", [first, rest]:
            return then(here(first), here(rest), place)
        case ">>=", [first, continuation]:
            if thread:
                x = at.fresh(continuation.parameter if isinstance(continuation, Lam) else "x")
                continuation = Lam(x, here(App(continuation, Var(x))))
            return Bind(here(first), continuation, place=place)
        case "newEmptyMVar", []:
            m = at.fresh(place.label if place and place.label else "mvar")
            emptied = Lam(m, then(TakeMVar(Var(m)), Return(Var(m))))
            return Bind(NewMVar(error("empty"), place=place), emptied, place=place)
        case "threadDelay", [microseconds]:
            # The wait is under a λ, so that every run of a shared action passes it.
            wait = Seq(microseconds, Return(UNIT), place=place)
            return then(Return(UNIT, place=place), wait, place)
        case "myThreadId", []:
            return Return(thread or UNIT, place=place)
        case "future" | "forkIO", [action] if thread:
            n = at.fresh("thread")
            fork: Expr = Future(App(action, Var(n)), place=place)
            fork = then(fork, Return(Var(n))) if name == "forkIO" else fork
            return Bind(here(at.library_value("nextThread")), Lam(n, fork), place=place)
        case "future" | "forkIO", [action]:
            return Future(action, place=place)
    return PRIMITIVES[name].form(*operands, place=place)
