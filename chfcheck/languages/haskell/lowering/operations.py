"""The library's foreign imports, as CHF terms.

Where threads are numbered, an action of type IO τ becomes a function of type Int → IO τ.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import WILDCARD
from calculus.operators import OPERATORS
from calculus.terms import (
    PRIMITIVES,
    UNIT,
    Alt,
    App,
    Bind,
    Case,
    Catch,
    Con,
    Expr,
    ForkIO,
    Future,
    Lam,
    Letrec,
    Lit,
    MyThreadId,
    NewMVar,
    Prim,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.languages.haskell import entities
from chfcheck.languages.haskell.lowering.runtime import NO_CONTENT, SHARED, Need
from chfcheck.languages.haskell.outside import NO_ARGS, NO_INPUT
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import Type

if TYPE_CHECKING:
    from chfcheck.languages.haskell.lowering.specialiser import Specialiser

DELAY = "threadDelay"
MOST_TEXTS = 20_000


def is_delay(place: Place | None) -> bool:
    """A node at such a place does nothing, but a trace must be able to see a run pass it."""
    return place is not None and place.label.partition(" ")[0] == DELAY


def error(message: str, place: Place | None = None) -> Expr:
    return Prim("error", (Lit(message),), place=place)


def operation(
    at: Specialiser, name: str, types: Sequence[Type], operands: list[Expr], place: Place | None
) -> Expr:
    """The operation with as many operands as its foreign import has arrows."""
    at.reached.operations.add(name)
    if name in OPERATORS:
        return Prim(name, tuple(operands), place=place)
    if name in SHARED:
        return Var(name)
    if name.startswith("unsupported "):
        raise unsupported(name.partition(" ")[2], place or at.origin)
    if name.startswith("each "):
        return at.packets.each(name.partition(" ")[2], operands)
    if name in PRIMITIVES and name != "seq" and not PRIMITIVES[name].is_action:
        return PRIMITIVES[name].form(*operands, place=place)
    match name, operands:
        case "same", [e]:
            return e
        case "threadNumber", [e]:
            return _half(at, e, 0) if Need.KILLS in at.runtime.needs else e
        case "packet", [e]:
            return at.packets.packed(e, types[0], place)
        case "cast", [e]:
            return at.packets.cast(e, *types)
        case "typeOf", [e]:
            return at.packets.type_of(e, types[0])
        case "absent", []:
            return error(NO_CONTENT)
        case "unit", []:
            return UNIT if types[0] is entities.UNIT else error("printf has no result", place)
        case "inputLines", []:
            return _texts(at, at.outside.input_lines(), NO_INPUT)
        case "arguments", []:
            return _texts(at, at.outside.args(), NO_ARGS)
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


def _texts(at: Specialiser, texts: list[str] | None, if_missing: str) -> Expr:
    """A list of CHF's flat strings."""
    if texts is None:
        at.warn(if_missing, None)
    elif len(texts) > MOST_TEXTS:
        message = f"this reads more than the limit of {MOST_TEXTS:,} lines or arguments"
        raise InputError(message, at.origin)
    result: Expr = Con("Nil")
    for text in reversed(texts or ()):
        result = Con("Cons", (Lit(text), result))
    return result


def _half(at: Specialiser, pair: Expr, index: int) -> Expr:
    """With kills, a numbered thread is known by the pair of its number and CHF's ThreadId."""
    halves = at.fresh("number"), at.fresh("thread")
    return Case(pair, (Alt("Pair", halves, Var(halves[index])),))


def _action(
    at: Specialiser, name: str, operands: list[Expr], place: Place | None, thread: Expr | None
) -> Expr:
    def here(action: Expr) -> Expr:
        return App(action, thread) if thread else action

    def then(first: Expr, rest: Expr, place: Place | None = None) -> Expr:
        return Bind(first, Lam(at.fresh(WILDCARD), rest), place=place)

    def after(continuation: Expr) -> Expr:
        if not thread:
            return continuation
        x = at.fresh(continuation.parameter if isinstance(continuation, Lam) else "x")
        return Lam(x, here(App(continuation, Var(x))))

    def numbered(action: Expr, number: Expr) -> Expr:
        t = at.fresh("thread")
        return Bind(action, Lam(t, Return(Con("Pair", (number, Var(t))))))

    kills = Need.KILLS in at.runtime.needs
    match name, operands:
        case ">>", [first, rest]:
            return then(here(first), here(rest), place)
        case ">>=", [first, continuation]:
            return Bind(here(first), after(continuation), place=place)
        case "catch", [action, handler]:
            return Catch(here(action), after(handler), place=place)
        case "atomically" | "masked" | "unmasked" | "uninterruptible", [action]:
            operands = [here(action)]
        case "throwTo", [target, exception] if thread:
            operands = [_half(at, target, 1), exception]
        case "newEmptyMVar", []:
            m = at.fresh(place.label if place and place.label else "mvar")
            emptied = Lam(m, then(TakeMVar(Var(m)), Return(Var(m))))
            return Bind(NewMVar(error(NO_CONTENT), place=place), emptied, place=place)
        case "threadDelay", [microseconds]:
            # The wait is under a λ, so that every run of a shared action passes it.
            rest = here(at.library_value("allowInterrupt")) if kills else Return(UNIT)
            wait = Seq(microseconds, rest, place=place)
            return then(Return(UNIT, place=place), wait, place)
        case "myThreadId", [] if kills:
            return numbered(MyThreadId(place=place), thread) if thread else MyThreadId(place=place)
        case "myThreadId", []:
            return Return(thread or UNIT, place=place)
        case "future" | "forkIO", [action] if thread:
            n = at.fresh("thread")
            fork: Expr = Future(App(action, Var(n)), place=place)
            if name == "forkIO" and kills:
                fork = numbered(ForkIO(App(action, Var(n)), place=place), Var(n))
            elif name == "forkIO":
                fork = then(fork, Return(Var(n)))
            return Bind(here(at.library_value("nextThread")), Lam(n, fork), place=place)
        case "forkIO", [action] if not kills:
            return Future(action, place=place)
    return PRIMITIVES[name].form(*operands, place=place)
