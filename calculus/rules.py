"""The standard reduction of CHF (Fig. 1c).

Each rule is given one thread as L[redex]. It returns what it changes, or None if it does not apply.
As in the paper, x, y and z are names, e is an expression, v a value and c a constructor.
"""

from collections.abc import Callable

from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.processes import Binding, MVar, Thread
from calculus.terms import (
    UNIT,
    Action,
    App,
    Bind,
    Case,
    Con,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
    hint_of,
)

# Monadic computations


def lunit(at: Focus) -> Effect | None:
    """y ⇐ M[return e1 >>= e2]  →  y ⇐ M[e2 e1]"""
    match at.action:
        case Bind(Return(e1), e2):
            return at.plug(App(e2, e1))


def tmvar(at: Focus) -> Effect | None:
    """y ⇐ M[takeMVar x] | x m e  →  y ⇐ M[return e] | x m −"""
    match at.action:
        case TakeMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e), {x: MVar(None)})


def pmvar(at: Focus) -> Effect | None:
    """y ⇐ M[putMVar x e] | x m −  →  y ⇐ M[return ()] | x m e"""
    match at.action:
        case PutMVar(Var(x), e) if at.is_empty(x):
            return at.plug(Return(UNIT), {x: MVar(e)})


def nmvar(at: Focus) -> Effect | None:
    """y ⇐ M[newMVar e]  →  νx.(y ⇐ M[return x] | x m e)"""
    match at.action:
        case NewMVar(e):
            x = at.fresh(hint_of(at.redex, "mvar"))
            return at.plug(Return(Var(x)), {x: MVar(e)})


def fork(at: Focus) -> Effect | None:
    """y ⇐ M[future e]  →  νz.(y ⇐ M[return z] | z ⇐ e)

    z is fresh, and is not the main thread.
    """
    match at.action:
        case Future(e):
            z = at.fresh(hint_of(at.redex, "thread"))
            return at.plug(Return(Var(z)), {z: Thread(e)})


def unIO(at: Focus) -> Effect | None:
    """y ⇐ return e  →  y = e

    y is not the main thread.
    """
    match at.action:
        case Return(e) if at.context is None and not at.is_main:
            return Effect({at.thread: Binding(e)})


# Functional evaluation


def cp(at: Focus) -> Effect | None:
    """L̂[x] | x = v  →  L̂[v] | x = v

    v is an abstraction or a variable.
    """
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Lam | Var):
            return at.plug(v)


def cpcx(at: Focus) -> Effect | None:
    """L̂[x] | x = c e1…en  →  νy1…yn.(L̂[c y1…yn] | x = c y1…yn | y1 = e1 | … | yn = en)

    c is a constructor, a monadic operator or a literal.
    """
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Con | Action | Lit):
            shared = {at.fresh("y"): Binding(e) for e in v.parts()}
            copy = v.rebuild([Var(y) for y in shared])
            return at.plug(copy, {x: Binding(copy), **shared})


def mkbinds(at: Focus) -> Effect | None:
    """L[letrec x1 = e1, …, xn = en in e]  →  νx1…xn.(L[e] | x1 = e1 | … | xn = en)"""
    match at.redex:
        case Letrec(bindings, e):
            nu = at.nu(*[x for x, _ in bindings])
            return at.plug(nu(e), {nu[x]: Binding(nu(ex)) for x, ex in bindings})


def lbeta(at: Focus) -> Effect | None:
    """L[(λx.e1) e2]  →  νx.(L[e1] | x = e2)"""
    match at.redex:
        case App(Lam(x, e1), e2):
            nu = at.nu(x)
            return at.plug(nu(e1), {nu[x]: Binding(e2)})


def case(at: Focus) -> Effect | None:
    """L[case c e1…en of … (c y1…yn → e) …]  →  νy1…yn.(L[e] | y1 = e1 | … | yn = en)"""
    match at.redex:
        case Case(Con(c, es), alts):
            for alt in alts:
                if alt.constructor == c:
                    nu = at.nu(*alt.variables)
                    fields = zip(alt.variables, es, strict=True)
                    return at.plug(nu(alt.body), {nu[y]: Binding(e) for y, e in fields})


def seq(at: Focus) -> Effect | None:
    """L[seq v e]  →  L[e]

    v is an abstraction, a constructor application or a literal.
    """
    match at.redex:
        case Seq(Lam() | Con() | Lit(), e):
            return at.plug(e)


Rules = Table[Callable[[Focus], Effect | None]]

PAPER_RULES: Rules = Table(
    lunit=lunit,
    tmvar=tmvar,
    pmvar=pmvar,
    nmvar=nmvar,
    fork=fork,
    unIO=unIO,
    cp=cp,
    cpcx=cpcx,
    mkbinds=mkbinds,
    lbeta=lbeta,
    case=case,
    seq=seq,
)
