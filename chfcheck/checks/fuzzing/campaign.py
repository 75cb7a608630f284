"""Running the checks on the programs of a seed until one fails, and shrinking that one."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.processes import Module
from chfcheck.checks.fuzzing.checks import Checks, Failure, Tally, disagreement
from chfcheck.checks.fuzzing.seeds import Frequency, generate
from chfcheck.checks.fuzzing.shrinking import shrink, size
from chfcheck.checks.simulation.reporting import describe
from chfcheck.host.jobs import Workers
from chfcheck.languages.chf.variants import VariantError, VariantSource
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from machine.ciom3.rules import RULES
from reports.fuzzing import Report, Witness
from reports.simulation import Counterexample

DEFAULT_LIMITS = Limits(max_states=2000, timeout=10.0)

_PROGRAMS_IN_A_JOB = 5


@dataclass(frozen=True)
class Campaign:
    variant: VariantSource
    seed: int
    limits: Limits = DEFAULT_LIMITS
    reduce: Reduce = "auto"
    lemmas: bool = True
    exceptions: Frequency = "sometimes"
    closures: bool = True

    @property
    def checks(self) -> Checks:
        return Checks(self.variant.load(), self.limits, self.reduce, self.lemmas, self.closures)


def fuzz(
    campaign: Campaign,
    programs: int | None,
    seconds: float,
    workers: Workers,
    progress: Callable[[str], None] = lambda text: None,
) -> Report:
    """Results are taken in order, so the failure is the same for any number of workers."""
    started = time.monotonic()
    tally, interrupted = Tally(), False
    witness: Witness | None = None

    def jobs() -> Iterator[tuple[Campaign, range]]:
        for first in count(0, _PROGRAMS_IN_A_JOB):
            if programs is not None and first >= programs:
                return
            last = first + _PROGRAMS_IN_A_JOB
            yield campaign, range(first, last if programs is None else min(last, programs))

    try:
        for part, witness in workers.map(hunt, jobs()):
            tally.add(part)
            progress(f"{tally.programs:,} programs")
            if witness or time.monotonic() - started >= seconds:
                break
    except KeyboardInterrupt:
        interrupted = True
    variant = campaign.variant.load()
    tables = {"chf": list(variant.calculus), "ciom1": list(variant.machine)}
    if not variant.without_ciom3:
        tables["ciom3"] = list(RULES)
    fired = {side: {r: tally.fired[side, r] for r in rules} for side, rules in tables.items()}
    return Report(
        seed=campaign.seed,
        variant=None if campaign.variant == VariantSource() else campaign.variant.name,
        programs=tally.programs,
        verdicts={v: tally.verdicts[v] for v in ("may, should", "may, not should", "not may")},
        undecided=tally.undecided,
        partly_simulated=tally.partly_simulated,
        states=tally.states,
        rules=fired if campaign.lemmas else {},
        left_out=variant.without_ciom3,
        failure=witness,
        seconds=time.monotonic() - started,
        interrupted=interrupted,
    )


def hunt(job: tuple[Campaign, range]) -> tuple[Tally, Witness | None]:
    """Checks the programs with these numbers, up to the first that fails."""
    campaign, numbers = job
    checks, tally = campaign.checks, Tally()
    for number in numbers:
        module = generate(campaign.seed, number, checks.variant.vocabulary, campaign.exceptions)
        try:
            if checks.run(module, tally):
                return tally, _witness(checks, module, number)
        except VariantError as error:
            error.message += f" (on program {number} of seed {campaign.seed})"
            raise
    return tally, None


def _witness(checks: Checks, original: Module, number: int) -> Witness:
    def violates(module: Module) -> bool:
        return checks.simulation(module).failure is not None

    def disagrees(module: Module) -> bool:
        return disagreement(checks.conformance(module)) is not None

    fails = violates if violates(original) else disagrees
    small = shrink(original, _unless_it_raises(fails))
    text = show_module(small)
    # What is shown is found on the text, where it has the names that `simulate` will give it.
    reread = read_module(text, checks.variant.vocabulary)
    found = _explained(checks, reread) or _explained(checks, small)
    if found is None:
        raise VariantError(f"a failure does not recur, so a rule must be impure: {text}")
    (by, message), violation = found
    return Witness(
        number=number,
        text=text,
        nodes=size(small),
        original_nodes=size(original),
        by=by,
        message=message,
        violation=violation,
    )


def _explained(checks: Checks, module: Module) -> tuple[Failure, Counterexample | None] | None:
    for nearest in (math.inf, 0):
        if violation := describe(checks.simulation(module, nearest)):
            return Failure(violation.claim, violation.message), violation
    failure = disagreement(checks.conformance(module))
    return (failure, None) if failure else None


def _unless_it_raises(fails: Callable[[Module], bool]) -> Callable[[Module], bool]:
    """A smaller program on which the variant raises shows another fault, not this one."""

    def guarded(module: Module) -> bool:
        try:
            return fails(module)
        except VariantError:
            return False

    return guarded
