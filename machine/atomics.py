"""Looking at MVars without waiting, and transactions, on the machine (an extension)."""

from calculus.machinery.isolation import in_isolation
from calculus.machinery.store import Effect, Writes
from calculus.machinery.table import Table
from calculus.processes import Binding, MVar
from calculus.terms import (
    FALSE,
    TRUE,
    Atomically,
    Con,
    Expr,
    Return,
    SameMVar,
    Throw,
    ThrowTo,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
    Var,
)
from machine.state import Frame, Stack, State, frame
from machine.transitions import Rules


@frame("tryTake", of=TryTakeMVar)
class TryTakeFrame(Frame):
    """#tryTake"""


@frame("tryPut", of=TryPutMVar)
class TryPutFrame(Frame):
    """#tryPut(y)"""

    content: Expr


@frame("tryRead", of=TryReadMVar)
class TryReadFrame(Frame):
    """#tryRead"""


@frame("throwTo", of=ThrowTo)
class ThrowToFrame(Frame):
    """#throwTo(y)"""

    exception: Expr


OPERAND_FRAMES: dict[type[Expr], type[Frame]] = {
    TryTakeMVar: TryTakeFrame,
    TryPutMVar: TryPutFrame,
    TryReadMVar: TryReadFrame,
    ThrowTo: ThrowToFrame,
}


def pushOperand(s: State) -> Effect | None:
    """(H, M, p x y…, [], I)  →  (H, M, x, [], #p(y…):I)

    p is tryTakeMVar, tryPutMVar, tryReadMVar or throwTo.
    """
    if not s.stack and (entry := OPERAND_FRAMES.get(type(s.control))):
        x, *ys = s.control.parts()
        return s.to_io(x, (entry(*ys, place=s.place), s.io_stack))


def tryTakeMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m y}, x, [], #tryTake:I)  →  (H ∪ {z ↦ Just y}, M ∪ {x m −}, return z, [], I)

    With x m −, z ↦ Nothing.
    """
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (TryTakeFrame(), IO) if y := s.content(x):
            return _returning(s, Con("Just", (y,)), IO, {x: MVar(None)})
        case (), Var(x), (TryTakeFrame(), IO) if s.is_empty(x):
            return _returning(s, Con("Nothing"), IO, {})


def tryPutMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m −}, x, [], #tryPut(y):I)  →  (H ∪ {z ↦ True}, M ∪ {x m y}, return z, [], I)

    If x is full it stays as it is, and z ↦ False.
    """
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (TryPutFrame(y), IO) if s.is_empty(x):
            return _returning(s, TRUE, IO, {x: MVar(y)})
        case (), Var(x), (TryPutFrame(), IO) if s.content(x):
            return _returning(s, FALSE, IO, {})


def tryReadMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m y}, x, [], #tryRead:I)  →  (H ∪ {z ↦ Just y}, M ∪ {x m y}, return z, [], I)

    With x m −, z ↦ Nothing.
    """
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (TryReadFrame(), IO) if s.mvar(x):
            y = s.content(x)
            return _returning(s, Con("Just", (y,)) if y else Con("Nothing"), IO, {})


@frame("left", of=SameMVar)
class LeftFrame(Frame):
    """#left(e)"""

    right: Expr


@frame("right", of=SameMVar)
class RightFrame(Frame):
    """#right(x)"""

    left: Expr


def pushSame(s: State) -> Effect | None:
    """(H, sameMVar e1 e2, S)  →  (H, e1, #left(e2):S)"""
    match s.control:
        case SameMVar(e1, e2):
            return s.to(e1, (LeftFrame(e2, place=s.place), s.stack))


def nextSame(s: State) -> Effect | None:
    """(H, x, #left(e):S)  →  (H, e, #right(x):S)

    x is an MVar.
    """
    match s.control, s.stack:
        case Var(x), (LeftFrame(e) as top, S) if s.store.is_mvar(x):
            return s.to(e, (RightFrame(s.control, place=top.place), S))


def takeSame(s: State) -> Effect | None:
    """(H, y, #right(x):S)  →  (H, True, S)

    y is the MVar x. If it is another, the result is False.
    """
    match s.control, s.stack:
        case Var(y), (RightFrame(Var(x)), S) if s.store.is_mvar(y):
            return s.to(TRUE if x == y else FALSE, S)


def atomically(s: State) -> Effect | None:
    """(H, M, atomically x, [], I)  →  (H′, M′, return y, [], I)

    (H, M, x, [], []) →* (H′, M′, return y, [], []), while no other thread steps. If that run ends
    in throw y, so does the step, and M′ has the MVars as they were. A run that blocks or loops
    gives no step, and nor does one that prints, forks, or has to do with a ThreadId.
    """
    match s.stack, s.control:
        case (), Atomically(x) if run := in_isolation(s, x):
            match run.end.control, run.end.stack, run.end.io_stack:
                case Return() as result, (), ():
                    return s.to_io(result, s.io_stack, run.writes)
                case Throw() as thrown, (), ():
                    return s.to_io(thrown, s.io_stack, run.undone)


def _returning(s: State, v: Expr, IO: Stack, beside: Writes) -> Effect:
    z = s.fresh("z")
    return s.to_io(Return(Var(z)), IO, {**beside, z: Binding(v)})


ATOMIC_RULES: Rules = Table(
    pushOperand=pushOperand,
    tryTakeMVar=tryTakeMVar,
    tryPutMVar=tryPutMVar,
    tryReadMVar=tryReadMVar,
    pushSame=pushSame,
    nextSame=nextSame,
    takeSame=takeSame,
    atomically=atomically,
)

STANDS_FOR = {
    "tryTakeMVar": ("trytake",),
    "tryPutMVar": ("tryput",),
    "tryReadMVar": ("tryread",),
    "takeSame": ("same",),
    "atomically": ("atomic",),
}
