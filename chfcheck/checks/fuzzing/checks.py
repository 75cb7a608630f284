"""The checks that a generated program goes through: the lemmas, then verdicts and outputs."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from calculus.notation.printer import show_module
from calculus.processes import Module
from chfcheck.checks.conformance.checking import check_source
from chfcheck.checks.conformance.examination import error_of
from chfcheck.checks.conformance.settings import Settings
from chfcheck.checks.fuzzing.against import contrast
from chfcheck.checks.fuzzing.probes import Point
from chfcheck.checks.fuzzing.unsimplified import (
    PRESERVATION,
    THEOREM_4_2,
    change_under_sigma,
    loss_of_types,
)
from chfcheck.checks.simulation import Simulation, simulate, simulate_all
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.variants import VariantError
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.languages.loading import Source
from chfcheck.search.explorer import at_most, explore
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Contradiction, Space
from chfcheck.search.tuning import in_bulk
from chfcheck.search.watchdog import enforced
from reports.conformance.data import ProgramReport
from reports.conformance.wording import verdict
from reports.fuzzing import Contrast

VERDICTS, OUTPUTS = "verdicts", "outputs"

# A state costs the lemmas about ten times what it costs the explorer.
_EXPLORED_FOR_EACH_SIMULATED = 10
_MOST_EFFORT_AT_PRIVATE = 5000


class Failure(NamedTuple):
    by: str
    """The claim that is violated, or else VERDICTS or OUTPUTS."""
    message: str


@dataclass
class Tally:
    """What the checks did, on any number of programs."""

    programs: int = 0
    checked: int = 0
    """Those that got the costly checks."""
    verdicts: Counter[str] = field(default_factory=Counter)
    """Of the programs on which both sides are decided and agree."""
    undecided: int = 0
    """A limit left a verdict, or the comparison of outputs, open."""
    partly_simulated: int = 0
    states: int = 0
    fired: Counter[tuple[str, str]] = field(default_factory=Counter)
    applied: Counter[tuple[str, str]] = field(default_factory=Counter)
    """In the cheap pass, by table and name, for each function that the variant changes."""
    differed: Counter[tuple[str, str]] = field(default_factory=Counter)
    reached: set[Point] = field(default_factory=set)

    def add(self, other: Tally) -> None:
        for name, theirs in vars(other).items():
            ours = getattr(self, name)
            setattr(self, name, ours | theirs if isinstance(ours, set) else ours + theirs)


@dataclass(frozen=True)
class Checks:
    variant: Variant
    limits: Limits
    """The lemmas get a tenth of the states."""
    reduce: Reduce = "auto"
    lemmas: bool = True
    closures: bool = True
    """Whether CIOM3 is checked beside the lemmas."""
    against_standard: bool = False
    """Whether the one check is that the program behaves as under the standard rules."""

    def run(self, module: Module, tally: Tally) -> Failure | None:
        tally.checked += 1
        if self.against_standard:
            found = self.contrast(module)
            return Failure(found.what, found.sentence) if found else None
        simulation = self.simulation(module)
        tally.states += simulation.states
        tally.partly_simulated += simulation.limit is not None
        tally.fired += simulation.fired
        if violation := simulation.failure:
            return Failure(violation.claim, violation.message)
        report = self.conformance(module)
        if report.passed:
            tally.verdicts[verdict(report.sides[0].may, report.sides[0].should)] += 1
        tally.undecided += report.undecided
        return disagreement(report) or self.on_its_own_terms(module)

    def on_its_own_terms(self, module: Module) -> Failure | None:
        if not self.lemmas:
            return None
        with suppress(LimitExceeded), enforced(self.limits):
            if message := loss_of_types(module, self.variant):
                return Failure(PRESERVATION, message)
            if message := change_under_sigma(module, self.variant, self.limits):
                return Failure(THEOREM_4_2, message)
        return None

    def contrast(self, module: Module, like: Contrast | None = None) -> Contrast | None:
        return contrast(*self._as_file(module), like)

    def _as_file(self, module: Module) -> tuple[Source, Settings]:
        reduce = self._affordable_level(module) if self.reduce == "auto" else self.reduce
        variant = None if self.variant is STANDARD else self.variant
        source = Source("the generated program", show_module(module))
        return source, Settings(variant=variant, reduce=reduce, limits=self.limits, deadlocks=False)

    def simulation(self, module: Module, nearest: float = 0) -> Simulation:
        if not self.lemmas:
            return Simulation()
        states = max(self.limits.max_states // _EXPLORED_FOR_EACH_SIMULATED, 1)
        limits = replace(self.limits, max_states=states)
        try:
            with enforced(limits):
                return (simulate_all if self.closures else simulate)(
                    ChfProgram(module, self.variant), limits, nearest
                )
        except LimitExceeded as exceeded:
            return Simulation(limit=exceeded.limit)

    def conformance(self, module: Module) -> ProgramReport:
        """As `check` would report on the program's file, so a disagreement has been replayed."""
        source, settings = self._as_file(module)
        with in_bulk():
            report = check_source(source, settings)
        if (error := report.error) is None:
            return report
        if error.is_bug or error.path == source.path:
            kind = Contradiction if report.sides else RuntimeError
            raise kind(f"{error}\n{source.text}\n{error.traceback}")
        raise error_of(error, VariantError)

    def _affordable_level(self, module: Module) -> Reduce:
        """If a thread counts for ever, each state at `private` costs hundreds of steps, in vain."""
        program = ChfProgram(module, self.variant)
        with suppress(LimitExceeded), enforced(self.limits):
            spaces = (program.semantics(side).space("private") for side in program.sides)
            if all(_is_small(space, self.limits) for space in spaces):
                return "private"
        return "none"


def _is_small(space: Space[Any], limits: Limits) -> bool:
    """Measured in steps and not in seconds, so that a seed gives one report on any machine."""
    unbounded = replace(limits, max_states=Limits.max_states)
    return explore(space, unbounded, at_most(_MOST_EFFORT_AT_PRIVATE, space)).complete


def disagreement(report: ProgramReport) -> Failure | None:
    if report.status != "disagree":
        return None
    a, b = report.sides
    differ = {a.may, b.may} == {True, False} or {a.should, b.should} == {True, False}
    return Failure(VERDICTS if differ else OUTPUTS, report.disagreements[0])
