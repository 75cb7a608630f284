"""IOM1: M1 with MVars and a stack for monadic actions (Fig. 3b).

Each rule is given a state (H, M, e, S, I), and needs S = []. IO stands for the paper's I.
"""

from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.processes import MVar
from calculus.terms import UNIT, App, Bind, NewMVar, PutMVar, Return, TakeMVar, Var, hint_of
from machine.atomics import ATOMIC_RULES
from machine.exceptions import EXCEPTION_RULES
from machine.extensions import IO_EXTENSION_RULES
from machine.m1 import M1
from machine.state import BindFrame, PutFrame, State, TakeFrame, Thread
from machine.transitions import Machine, Rules


def newMVar(s: State) -> Effect | None:
    """(H, M, newMVar x, [], I)  →  (H, M ∪ {y m x}, return y, [], I)

    y is fresh.
    """
    match s.stack, s.control:
        case (), NewMVar(x):
            y = s.fresh(hint_of(s.control, "mvar"))
            return s.to_io(Return(Var(y)), s.io_stack, {y: MVar(x)})


def takeMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m y}, x, [], #take:I)  →  (H, M ∪ {x m −}, return y, [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (TakeFrame(), IO) if y := s.content(x):
            return s.to_io(Return(y), IO, {x: MVar(None)})


def putMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m −}, x, [], #put(y):I)  →  (H, M ∪ {x m y}, return (), [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (PutFrame(y), IO) if s.is_empty(x):
            return s.to_io(Return(UNIT), IO, {x: MVar(y)})


def pushTake(s: State) -> Effect | None:
    """(H, M, takeMVar x, [], I)  →  (H, M, x, [], #take:I)"""
    match s.stack, s.control:
        case (), TakeMVar(x):
            return s.to_io(x, (TakeFrame(place=s.place), s.io_stack))


def pushPut(s: State) -> Effect | None:
    """(H, M, putMVar x y, [], I)  →  (H, M, x, [], #put(y):I)"""
    match s.stack, s.control:
        case (), PutMVar(x, y):
            return s.to_io(x, (PutFrame(y, place=s.place), s.io_stack))


def pushBind(s: State) -> Effect | None:
    """(H, M, x >>= y, [], I)  →  (H, M, x, [], #>>=(y):I)"""
    match s.stack, s.control:
        case (), Bind(x, y):
            return s.to_io(x, (BindFrame(y), s.io_stack))


def lunit(s: State) -> Effect | None:
    """(H, M, return x, [], #>>=(y):I)  →  (H, M, y x, [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Return(x), (BindFrame(y), IO):
            return s.to_io(App(y, x), IO)


def is_final(thread: Thread) -> bool:
    """(H, M, return x, [], [])"""
    return isinstance(thread.control, Return) and not thread.stack and not thread.io_stack


PAPER_RULES: Rules = Table(
    newMVar=newMVar,
    takeMVar=takeMVar,
    putMVar=putMVar,
    pushTake=pushTake,
    pushPut=pushPut,
    pushBind=pushBind,
    lunit=lunit,
)

_RULES = M1.rules.adding(**PAPER_RULES, **IO_EXTENSION_RULES)

IOM1 = Machine(_RULES.extended(**EXCEPTION_RULES, **ATOMIC_RULES), is_final)
