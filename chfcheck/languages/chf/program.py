"""A well-typed CHF program, from whichever front end, under one set of rules."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from calculus.machinery.errors import InputError
from calculus.machinery.names import Names
from calculus.machinery.nodes import allow_deep_terms
from calculus.machinery.store import Rulebook
from calculus.processes import Module, Process
from calculus.terms import is_basic
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.search.protocol import Run
from machine.ciom1 import CIOM1
from machine.iom1 import IOM1
from machine.m1 import M1
from machine.state import load
from machine.transitions import Machine
from translations.matching import Sides
from translations.sigma import simplify

if TYPE_CHECKING:
    from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics

_MACHINES = {"m1": M1, "iom1": IOM1, "ciom1": CIOM1}


@dataclass(frozen=True, eq=False)
class ChfProgram:
    module: Module
    variant: Variant = STANDARD

    sides = ("chf", "ciom1")
    further_sides = ("ciom3",)
    runs_on = "ciom1"

    def __post_init__(self) -> None:
        allow_deep_terms()

    @cached_property
    def simplified(self) -> Process:
        """σ(P)"""
        return simplify(self.module.process, self.variant.sigma)

    @cached_property
    def rules(self) -> Sides:
        variant, components = self.variant, self.module.process.components
        return variant.basic_sides if is_basic(components.values()) else variant.sides

    def semantics(self, name: str) -> ChfSemantics:
        if name == "chf":
            process = self.module.process
            start = State(process.components, Names(process.names()))
            return self._side(name, self.rules.calculus, start)
        if name == "ciom3":
            return self._on_ciom3
        if name not in _MACHINES:
            known = ", ".join(["chf", *_MACHINES, *self.further_sides])
            raise InputError(f"there is no semantics {name}; there are {known}")
        if name != "ciom1" and len(self._loaded.threads()) > 1:
            raise InputError(f"{name} runs one thread, and this process has more; use ciom1")
        return self._side(name, self._machine(_MACHINES[name]), self._loaded)

    def _side(self, name: str, rules: Rulebook, start: State) -> ChfSemantics:
        scouts = self._scouts if name in self.sides else None
        return ChfSemantics(name, rules, start, self.module, self.variant, on_ciom3=scouts)

    @property
    def _loaded(self) -> State:
        return State(load(self.simplified), Names(self.simplified.names()))

    @property
    def _scouts(self) -> Callable[[], Ciom3Semantics] | None:
        """Under changed rules, a run of CIOM3 says nothing of a side."""
        return (lambda: self._on_ciom3) if self.variant is STANDARD else None

    def left_out(self, side: str) -> str:
        return self.variant.without_ciom3 if side == "ciom3" else ""

    def quick_run(self, scheduler: str, seed: int) -> Run:
        from chfcheck.languages.chf.ciom3.shortcut import Shortcut

        slow = self.semantics("ciom1").run(scheduler, seed, plain=False)
        return Shortcut(self._on_ciom3, slow) if self.variant is STANDARD else slow

    @cached_property
    def _on_ciom3(self) -> Ciom3Semantics:
        from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics
        from chfcheck.languages.chf.ciom3.stored import StoredCiom3
        from machine.ciom3.compiler import Compiler
        from machine.ciom3.expressions import CASES

        if reason := self.left_out("ciom3"):
            raise InputError(reason)
        rules = StoredCiom3(Compiler(self.variant.ciom3 or CASES, self.rules.machine.throws))
        module, variant = self.module, self.variant
        return Ciom3Semantics("ciom3", rules, self._loaded, module, variant, on_ciom3=self._scouts)

    def printing_its_result(self) -> ChfProgram:
        from chfcheck.languages.chf.results import printing_its_result

        return ChfProgram(printing_its_result(self.module), self.variant.muted)

    def show_result(self, output: str) -> str:
        from chfcheck.languages.chf.results import show_result

        return show_result(output)

    def _machine(self, layer: Machine) -> Machine:
        """The variant's machine, without the rules of the layers above this one."""
        above = CIOM1.rules.keys() - layer.rules.keys()
        rules = self.rules.machine.rules
        return Machine(
            rules.without(*above & rules.keys()), layer.final if layer is M1 else self.variant.final
        )
