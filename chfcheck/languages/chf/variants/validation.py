"""What each kind of function in a variant may return. Each check says what is wrong, or None."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from calculus import processes
from calculus.machinery.nodes import Node
from calculus.machinery.store import Effect
from calculus.processes import Actor, Binding, Component, Evaluable, MVar
from calculus.terms import Alt, Case, Con, Expr, Lit, Var
from machine import state

# A rule builds a few nodes around parts that it was given, so its mistakes are near the top.
_NODES_INSPECTED = 32


def calculus_fault(effect: Any, at: Any) -> str | None:
    return _effect_fault(effect, processes.Thread, "at.plug(e)")


def machine_fault(effect: Any, s: Any) -> str | None:
    return _effect_fault(effect, state.Thread, "s.to(e, S)")


def context_fault(hole: Any, e: Expr) -> str | None:
    parts = e.parts()
    if type(hole) is int and 0 <= hole < len(parts) and isinstance(parts[hole], Expr):
        return None
    return f"it must give None or the number of an expression among the parts of {type(e).__name__}"


def sigma_fault(image: Any, node: Node) -> str | None:
    kind = next(kind for kind in (Expr, Component, Node) if isinstance(node, kind))
    return _syntax_fault(image, kind)


def rho_fault(folded: Any, top: Any) -> str | None:
    return _syntax_fault(folded, Expr)


def _effect_fault(effect: Any, thread: type[Actor], example: str) -> str | None:
    if not isinstance(effect, Effect) or not isinstance(effect.writes, Mapping):
        return f"a rule must return None or an Effect, such as {example}"
    if not isinstance(effect.output, str):
        return "its output is not a string"
    for name, component in effect.writes.items():
        if not isinstance(name, str):
            return f"it writes to a {type(name).__name__}, which is not a name"
        if component is not None and not isinstance(component, Binding | MVar | thread):
            return f"what it writes to {name} is no Binding, MVar or {thread.__module__}.Thread"
        if component is not None and (fault := _component_fault(component)):
            return fault
    return None


def _component_fault(component: Component) -> str | None:
    if isinstance(component, state.Thread):
        stacks = component.stack, component.io_stack
        faults = [_syntax_fault(component.control, Expr), *map(_stack_fault, stacks)]
        return next(filter(None, faults), None)
    if isinstance(component, Evaluable):
        return _syntax_fault(component.inner, Expr)
    return _syntax_fault(component, MVar)


def _stack_fault(stack: Any) -> str | None:
    for _ in range(3):
        if not isinstance(stack, tuple) or len(stack) not in (0, 2):
            return "a stack must be () or a pair (frame, stack)"
        if not stack:
            break
        if fault := _syntax_fault(stack[0], state.Frame):
            return fault
        stack = stack[1]
    return None


def _syntax_fault(root: Any, kind: type[Node]) -> str | None:
    pending: list[tuple[Any, type[Node]]] = [(root, kind)]
    for node, kind in pending:
        if not isinstance(node, kind):
            hint = "; a name x is written `Var(x)`" * isinstance(node, str)
            return f"it has {type(node).__name__} where {kind.__name__} is needed{hint}"
        try:
            names = [node.name] if isinstance(node, Var | Con) else node.binders()
            parts = list(node.parts())
        except (TypeError, ValueError):
            return f"it has a malformed {type(node).__name__}; several parts go in a tuple"
        if not all(isinstance(name, str) for name in names):
            return f"it has a {type(node).__name__} with a name that is not a string"
        if isinstance(node, Lit) and not isinstance(node.value, int | float | str):
            return f"it has a Lit that holds a {type(node.value).__name__}"
        if len(pending) < _NODES_INSPECTED:
            pending += [(part, _kind_of_part(node, index)) for index, part in enumerate(parts)]
    return None


def _kind_of_part(node: Node, index: int) -> type[Node]:
    if isinstance(node, state.CaseFrame) or (isinstance(node, Case) and index > 0):
        return Alt
    return Var if isinstance(node, state.HeapFrame) else Expr
