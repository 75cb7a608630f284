"""A set of rules for both semantics and the translations between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from calculus import rules as calculus_rules
from calculus.contexts import CONTEXTS, Contexts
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

    @cached_property
    def vocabulary(self) -> Primitives:
        added = [form.primitive for form in self.primitives if form.primitive]
        return {**PRIMITIVES, **{primitive.name: primitive for primitive in added}}

    @cached_property
    def sides(self) -> Sides:
        calculus = Calculus(self.calculus, self.contexts)
        return Sides(calculus, transitions.Machine(self.machine, self.final), self.rho)

    @cached_property
    def trusted_rho(self) -> rho_module.Cases:
        """The standard cases, and then any for the frames that this variant adds."""
        added = {name: case for name, case in self.rho.items() if name not in rho_module.RHO}
        return rho_module.RHO.adding(**added)


STANDARD = Variant(name="standard")
