"""Seeing from its text that main has no way to return, whatever it is given by other threads.

Each claim is proved by assuming it of the recursive calls: were it false, the shortest evaluation
that refutes it would have a shorter one within it.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import cast

from calculus.processes import Binding, Components, Thread
from calculus.terms import (
    App,
    Bind,
    Case,
    Catch,
    Catching,
    Con,
    Expr,
    Lam,
    Letrec,
    Mask,
    Masking,
    Running,
    Seq,
    Throw,
    Var,
)
from chfcheck.languages.chf.reductions.full.closures import Template
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.search.tuning import tuning
from translations.rho import unload


class _Claim(Enum):
    NEVER_RETURNS = auto()
    NEVER_ENDS = auto()
    """Of a list. It also stands for any such list."""


@dataclass(eq=False)
class _Thunk:
    e: Expr
    scope: _Scope


_Value = _Thunk | _Claim | None
"""None is any value."""

_Scope = Mapping[str, _Value]
_Assumed = Mapping[tuple[_Thunk, _Claim, int], tuple[_Value, ...]]
"""The arguments of each call that is being looked at."""


class Returning:
    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._constants = _scope_of(runs.closures.constants, {})
        self._known: dict[Template, bool] = {}
        self._spent = 0

    def is_ruled_out(self, main: Template) -> bool:
        if main not in self._known:
            fuel = tuning().returning_fuel + self._runs.steps_taken // 2 - self._spent
            self._known[main] = fuel > tuning().returning_fuel // 2 and self._prove(main, fuel)
        return self._known[main]

    def _prove(self, main: Template, fuel: int) -> bool:
        if main.root is None:
            return False
        thread = {"": main.root}
        process = thread if isinstance(main.root, Thread) else unload(thread).components
        root = cast(Thread, process[""])
        scope = _scope_of({**main.owned, **process}, self._constants)
        prover = _Prover(fuel)
        is_proved = prover.holds(_Claim.NEVER_RETURNS, root.expr, scope, (), {})
        self._spent += fuel - prover.fuel + len(main.owned)
        return is_proved


def _scope_of(components: Components, outer: _Scope) -> _Scope:
    return _recursive({x: c.expr for x, c in components.items() if isinstance(c, Binding)}, outer)


def _recursive(bindings: Mapping[str, Expr], outer: _Scope) -> _Scope:
    scope = _within(outer, own := {})
    own.update({x: _Thunk(e, scope) for x, e in bindings.items()})
    return scope


def _within(outer: _Scope, own: dict[str, _Value]) -> _Scope:
    return ChainMap(own, *outer.maps) if isinstance(outer, ChainMap) else ChainMap(own)


class _Prover:
    def __init__(self, fuel: int) -> None:
        self.fuel = fuel

    def holds(
        self, claim: _Claim, e: Expr, scope: _Scope, given: tuple[_Value, ...], assumed: _Assumed
    ) -> bool:
        """Of e, applied to what is `given`."""

        def of(part: Expr, given: tuple[_Value, ...] = given, scope: _Scope = scope) -> bool:
            return self.holds(claim, part, scope, given, assumed)

        if self.fuel <= 0:
            return False
        self.fuel -= 1
        match e:
            case Var(x):
                return self._of_value(claim, scope.get(x), given, assumed)
            case App(function, argument):
                value = (
                    scope.get(argument.name) if type(argument) is Var else _Thunk(argument, scope)
                )
                return of(function, (value, *given))
            case Lam(x, body) if given:
                return of(body, given[1:], _within(scope, {x: given[0]}))
            case Letrec(bindings, body):
                return of(body, given, _recursive(dict(bindings), scope))
            case Case(scrutinee, alternatives):
                is_endless = self.holds(_Claim.NEVER_ENDS, scrutinee, scope, (), assumed)
                fields = [None, _Claim.NEVER_ENDS] if is_endless else []
                return all(
                    of(alt.body, given, _within(scope, _matched(alt.variables, fields)))
                    for alt in alternatives
                    if alt.constructor == "Cons" or not is_endless
                )
            case Con("Cons", (_, rest)):
                return of(rest)
            case Bind(action, continuation):
                return of(continuation, (None,)) or of(action)
            case Catch(action, handler) | Catching(action, handler):
                return of(action) and of(handler, (None,))
            case Seq(_, inner) | Masking(inner, _) | Running(inner, _):
                return of(inner)
            case Mask():
                return self.holds(claim, e.parts()[0], scope, (), assumed)
        return isinstance(e, Throw)

    def _of_value(
        self, claim: _Claim, value: _Value, given: tuple[_Value, ...], assumed: _Assumed
    ) -> bool:
        if not isinstance(value, _Thunk):
            return value is claim
        call = value, claim, len(given)
        if (before := assumed.get(call)) is not None:
            pairs = zip(before, given, strict=True)
            given = tuple([self._covering(old, new, assumed) for old, new in pairs])
            if given == before:
                return True
        return self.holds(claim, value.e, value.scope, given, {**assumed, call: given})

    def _covering(self, old: _Value, new: _Value, assumed: _Assumed) -> _Value:
        """What can be said of an argument that changes from one call to the next."""
        if old is new or old is None:
            return old
        is_endless = self._of_value(_Claim.NEVER_ENDS, new, (), assumed)
        return _Claim.NEVER_ENDS if is_endless else None


def _matched(variables: tuple[str, ...], fields: list[_Claim | None]) -> dict[str, _Value]:
    return dict.fromkeys(variables) | dict(zip(variables, fields, strict=False))
