"""Seeing that a thread awaits a number only to add a literal to it, as in `put $! n + 1`.

Like a guess, this is for a look ahead, and is no step of either semantics.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer
from calculus.machinery.store import Store
from calculus.processes import Binding, Component
from calculus.terms import Expr, Lit, Prim, Seq, Var
from machine.state import HeapFrame, OpFrame, SeqFrame, Thread

_TYPES = {"+": "Integer", "-": "Integer", "plus64": "Int", "minus64": "Int"}


class Sum(NamedTuple):
    """seq x e, where x = n + operand and n is awaited."""

    operator: str
    operand: Expr
    name: str
    after: Component
    """The thread, at e."""

    @property
    def type(self) -> str:
        """All sums of one type commute."""
        return _TYPES[self.operator]


def forced_sum(store: Store, thread: str) -> Sum | None:
    root = store.components[thread]
    found = _on_the_machine(root) if isinstance(root, Thread) else _in_the_calculus(store, thread)
    if found is None or found.operator not in _TYPES:
        return None
    operand = found.operand
    if isinstance(operand, Var) and isinstance(bound := store.lookup(operand.name), Binding):
        operand = bound.expr
    return found if isinstance(operand, Lit) else None


def _on_the_machine(thread: Thread) -> Sum | None:
    match thread.stack:
        case OpFrame(operator, (), (operand,)), (HeapFrame(Var(x)), (SeqFrame(e), rest)):
            return Sum(operator, operand, x, replace(thread, control=e, stack=rest))
    return None


def _in_the_calculus(store: Store, thread: str) -> Sum | None:
    inner = Decomposer(store, CONTEXTS).focus(thread)
    outer = Decomposer(Store({thread: store.components[thread]}, store.names), CONTEXTS).focus(
        thread
    )
    if not inner.context or inner.context.outer or inner.context.hole or not outer.context:
        return None
    match inner.context.node, outer.context.node, outer.redex:
        case Prim(operator, (_, operand)), Seq(_, e), Var(x) if x == inner.owner:
            return Sum(operator, operand, x, outer.component.holding(outer.context.outer, e))
    return None
