"""For a look ahead: every way in which a thread could go on, once it has a value that it awaits.

These are no steps of either semantics, and never reach a state. They only widen what a thread is
taken to be capable of.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.store import Store, Writes
from calculus.terms import Alt, Case, Con, Expr, Lit, Prim, Seq, Throw, Var
from chfcheck.languages.chf.behaviour import prints
from machine.state import CaseFrame, OpFrame, SeqFrame, Thread

_ANY_TEXT = Lit("")
"""Serves wherever it only matters that there is a value."""

Unknown = Callable[[], Var]
"""Makes a new opaque name."""


def guesses(store: Store, thread: str, unknown: Unknown, throws: bool) -> list[Writes]:
    """None are made where the value is a function or an action, which could do anything."""
    root = store.components[thread]
    if isinstance(root, Thread):
        found = _on_the_machine(root, unknown, throws)
        found += [replace(root, control=Throw(unknown()))] if found and throws else []
        return [{thread: guess} for guess in found]
    at = Decomposer(store, CONTEXTS).focus(thread)
    writes = _in_the_calculus(at, unknown, throws)
    return writes + ([at.plug(Throw(unknown())).writes] if writes and throws else [])


def _in_the_calculus(at: Focus, unknown: Unknown, throws: bool) -> list[Writes]:
    match at.context and at.context.node:
        case Case(_, alternatives):
            return [at.plug(value).writes for value in _matching(alternatives, unknown)]
        case Expr() as node if isinstance(node, Seq) or prints(node):
            return [at.plug(_ANY_TEXT).writes]
        case Prim(_, operands) if at.context:
            result = _after(operands[at.context.hole + 1 :], unknown, throws)
            return [{at.owner: at.component.holding(at.context.outer, result)}]
    return []


def _on_the_machine(thread: Thread, unknown: Unknown, throws: bool) -> list[Thread]:
    match thread.stack or thread.io_stack:
        case CaseFrame(alternatives), _:
            return [replace(thread, control=value) for value in _matching(alternatives, unknown)]
        case top, _ if isinstance(top, SeqFrame) or prints(top):
            return [replace(thread, control=_ANY_TEXT)]
        case OpFrame(_, _, waiting), rest:
            return [replace(thread, control=_after(waiting, unknown, throws), stack=rest)]
    return []


def _after(operands: Sequence[Expr], unknown: Unknown, throws: bool) -> Expr:
    """The result of an operator. What its later operands throw may carry a name to a handler."""
    result: Expr = unknown()
    for operand in reversed(operands if throws else ()):
        result = Seq(operand, result)
    return result


def _matching(alternatives: Iterable[Alt], unknown: Unknown) -> list[Expr]:
    return [Con(alt.constructor, tuple([unknown() for _ in alt.variables])) for alt in alternatives]
