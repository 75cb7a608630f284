"""What the built-in names and the derived forms stand for."""

from collections.abc import Sequence

from calculus.machinery.errors import Place
from calculus.machinery.names import WILDCARD
from calculus.notation.vocabulary import DERIVED_OPERATORS
from calculus.operators import OPERATORS
from calculus.primitives import Primitives
from calculus.terms import (
    PRIMITIVES,
    Alt,
    App,
    Bind,
    Case,
    Con,
    Expr,
    Future,
    Lam,
    Lit,
    NewMVar,
    Prim,
    PutStr,
)

DERIVED_OUTPUT = ("putChar", "putStrLn", "print")


def built_in_arity(name: str, primitives: Primitives = PRIMITIVES) -> int | None:
    """How many arguments the built-in function or operator takes, if there is one."""
    if declared := primitives.get(name) or OPERATORS.get(name):
        return len(declared.operands)
    return 1 if name in DERIVED_OUTPUT else 2 if name in DERIVED_OPERATORS else None


def built_in(
    name: str, arguments: Sequence[Expr], place: Place, primitives: Primitives = PRIMITIVES
) -> Expr:
    """A built-in function or operator applied to exactly as many arguments as it takes."""
    match name, arguments:
        case ">>=", [action, continuation]:
            return Bind(_named_after(continuation, action), continuation, place=place)
        case ">>", [first, second]:
            return Bind(first, Lam(WILDCARD, second, place=second.place), place=place)
        case "&&", [left, right]:
            return conditional(left, right, Con("False", place=place), place)
        case "||", [left, right]:
            return conditional(left, Con("True", place=place), right, place)
        case "$", [function, argument]:
            return App(function, argument, place=place)
        case "putChar", [character]:
            return PutStr(Prim("singleton", (character,), place=place), place=place)
        case "putStrLn", [text]:
            return line(text, place)
    if name in primitives:
        return primitives[name].form(*arguments, place=place)
    return Prim(name, tuple(arguments), place=place)


def line(text: Expr, place: Place) -> Expr:
    return PutStr(Prim("++", (text, Lit("\n", place=place)), place=place), place=place)


def conditional(condition: Expr, yes: Expr, no: Expr, place: Place) -> Expr:
    alternatives = Alt("True", (), yes, place=yes.place), Alt("False", (), no, place=no.place)
    return Case(condition, alternatives, place=place)


def negation(e: Expr, place: Place) -> Expr:
    if isinstance(e, Lit) and not isinstance(e.value, str):
        return Lit(-e.value, place=place)
    return Prim("-", (Lit(0, place=place), e), place=place)


def _named_after(continuation: Expr, action: Expr) -> Expr:
    """Label the MVar or future that `action` ends by making with the variable that receives it."""
    if not isinstance(continuation, Lam) or continuation.parameter == WILDCARD:
        return action
    # `a >> newMVar e >>= k` groups to the left.
    last = action
    if isinstance(action, Bind) and isinstance(action.continuation, Lam):
        last = action.continuation.body
    if isinstance(last, NewMVar | Future) and last.place:
        last.place = last.place._replace(label=continuation.parameter)
    return action
