"""Looking at MVars without waiting, and transactions (an extension)."""

from calculus.machinery.focus import Focus
from calculus.machinery.isolation import in_isolation
from calculus.machinery.store import Effect, Writes
from calculus.machinery.table import Table
from calculus.processes import Binding, MVar
from calculus.rules import Rules
from calculus.terms import (
    FALSE,
    TRUE,
    Atomically,
    Con,
    Expr,
    Return,
    SameMVar,
    Throw,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
    Var,
    is_atom,
)


def trytake(at: Focus) -> Effect | None:
    """y ⇐ M[tryTakeMVar x] | x m e  →  νz.(y ⇐ M[return z] | z = Just e | x m −)

    With x m −, z = Nothing.
    """
    match at.action:
        case TryTakeMVar(Var(x)) if e := at.content(x):
            return _returning(at, Con("Just", (e,)), {x: MVar(None)})
        case TryTakeMVar(Var(x)) if at.is_empty(x):
            return _returning(at, Con("Nothing"), {})


def tryput(at: Focus) -> Effect | None:
    """y ⇐ M[tryPutMVar x e] | x m −  →  νz.(y ⇐ M[return z] | z = True | x m e)

    If x is full it stays as it is, and z = False.
    """
    match at.action:
        case TryPutMVar(Var(x), e) if at.is_empty(x):
            return _returning(at, TRUE, {x: MVar(e)})
        case TryPutMVar(Var(x)) if at.content(x):
            return _returning(at, FALSE, {})


def tryread(at: Focus) -> Effect | None:
    """y ⇐ M[tryReadMVar x] | x m e  →  νw,z.(y ⇐ M[return z] | z = Just w | x m w | w = e)

    If e is an atom, it serves as w. With x m −, z = Nothing.
    """
    match at.action:
        case TryReadMVar(Var(x)) if (e := at.content(x)) and is_atom(e):
            return _returning(at, Con("Just", (e,)), {})
        case TryReadMVar(Var(x)) if e := at.content(x):
            w = at.fresh("w")
            return _returning(at, Con("Just", (Var(w),)), {x: MVar(Var(w)), w: Binding(e)})
        case TryReadMVar(Var(x)) if at.is_empty(x):
            return _returning(at, Con("Nothing"), {})


def same(at: Focus) -> Effect | None:
    """L[sameMVar x y]  →  L[True]

    x and y are one MVar. If they are two, the result is False.
    """
    match at.redex:
        case SameMVar(Var(x), Var(y)) if at.store.is_mvar(x) and at.store.is_mvar(y):
            return at.plug(TRUE if x == y else FALSE)


def atomic(at: Focus) -> Effect | None:
    """y ⇐ M[atomically e] | P  →  y ⇐ M[return e′] | P′

    main ⇐ e | P →* main ⇐ return e′ | P′, while no other thread steps. If that run ends in
    throw e′, so does the step, and P′ has the MVars as they were. A run that blocks or loops gives
    no step, and nor does one that prints, forks, or has to do with a ThreadId.
    """
    match at.action:
        case Atomically(e) if run := in_isolation(at, e):
            match run.end.action:
                case Return() as result:
                    return at.plug(result, run.writes)
                case Throw() as thrown:
                    return at.plug(thrown, run.undone)


def _returning(at: Focus, v: Expr, beside: Writes) -> Effect:
    z = at.fresh("z")
    return at.plug(Return(Var(z)), {**beside, z: Binding(v)})


ATOMIC_RULES: Rules = Table(
    trytake=trytake, tryput=tryput, tryread=tryread, same=same, atomic=atomic
)
