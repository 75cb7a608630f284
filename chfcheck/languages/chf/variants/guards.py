"""Laying the blame on a variant when its code raises, or returns what no rule may return."""

from __future__ import annotations

import reprlib
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

from calculus import processes
from calculus.machinery.errors import DefinitionError, InputError, LimitExceeded, Place
from calculus.machinery.nodes import Node
from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.processes import Actor, Binding, Component, Evaluable, MVar
from calculus.terms import Alt, Case, Con, Expr, Lit, Var
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine import state

# A rule builds a few nodes around parts that it was given, so its mistakes are near the top.
_NODES_INSPECTED = 32

_Function = Callable[..., Any]
_Fault = Callable[[Any, Any], str | None]
"""Given a result and the first argument: what is wrong with the result."""


class VariantError(InputError):
    """The variant's code is at fault, not the program and not chfcheck."""


@dataclass(frozen=True)
class Origin:
    """The file that defines a variant."""

    path: str
    text: str

    def error(self, message: str, place: Place | None) -> VariantError:
        lines = self.text.split("\n")
        line = lines[place.line - 1] if place and 0 < place.line <= len(lines) else ""
        return VariantError(message, place, self.path, line)

    def innermost(self, frames: traceback.StackSummary) -> Place | None:
        for frame in reversed(frames):
            if frame.filename == self.path and frame.lineno:
                return Place(frame.lineno, (frame.colno or 0) + 1)
        return None

    def last_mention(self, words: str) -> Place | None:
        before, found, _ = self.text.rpartition(words)
        return Place(before.count("\n") + 1, len(before) - before.rfind("\n")) if found else None

    def start_of(self, function: _Function) -> Place | None:
        code = getattr(function, "__code__", None)
        return Place(code.co_firstlineno, 1) if code and code.co_filename == self.path else None


def describe(error: BaseException) -> str:
    if isinstance(error, DefinitionError):
        return str(error)
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


def guarded(variant: Variant, origin: Origin) -> Variant:
    """The same rules, which raise only VariantError, LimitExceeded and MemoryError."""

    def table(field: str, kind: str, fault: _Fault) -> Table[Any]:
        given, standard = getattr(variant, field), getattr(STANDARD, field)
        if not isinstance(given, Mapping) or not all(map(callable, given.values())):
            raise origin.error(f"the variant's `{field}` is not a table of functions", None)
        if field == "contexts" and (unknown := [name for name in given if name not in standard]):
            raise origin.error(f"there is no context {unknown[0]}; there are M, E, F, L, G", None)

        given = given if isinstance(given, Table) else Table(**given)

        def checked(name: str, function: _Function) -> _Function:
            changed = function is not standard.get(given.role(name))
            check = fault if changed and (field, name) != ("contexts", "L") else None
            whose = "variant's" if changed else "standard"
            return _guard(function, f"the {whose} {kind} `{name}`", check, origin)

        return given.mapped(checked)

    if variant.ciom3 is not None and not isinstance(variant.ciom3, Table):
        raise origin.error("the variant's `ciom3` is not a table of functions", None)
    return replace(
        variant,
        calculus=table("calculus", "rule", _calculus_fault),
        contexts=table("contexts", "context", _context_fault),
        machine=table("machine", "rule", _machine_fault),
        final=_guard(variant.final, "the variant's `final`", None, origin),
        sigma=table("sigma", "case of σ", _sigma_fault),
        rho=table("rho", "case of ρ", _rho_fault),
    )


def _guard(function: _Function, title: str, fault: _Fault | None, origin: Origin) -> _Function:
    # The calls are spelt out because `function(*arguments)` uses the C stack, and σ recurses.
    @wraps(function)
    def checked(first: Any, second: Any = None, third: Any = None) -> Any:
        try:
            if second is None:
                result = function(first)
            elif third is None:
                result = function(first, second)
            else:
                result = function(first, second, third)
        except (LimitExceeded, MemoryError, VariantError):
            raise
        except (Exception, SystemExit) as error:
            place = origin.innermost(traceback.extract_tb(error.__traceback__, limit=-200))
            message = f"{title} raised {describe(error)}"
            if title.startswith("the standard"):
                message = f"the variant made a state on which {message}"
            raise origin.error(message, place or origin.start_of(function)) from error
        if result is not None and fault and (problem := fault(result, first)):
            shown = "a generator" if hasattr(result, "send") else type(result).__name__
            shown = reprlib.repr(result) if isinstance(result, int | str) else shown
            raise origin.error(f"{title} returned {shown}: {problem}", origin.start_of(function))
        return result

    return checked


# What each kind of function may return. Each check says what is wrong, or None.


def _calculus_fault(effect: Any, at: Any) -> str | None:
    return _effect_fault(effect, processes.Thread, "at.plug(e)")


def _machine_fault(effect: Any, s: Any) -> str | None:
    return _effect_fault(effect, state.Thread, "s.to(e, S)")


def _context_fault(hole: Any, e: Expr) -> str | None:
    parts = e.parts()
    if type(hole) is int and 0 <= hole < len(parts) and isinstance(parts[hole], Expr):
        return None
    return f"it must give None or the number of an expression among the parts of {type(e).__name__}"


def _sigma_fault(image: Any, node: Node) -> str | None:
    kind = next(kind for kind in (Expr, Component, Node) if isinstance(node, kind))
    return _syntax_fault(image, kind)


def _rho_fault(folded: Any, top: Any) -> str | None:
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
    if isinstance(node, state.Suspended) and index > 0:
        return state.Frame
    return Var if isinstance(node, state.HeapFrame) else Expr
