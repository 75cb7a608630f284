"""CHF, the process calculus for Concurrent Haskell with futures.

The names here are those that a variant needs. All else is internal.
"""

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.primitives import primitive
from calculus.processes import Binding, MVar, Thread
from calculus.reduction import RULES
from calculus.terms import (
    UNIT,
    Action,
    Alt,
    App,
    Bind,
    Case,
    Con,
    Expr,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Prim,
    PutMVar,
    PutStr,
    ReadMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)

__all__ = [
    "CONTEXTS",
    "RULES",
    "UNIT",
    "Action",
    "Alt",
    "App",
    "Bind",
    "Binding",
    "Case",
    "Con",
    "Effect",
    "Expr",
    "Focus",
    "Future",
    "Lam",
    "Letrec",
    "Lit",
    "MVar",
    "NewMVar",
    "Prim",
    "PutMVar",
    "PutStr",
    "ReadMVar",
    "Return",
    "Seq",
    "TakeMVar",
    "Thread",
    "Var",
    "primitive",
]
