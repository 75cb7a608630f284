"""Seeing that a thread awaits a number only to add another to it, as in `put $! n + 1`.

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
_COMMUTATIVE = {"+", "plus64"}
_TOTAL = {*_TYPES, "*", "times64"}
_DEEPEST_OPERAND = 6


class Sum(NamedTuple):
    """seq x e, where x = n + operand and n is awaited."""

    operator: str
    operand: Expr
    is_reversed: bool
    """Whether it is x = operand + n."""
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
    if found is None or found.operator not in (_COMMUTATIVE if found.is_reversed else _TYPES):
        return None
    return found if _is_a_number(store, found.operand, _DEEPEST_OPERAND) else None


def _is_a_number(store: Store, e: Expr, depth: int) -> bool:
    """Whether e is sure to give an integer, and needs nothing that is awaited."""
    match e:
        case Var(x) if depth and isinstance(bound := store.lookup(x), Binding):
            return not bound.context and _is_a_number(store, bound.inner, depth - 1)
        case Prim(operator, operands) if depth and operator in _TOTAL:
            return all(_is_a_number(store, operand, depth - 1) for operand in operands)
    return isinstance(e, Lit) and type(e.value) is int


def _on_the_machine(thread: Thread) -> Sum | None:
    match thread.stack:
        case OpFrame(op, left, right), (HeapFrame(Var(x)), (SeqFrame(e), S)) if left or right:
            return Sum(op, (*left, *right)[0], bool(left), x, replace(thread, control=e, stack=S))
    return None


def _in_the_calculus(store: Store, thread: str) -> Sum | None:
    inner = Decomposer(store, CONTEXTS).focus(thread)
    alone = Store({thread: store.components[thread]}, store.names)
    outer = Decomposer(alone, CONTEXTS).focus(thread)
    if not inner.context or inner.context.outer or not outer.context:
        return None
    match inner.context.node, outer.context.node, outer.redex:
        case Prim(op, (left, right)), Seq(_, e), Var(x) if x == inner.owner:
            after = outer.component.holding(outer.context.outer, e)
            is_reversed = bool(inner.context.hole)
            return Sum(op, left if is_reversed else right, is_reversed, x, after)
    return None
