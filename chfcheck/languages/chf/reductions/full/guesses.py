"""For a look ahead: every way in which a thread could go on, once it has a value that it awaits.

These are no steps of either semantics, and never reach a state. They only widen what a thread is
taken to be capable of.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.nodes import Node
from calculus.machinery.store import Writes
from calculus.processes import Binding, Component, MVar
from calculus.terms import Action, Alt, Case, Con, Expr, Lam, Lit, Prim, Return, Seq, Throw, Var
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.chf.reductions.full.closures import Sort, reaching
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from machine.state import (
    BindFrame,
    CaseFrame,
    CatchFrame,
    HeapFrame,
    MaskFrame,
    OpFrame,
    SeqFrame,
    Thread,
    entries,
)

_ANY_TEXT = Lit("")
"""Serves wherever it only matters that there is a value."""

Unknown = Callable[[], Var]
"""Makes a new opaque name."""


def guesses(store: Workspace, thread: str, unknown: Unknown, throws: bool) -> list[Writes]:
    """None are made where the value is a function that is given a name: it could do anything."""
    root, is_idle = store.components[thread], _without_names(store)
    if isinstance(root, Thread):
        if skipped := _skip_frames(root, thread, unknown, is_idle):
            return [skipped]
        found = _on_the_machine(root, unknown, throws)
        found += [replace(root, control=Throw(unknown()))] if found and throws else []
        return [{thread: guess} for guess in found]
    at = Decomposer(store, CONTEXTS).focus(thread)
    if skipped := _skip_context(at, unknown, is_idle):
        return [skipped]
    writes = _in_the_calculus(at, unknown, throws)
    return writes + ([at.plug(Throw(unknown())).writes] if writes and throws else [])


def piles(store: Workspace, unknown_data: Container[int]) -> list[str]:
    """Thunks and data that are built on others of unknown values, and hold no name."""
    own = {x: c for x, c in store.components.items() if x not in store.constants}
    unknown = [x for x, sort in store.sorts.items() if sort is Sort.OPAQUE]
    unknown += [x for x, number in store.parameters.items() if number in unknown_data]
    vague, is_idle = reaching(own, unknown), _without_names(store)
    layers = {
        x: c
        for x, c in own.items()
        if x in vague and isinstance(c, Binding) and not c.context
        if not isinstance(c.inner, Lam | Action) and is_idle(c)
    }
    return [x for x, c in layers.items() if not layers.keys().isdisjoint(c.free())]


def _without_names(store: Workspace) -> Callable[[Node], bool]:
    """Whether a term reaches no MVar and no future, but for unknown ones."""
    own = {x: c for x, c in store.components.items() if x not in store.constants}
    names = [x for x, sort in store.sorts.items() if sort is not Sort.OPAQUE]
    names += [x for x, component in own.items() if isinstance(component, MVar)]
    # A thunk that the machine is evaluating may come to be anything that its thread holds.
    names += [
        frame.variable.name
        for thread in own.values()
        if isinstance(thread, Thread)
        for frame in entries(thread.stack)
        if isinstance(frame, HeapFrame)
    ]
    holding = reaching(own, names)
    return lambda node: holding.isdisjoint(node.free())


def _skip_context(at: Focus, unknown: Unknown, is_idle: Callable[[Node], bool]) -> Writes:
    """Pure work that has no name can only give one more unknown value, so it is not unfolded."""
    context = at.context
    while context and not context.monadic and not isinstance(context.node, Action):
        if not is_idle(context.blank()):
            break
        context = context.outer
    if context is at.context:
        return {}
    return {at.owner: at.component.holding(context, unknown())}


def _skip_frames(
    thread: Thread, name: str, unknown: Unknown, is_idle: Callable[[Node], bool]
) -> Writes:
    stack, writes = thread.stack, dict[str, Component]()
    while stack and (isinstance(stack[0], HeapFrame) or is_idle(stack[0])):
        top, stack = stack
        if isinstance(top, HeapFrame):
            writes[top.variable.name] = Binding(unknown())
    if stack is thread.stack:
        return {}
    return writes | {name: replace(thread, control=unknown(), stack=stack)}


def _in_the_calculus(at: Focus, unknown: Unknown, throws: bool) -> list[Writes]:
    if at.action is not None:
        return [at.plug(Return(unknown())).writes]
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
        case () | (BindFrame() | CatchFrame() | MaskFrame(), _):
            return [replace(thread, control=Return(unknown()))]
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
