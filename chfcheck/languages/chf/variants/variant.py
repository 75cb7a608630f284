"""A set of rules for both semantics and the translations between them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from inspect import unwrap
from typing import Any

from calculus import rules as calculus_rules
from calculus.contexts import CONTEXTS, Contexts
from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.primitives import Primitives
from calculus.reduction import RULES, Calculus
from calculus.terms import PRIMITIVES, Expr
from machine import transitions
from machine.ciom1 import CIOM1
from machine.state import Thread
from translations import rho as rho_module
from translations import sigma as sigma_module
from translations.matching import Sides


@dataclass(frozen=True, kw_only=True, eq=False)
class Variant:
    """The standard rules, but for the tables that are given."""

    name: str = "variant"
    calculus: calculus_rules.Rules = field(default_factory=lambda: RULES)
    contexts: Contexts = field(default_factory=lambda: CONTEXTS)
    machine: transitions.Rules = field(default_factory=lambda: CIOM1.rules)
    final: Callable[[Thread], bool] = CIOM1.final
    """Whether a machine state with this main thread is final."""
    sigma: sigma_module.Cases = field(default_factory=lambda: sigma_module.SIGMA)
    rho: rho_module.Cases = field(default_factory=lambda: rho_module.RHO)
    primitives: Sequence[type[Expr]] = ()
    """New operations, each declared with `@primitive`."""
    ciom3: Table[Callable[..., Any]] | None = None
    """In place of `machine.ciom3.expressions.CASES`."""

    @cached_property
    def without_ciom3(self) -> str:
        """Why CIOM3, which stands for the standard CIOM1, is left out. Empty if it is not."""
        is_standard = (
            _same(self.machine, CIOM1.rules)
            and _same(self.sigma, sigma_module.SIGMA)
            and unwrap(self.final) is CIOM1.final
            and not self.primitives
        )
        return "" if is_standard else f"ciom3 was left out, since {self.name} changes CIOM1 or σ"

    @cached_property
    def vocabulary(self) -> Primitives:
        added = [form.primitive for form in self.primitives if form.primitive]
        return {**PRIMITIVES, **{primitive.name: primitive for primitive in added}}

    @cached_property
    def sides(self) -> Sides:
        return self._sides(())

    @cached_property
    def basic_sides(self) -> Sides:
        """For a program that cannot tell an exception from being stuck: no operator throws.

        The standard rules then never make the other new forms either, so need not look for them.
        """
        return self._sides(None if self is STANDARD else ("fail", "failOp"))

    def _sides(self, dropped: Sequence[str] | None) -> Sides:
        rules, contexts = self.calculus.unextended(dropped), self.contexts.unextended(dropped)
        may_overlap = self is not STANDARD
        machine = transitions.Machine(self.machine.unextended(dropped), self.final, may_overlap)
        return Sides(Calculus(rules, contexts, may_overlap), machine, self.rho)

    @cached_property
    def muted(self) -> Variant:
        """The same, but that its own primitives print nothing."""
        if not self.primitives:
            return self
        calculus, machine = self.calculus.mapped(_muted), self.machine.mapped(_muted)
        return replace(self, calculus=calculus, machine=machine)

    @cached_property
    def trusted_rho(self) -> rho_module.Cases:
        """The standard cases, and then any for the frames that this variant adds."""
        added = {x: case for x, case in self.rho.items() if self.rho.role(x) not in rho_module.RHO}
        return rho_module.RHO.adding(**added)


def _same(table: Table[Any], standard: Table[Any]) -> bool:
    return [(x, unwrap(f)) for x, f in table.items()] == list(standard.items())


def _muted(name: str, rule: Callable[[Any], Effect | None]) -> Callable[[Any], Effect | None]:
    def muted(at: Any) -> Effect | None:
        if (effect := rule(at)) and effect.output:
            completed = at.completes(effect)
            if not completed or completed[0].name not in PRIMITIVES:
                return Effect(effect.writes)
        return effect

    return muted


STANDARD = Variant(name="standard")
