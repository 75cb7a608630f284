"""For a look ahead: every way in which a thread could go on, once it has a value that it awaits.

These are no steps of either semantics, and never reach a state. They only widen what a thread is
taken to be capable of.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer
from calculus.machinery.store import Store, Writes
from calculus.terms import Alt, Case, Con, Expr, Lit, Prim, Seq, Var
from chfcheck.languages.chf.behaviour import prints
from machine.state import CaseFrame, OpFrame, SeqFrame, Thread

_ANY_TEXT = Lit("")
"""Serves wherever it only matters that there is a value."""

Unknown = Callable[[], Var]
"""Makes a new opaque name."""


def guesses(store: Store, thread: str, unknown: Unknown) -> list[Writes]:
    """None are made where the value is a function or an action, which could do anything."""
    root = store.components[thread]
    if isinstance(root, Thread):
        return [{thread: guess} for guess in _on_the_machine(root, unknown)]
    at = Decomposer(store, CONTEXTS).focus(thread)
    match at.context and at.context.node:
        case Case(_, alternatives):
            return [at.plug(value).writes for value in _matching(alternatives, unknown)]
        case Expr() as node if isinstance(node, Seq) or prints(node):
            return [at.plug(_ANY_TEXT).writes]
        case Prim() if at.context:
            return [{at.owner: at.component.holding(at.context.outer, unknown())}]
    return []


def _on_the_machine(thread: Thread, unknown: Unknown) -> list[Thread]:
    match thread.stack or thread.io_stack:
        case CaseFrame(alternatives), _:
            return [replace(thread, control=value) for value in _matching(alternatives, unknown)]
        case top, _ if isinstance(top, SeqFrame) or prints(top):
            return [replace(thread, control=_ANY_TEXT)]
        case OpFrame(), rest:
            return [replace(thread, control=unknown(), stack=rest)]
    return []


def _matching(alternatives: Iterable[Alt], unknown: Unknown) -> list[Expr]:
    return [Con(alt.constructor, tuple([unknown() for _ in alt.variables])) for alt in alternatives]
