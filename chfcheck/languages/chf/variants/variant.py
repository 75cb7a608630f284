"""A set of rules for both semantics and the translations between them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from calculus import rules as calculus_rules
from calculus.contexts import CONTEXTS, Contexts
from calculus.reduction import RULES
from machine import transitions
from machine.ciom1 import CIOM1
from machine.state import Thread
from translations import rho as rho_module
from translations import sigma as sigma_module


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


STANDARD = Variant(name="standard")
