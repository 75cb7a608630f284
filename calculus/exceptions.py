"""Exceptions, masks, and throwing to another thread (an extension).

M goes on into the guards `catching M h`, `masking M l` and `running M t`. The level l of a context
is that of its innermost mask: 0 is unmasked, 1 masked and 2 uninterruptible.
"""

from calculus.datatypes import FAILURE
from calculus.machinery.focus import Focus, level_in, level_of
from calculus.machinery.isolation import in_isolation
from calculus.machinery.store import Effect, Writes
from calculus.machinery.table import Table
from calculus.machinery.zipper import Context, frames, plug
from calculus.operators import compute, failure
from calculus.processes import Binding, Identity, Thread
from calculus.rules import Rules
from calculus.terms import (
    MASKED,
    UNIT,
    UNMASKED,
    Action,
    App,
    Atomically,
    Catch,
    Catching,
    Con,
    Expr,
    ForkIO,
    Lit,
    Mask,
    Masking,
    MaskLevel,
    MyThreadId,
    Prim,
    Return,
    Running,
    Throw,
    ThrowTo,
    Var,
    hint_of,
)


def fail(at: Focus) -> Effect | None:
    """L[op(l1, …, ln)]  →  νx,y.(L[throw x] | x = Failure y | y = s)

    The operator has no value on the literals l1, …, ln, and s says why.
    """
    match at.redex:
        case Prim(operator, operands):
            literals = [e.value for e in operands if isinstance(e, Lit)]
            if len(literals) == len(operands) and not compute(operator, literals):
                x, y, s = at.fresh("failure"), at.fresh("why"), Lit(failure(operator, literals))
                beside = {x: Binding(Con(FAILURE.name, (Var(y),))), y: Binding(s)}
                return at.plug(Throw(Var(x), place=at.place), beside)


def throw(at: Focus) -> Effect | None:
    """L[throw e]  →  L with e raised in its thread

    To raise e in y ⇐ M[catching M′[…] h], where M′ has no `catching`, is to leave
    y ⇐ M[masking (h e) l], with l the level of M but at least 1. With no handler the thread ends
    as y = throw e, and main stays at throw e. No binding changes, so a thunk that threw throws
    again, and one that was interrupted can be resumed.
    """
    match at.redex:
        case Throw() as thrown if not (at.is_main and at.action and at.context is None):
            if writes := raised(at, thrown):
                return Effect(writes)


def catch(at: Focus) -> Effect | None:
    """y ⇐ M[catch e h]  →  y ⇐ M[catching e h]"""
    match at.action:
        case Catch(e, h):
            return at.plug(Catching(e, h, place=at.place))


def mask(at: Focus) -> Effect | None:
    """y ⇐ M[masked e]  →  y ⇐ M[masking e 1]

    Likewise `unmasked` gives level 0, and `uninterruptible` 2. Masks directly around the new one
    are dropped where no throw could tell, so that a loop through masks has finitely many states.
    """
    match at.action:
        case Mask() as e:
            return Effect({at.thread: _masking(at, at.context, e.parts()[0], e.level)})


def leave(at: Focus) -> Effect | None:
    """y ⇐ M[g (return e) …]  →  y ⇐ M[return e]

    g is a guard. With `running … t`, t id y becomes t id −.
    """
    match at.action:
        case Catching(Return() as result) | Masking(Return() as result):
            return at.plug(result)
        case Running(Return() as result, Var(t)) if at.mvar(t):
            return at.plug(result, {t: Identity(None)})


def level(at: Focus) -> Effect | None:
    """y ⇐ M[maskLevel]  →  νz.(y ⇐ M[return z] | z = l)

    l is the level of M.
    """
    match at.action:
        case MaskLevel():
            z = at.fresh("level")
            return at.plug(Return(Var(z)), {z: Binding(Lit(at.level))})


def forkio(at: Focus) -> Effect | None:
    """y ⇐ M[forkIO e]  →  νt,z.(y ⇐ M[return t] | z ⇐ running (masking e l) t | t id z)

    l is the level of M. At level 0 there is no `masking`.
    """
    match at.action:
        case ForkIO(e):
            z, t, inherited = at.fresh(hint_of(at.redex, "thread")), at.fresh("tid"), at.level
            child = Running(Masking(e, Lit(inherited)) if inherited else e, Var(t))
            return at.plug(Return(Var(t)), {z: Thread(child), t: Identity(Var(z))})


def myid(at: Focus) -> Effect | None:
    """y ⇐ running M[myThreadId] t  →  y ⇐ running M[return t] t

    A thread that has no ThreadId yet, as main and futures have not, gets a fresh t with t id y.
    """
    match at.action:
        case MyThreadId() if t := at.identity:
            return at.plug(Return(Var(t)))
        case MyThreadId():
            t = at.fresh("tid")
            named = Running(plug(at.context, Return(Var(t))), Var(t))
            return Effect({at.thread: Thread(named, at.is_main), t: Identity(Var(at.thread))})


def throwto(at: Focus) -> Effect | None:
    """y ⇐ M[throwTo t e] | t id z | z ⇐ e′  →  y ⇐ M[return ()] | z ⇐ e′ with e raised in it

    z is interruptible: it is at level 0, or at level 1 and blocked. If t id −, nothing is raised.
    If z is y, e is raised at any level.
    """
    match at.action:
        case ThrowTo(Var(t), e):
            thrown = Throw(e, place=at.place)
            if t == at.identity:
                return Effect(writes) if (writes := raised(at, thrown)) else None
            if at.is_empty(t):
                return at.plug(Return(UNIT))
            if (z := at.owner_of(t)) and is_interruptible(z):
                return at.plug(Return(UNIT), raised(z, thrown))


def raised(at: Focus, thrown: Throw) -> Writes | None:
    """What raising the exception in the thread changes."""
    # A guard whose action has returned is the redex, and is still in force.
    guards = [(at.redex, at.context), *[(frame.node, frame.outer) for frame in frames(at.M)]]
    for guard, M in guards:
        if isinstance(guard, Catching):
            handling = App(guard.handler, thrown.exception, place=guard.place)
            return {at.thread: _masking(at, M, handling, max(level_in(M), MASKED))}
    ended = {at.thread: Thread(thrown, is_main=True) if at.is_main else Binding(thrown)}
    if t := at.identity:
        return {**ended, t: Identity(None)} if at.mvar(t) else None
    return ended


def is_interruptible(at: Focus) -> bool:
    return at.level == UNMASKED or (at.level == MASKED and _is_blocked(at))


def _is_blocked(at: Focus) -> bool:
    """It waits for an MVar, or to throw. Waiting for a thunk or a future does not count."""
    match at.action:
        case ThrowTo(Var(t)):
            return t != at.identity and not at.is_empty(t)
        case Atomically(e):
            run = in_isolation(at, e)
            return run is not None and _is_blocked(run.end)
        case Action() as e if e.primitive and e.primitive.mvar is not None:
            return not at.has_step()
    return False


def _masking(at: Focus, M: Context | None, e: Expr, level: int) -> Thread:
    """y ⇐ M[masking e level]"""
    while M and isinstance(M.node, Masking) and (level_of(M.node) or not level):
        M = M.outer
    return Thread(Masking(e, Lit(level), place=at.place), at.is_main, context=M)


EXCEPTION_RULES: Rules = Table(
    fail=fail,
    throw=throw,
    catch=catch,
    mask=mask,
    leave=leave,
    level=level,
    forkio=forkio,
    myid=myid,
    throwto=throwto,
)
