"""CIOM1: IOM1 with many threads, any one of which may step (Fig. 3c)."""

from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.processes import Binding
from calculus.terms import Future, Return, Var, hint_of
from machine.exceptions import THREAD_RULES
from machine.iom1 import IOM1
from machine.state import State, Thread
from machine.transitions import Machine, Rules


def unIO(s: State) -> Effect | None:
    """(H, M, T ∪ {(x, return y, [], [])})  →  (H ∪ {x ↦ y}, M, T)

    x is not the main thread.
    """
    match s.stack, s.control, s.io_stack:
        case (), Return(y), () if not s.is_main:
            return Effect({s.thread: Binding(y)})


def fork(s: State) -> Effect | None:
    """(H, M, T ∪ {(x, future y, [], I)})  →  (H, M, T ∪ {(x, return z, [], I), (z, y, [], [])})

    z is fresh.
    """
    match s.stack, s.control:
        case (), Future(y):
            z = s.fresh(hint_of(s.control, "thread"))
            return s.to_io(Return(Var(z)), s.io_stack, {z: Thread(y)})


PAPER_RULES: Rules = Table(unIO=unIO, fork=fork)

CIOM1 = Machine(IOM1.rules.adding(**PAPER_RULES).extended(**THREAD_RULES), IOM1.final)
