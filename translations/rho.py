"""ρ, which turns a machine state into a process by folding its stacks back (Definition 4.4).

A case is given the top frame, the expression so far, and the components of the process being
built. It returns the expression with the frame around it, or None if it does not apply.
"""

from collections.abc import Callable

from calculus.machinery.table import Table
from calculus.processes import Binding, Component, Components, Process, Thread
from calculus.terms import App, Bind, Case, Expr, Prim, PutMVar, PutStr, ReadMVar, Seq, TakeMVar
from machine import state
from machine.extensions import OutputFrame, ReadFrame
from machine.state import (
    AppFrame,
    BindFrame,
    CaseFrame,
    Frame,
    HeapFrame,
    OpFrame,
    PutFrame,
    SeqFrame,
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


Cases = Table[Callable[[Frame, Expr, Beside], Expr | None]]

PAPER_CASES: Cases = Table(app=app, seq=seq, heap=heap, case=case, bind=bind, take=take, put=put)

RHO = PAPER_CASES.adding(read=read, output=output, op=op)


def unload(machine_state: Components, cases: Cases = RHO) -> Process:
    """ρ(H, M, T). As in the paper, no name is restricted. A frame that has no case is skipped."""
    components = dict(machine_state)
    folds = list(cases.values())
    for name, thread in machine_state.items():
        if isinstance(thread, state.Thread):
            e = thread.control
            for top in (*entries(thread.stack), *entries(thread.io_stack)):
                for fold in folds:
                    if folded := fold(top, e, components):
                        e = folded
                        break
            components[name] = Thread(e, thread.is_main)
    return Process(components)
