"""The reduction contexts (Fig. 1b).

M, E and F each say which part of an expression the context goes on into, counting from 0, or None
where it ends. L says whether it goes on into a binding. A `Focus` follows them to the redex.
"""

from collections.abc import Callable
from typing import Any

from calculus.machinery.table import Table
from calculus.terms import (
    VALUES,
    Action,
    App,
    Bind,
    Case,
    Expr,
    Guard,
    Lit,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)


def M(e: Expr) -> int | None:
    """M ::= [] | M >>= e"""
    if isinstance(e, Bind) and not isinstance(e.action, Return):
        return 0


def G(e: Expr) -> int | None:
    """M ::= … | catching M e | masking M l | running M t

    These are the guards. They belong to M.
    """
    if isinstance(e, Guard) and not isinstance(e.parts()[0], Return):
        return 0


def E(e: Expr) -> int | None:
    """E ::= [] | E e | case E of alts | seq E e

    Extension: op(l1, …, lk, E, e, …), where the li are literals, and p … E …, where p is a pure
    primitive that forces this operand.
    """
    if isinstance(e, (App, Case, Seq)):
        return 0
    if isinstance(e, Prim):
        for index, operand in enumerate(e.operands):
            if not isinstance(operand, Lit):
                return index
    elif e.primitive and e.primitive.forced and not isinstance(e, Action):
        return e.primitive.forced[0]


def F(e: Expr) -> int | None:
    """F ::= E | takeMVar E | putMVar E e

    Extension: p … E …, where p is any other action that forces this operand.
    """
    # Where this gives None, the first alternative is taken.
    if isinstance(e, (TakeMVar, PutMVar)):
        return 0
    if isinstance(e, Action) and e.primitive and e.primitive.forced:
        return e.primitive.forced[0]


def L(bound: Expr) -> bool:
    """L ::= x ⇐ M[F] | x ⇐ M[F[xn]] | xn = En[xn−1] | … | x2 = E2[x1] | x1 = E1

    E2, …, En are not [], and in L̂ neither is E1. So a chain goes on into a binding unless that
    holds a variable or a value, which is copied instead. A variable at the end of such a chain is
    always in an L̂, which is why (cp) and (cpcx) need no test of their own.
    """
    return not isinstance(bound, (Var, *VALUES))


Contexts = Table[Callable[[Expr], Any]]

CONTEXTS: Contexts = Table(M=M, E=E, F=F, L=L).extended(G=G)
