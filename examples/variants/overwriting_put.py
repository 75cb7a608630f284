"""A put that never waits, on both sides. They still agree, and only a baseline sees the change."""

import calculus
import machine
from calculus import UNIT, MVar, PutMVar, Return, Var
from chfcheck import Variant


def pmvar(at):
    """y ⇐ M[putMVar x e] | x m _  →  y ⇐ M[return ()] | x m e"""
    match at.action:
        case PutMVar(Var(x), e) if at.mvar(x):
            return at.plug(Return(UNIT), {x: MVar(e)})


def putMVar(s):
    """(H, M ∪ {x m _}, x, [], #put(y):I)  →  (H, M ∪ {x m y}, return (), [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (machine.PutFrame(y), IO) if s.mvar(x):
            return s.to_io(Return(UNIT), IO, {x: MVar(y)})


VARIANT = Variant(
    calculus=calculus.RULES.replacing(pmvar=pmvar),
    machine=machine.RULES.replacing(putMVar=putMVar),
)
