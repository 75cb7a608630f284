"""ρ, which turns a machine state into a process by folding its stacks back (Definition 4.4).

A case is given the top frame, the expression so far, and the components of the process being
built. It returns the expression with the frame around it, or None if it does not apply.
"""

from collections.abc import Callable, Iterable

from calculus.machinery.table import Table
from calculus.processes import Binding, Component, Components, Process, Thread
from calculus.terms import (
    App,
    Bind,
    Case,
    Expr,
    Prim,
    PutMVar,
    PutStr,
    ReadMVar,
    SameMVar,
    Seq,
    TakeMVar,
)
from machine import state
from machine.atomics import OPERAND_FRAMES, LeftFrame, RightFrame
from machine.extensions import OutputFrame, ReadFrame
from machine.state import (
    AppFrame,
    BindFrame,
    CaseFrame,
    CatchFrame,
    Frame,
    HeapFrame,
    IdFrame,
    MaskFrame,
    OpFrame,
    PutFrame,
    SeqFrame,
    Suspended,
    TakeFrame,
    entries,
)

Beside = dict[str, Component]


def app(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #app(x):S, I) = ρ(y, e x, S, I)"""
    if isinstance(top, AppFrame):
        return App(e, top.argument)


def seq(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #seq(x):S, I) = ρ(y, seq e x, S, I)"""
    if isinstance(top, SeqFrame):
        return Seq(e, top.second)


def heap(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #heap(x):S, I) = x = e | ρ(y, x, S, I)"""
    if isinstance(top, HeapFrame):
        beside[top.variable.name] = Binding(e)
        return top.variable


def case(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #case(alts):S, I) = ρ(y, case e of alts, S, I)"""
    if isinstance(top, CaseFrame):
        return Case(e, top.alternatives)


def bind(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #>>=(x):I) = ρ(y, e >>= x, [], I)"""
    if isinstance(top, BindFrame):
        return Bind(e, top.continuation)


def take(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #take:I) = ρ(y, takeMVar e, [], I)"""
    if isinstance(top, TakeFrame):
        return TakeMVar(e, place=top.place)


def put(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #put(x):I) = ρ(y, putMVar e x, [], I)"""
    if isinstance(top, PutFrame):
        return PutMVar(e, top.content, place=top.place)


# Extensions


def read(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #read:I) = ρ(y, readMVar e, [], I)"""
    if isinstance(top, ReadFrame):
        return ReadMVar(e, place=top.place)


def output(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #output:I) = ρ(y, putStr e, [], I)"""
    if isinstance(top, OutputFrame):
        return PutStr(e, place=top.place)


def op(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #op(l1, …, lk, [], …):S, I) = ρ(y, op(l1, …, lk, e, …), S, I)"""
    if isinstance(top, OpFrame):
        return Prim(top.operator, (*top.evaluated, e, *top.waiting), place=top.place)


def guard(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #catch(h):I) = ρ(y, catching e h, [], I)

    Likewise #mask(l) gives masking e l, and #id(t) gives running e t.
    """
    if isinstance(top, CatchFrame | MaskFrame | IdFrame) and top.primitive:
        return top.primitive.form(e, *top.parts(), place=top.place)


def operand(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, [], #p(x…):I) = ρ(y, p e x…, [], I)

    p is throwTo, tryTakeMVar, tryPutMVar or tryReadMVar.
    """
    if type(top) in OPERAND_FRAMES.values() and top.primitive:
        return top.primitive.form(e, *top.parts(), place=top.place)


def same(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """ρ(y, e, #left(e2):S, I) = ρ(y, sameMVar e e2, S, I)

    Likewise #right(x) gives sameMVar x e.
    """
    match top:
        case LeftFrame(right):
            return SameMVar(e, right, place=top.place)
        case RightFrame(left):
            return SameMVar(left, e, place=top.place)


Cases = Table[Callable[[Frame, Expr, Beside], Expr | None]]

PAPER_CASES: Cases = Table(app=app, seq=seq, heap=heap, case=case, bind=bind, take=take, put=put)

RHO = PAPER_CASES.adding(read=read, output=output, op=op).extended(
    guard=guard, operand=operand, same=same
)


def unload(machine_state: Components, cases: Cases = RHO) -> Process:
    """ρ(H, M, T). As in the paper, no name is restricted. A frame that has no case is skipped."""
    components = dict(machine_state)
    folds = list(cases.values())

    def folded(e: Expr, frames: Iterable[Frame]) -> Expr:
        if isinstance(e, Suspended):
            e = folded(e.control, e.frames)
        for top in frames:
            e = next(filter(None, (fold(top, e, components) for fold in folds)), e)
        return e

    for name, component in machine_state.items():
        if isinstance(component, state.Thread):
            frames = *entries(component.stack), *entries(component.io_stack)
            components[name] = Thread(folded(component.control, frames), component.is_main)
        elif isinstance(component, Binding) and isinstance(component.inner, Suspended):
            components[name] = Binding(folded(component.inner, ()))
    return Process(components)
