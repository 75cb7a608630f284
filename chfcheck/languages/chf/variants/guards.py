"""Laying the blame on a variant when its code raises, or returns what no rule may return."""

from __future__ import annotations

import reprlib
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

from calculus.machinery.errors import DefinitionError, InputError, LimitExceeded, Place
from calculus.machinery.table import Table
from chfcheck.languages.chf.variants import validation
from chfcheck.languages.chf.variants.variant import STANDARD, Variant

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
            raise origin.error(f"there is no context {unknown[0]}; there are M, E, F, L", None)
        entries = {}
        for name, function in given.items():
            changed = function is not standard.get(name)
            check = fault if changed and (field, name) != ("contexts", "L") else None
            whose = "variant's" if changed else "standard"
            entries[name] = _guard(function, f"the {whose} {kind} `{name}`", check, origin)
        return Table(**entries)

    return replace(
        variant,
        calculus=table("calculus", "rule", validation.calculus_fault),
        contexts=table("contexts", "context", validation.context_fault),
        machine=table("machine", "rule", validation.machine_fault),
        final=_guard(variant.final, "the variant's `final`", None, origin),
        sigma=table("sigma", "case of σ", validation.sigma_fault),
        rho=table("rho", "case of ρ", validation.rho_fault),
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
