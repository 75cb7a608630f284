"""Running the checks on the programs of a seed until one fails, and shrinking that one."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.processes import Module
from chfcheck.checks.fuzzing.checks import Checks, Failure, Tally, disagreement
from chfcheck.checks.fuzzing.hunting import Hunter, batches, probes_of
from chfcheck.checks.fuzzing.seeds import Frequency
from chfcheck.checks.fuzzing.shrinking import shrink, size
from chfcheck.checks.fuzzing.watching import changes_in
from chfcheck.checks.simulation.reporting import describe
from chfcheck.host.jobs import Workers
from chfcheck.languages.chf.variants import VariantError, VariantSource
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from machine.ciom3.rules import RULES
from reports.fuzzing import ChangedRule, Contrast, Line, Report, Witness
from reports.simulation import Counterexample

DEFAULT_LIMITS = Limits(max_states=2000, timeout=10.0)


@dataclass(frozen=True)
class Campaign:
    variant: VariantSource
    seed: int
    limits: Limits = DEFAULT_LIMITS
    reduce: Reduce = "auto"
    lemmas: bool = True
    exceptions: Frequency = "sometimes"
    against_standard: bool = False
    deadline: float = math.inf
    """By the wall clock, which workers share."""

    @property
    def checks(self) -> Checks:
        variant = self.variant.load()
        # CIOM3 could not object to a change that leaves it alone.
        closures = variant.ciom3 is not None or not any(changes_in(variant))
        options = self.reduce, self.lemmas, closures, self.against_standard
        return Checks(variant, self.limits, *options)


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
    campaign = replace(campaign, deadline=time.time() + seconds)
    jobs = ((campaign, numbers) for numbers in batches(programs))
    try:
        for part, witness in workers.map(hunt, jobs):
            tally.add(part)
            progress(f"{tally.programs:,} programs")
            if witness or time.monotonic() - started >= seconds:
                break
    except KeyboardInterrupt:
        interrupted = True
    variant = campaign.variant.load()
    tables = {"chf": list(variant.calculus), "ciom1": list(variant.machine)}
    if campaign.checks.closures and not variant.without_ciom3:
        tables["ciom3"] = list(RULES)
    fired = {side: {r: tally.fired[side, r] for r in rules} for side, rules in tables.items()}
    return Report(
        seed=campaign.seed,
        variant=None if campaign.variant == VariantSource() else campaign.variant.name,
        programs=tally.programs,
        checked=tally.checked,
        against_standard=campaign.against_standard,
        changes=tuple(_changes(campaign.variant, tally)),
        verdicts={v: tally.verdicts[v] for v in ("may, should", "may, not should", "not may")},
        undecided=tally.undecided,
        partly_simulated=tally.partly_simulated,
        states=tally.states,
        rules=fired if campaign.lemmas and not campaign.against_standard else {},
        left_out="" if campaign.against_standard else variant.without_ciom3,
        failure=witness,
        seconds=time.monotonic() - started,
        interrupted=interrupted,
    )


def _changes(source: VariantSource, tally: Tally) -> Iterator[ChangedRule]:
    for table, name, function, _ in changes_in(source.load()):
        probes, key = probes_of(source), (table, name)
        unreached = [point for point in probes.statements(function) if point not in tally.reached]
        lines = dict.fromkeys([Line(p.path, p.line, probes.text_of(p)) for p in unreached])
        yield ChangedRule(table, name, tally.applied[key], tally.differed[key], tuple(lines))


def hunt(job: tuple[Campaign, range]) -> tuple[Tally, Witness | None]:
    """Checks the programs of a batch, up to the first that fails."""
    campaign, numbers = job
    checks = campaign.checks
    hunter = Hunter(campaign.variant, checks, campaign.seed, campaign.exceptions)
    if (failing := hunter.failing(numbers, campaign.deadline)) is None:
        return hunter.tally, None
    return hunter.tally, _witness(checks, hunter, *failing)


def _witness(checks: Checks, hunter: Hunter, number: int, original: Module) -> Witness:
    ways: list[Callable[[Module], object]] = [
        lambda module: checks.simulation(module).failure,
        lambda module: disagreement(checks.conformance(module)),
        checks.on_its_own_terms,
    ]
    if checks.against_standard:
        ways = [partial(checks.contrast, like=checks.contrast(original))]
    way = next((way for way in ways[:-1] if way(original)), ways[-1])
    fails, may_fail = _unless_it_raises(way), _unless_it_raises(hunter.may_fail)
    small = shrink(original, fails, may_fail) if may_fail(original) else shrink(original, fails)
    if checks.against_standard and not checks.contrast(small):
        small = original
    text = show_module(small)
    # What is shown is found on the text, where it has the names that `simulate` will give it.
    reread = read_module(text, checks.variant.vocabulary)
    found = _explained(checks, reread) or _explained(checks, small)
    if found is None:
        raise VariantError(f"a failure does not recur, so a rule must be impure: {text}")
    (by, message), detail = found
    return Witness(
        number=number,
        text=text,
        nodes=size(small),
        original_nodes=size(original),
        by=by,
        message=message,
        violation=detail if isinstance(detail, Counterexample) else None,
        contrast=detail if isinstance(detail, Contrast) else None,
    )


def _explained(
    checks: Checks, module: Module
) -> tuple[Failure, Counterexample | Contrast | None] | None:
    if checks.against_standard:
        found = checks.contrast(module)
        return (Failure(found.what, found.sentence), found) if found else None
    for nearest in (math.inf, 0):
        if violation := describe(checks.simulation(module, nearest)):
            return Failure(violation.claim, violation.message), violation
    failure = disagreement(checks.conformance(module)) or checks.on_its_own_terms(module)
    return (failure, None) if failure else None


def _unless_it_raises(fails: Callable[[Module], object]) -> Callable[[Module], bool]:
    """A smaller program on which the variant raises shows another fault, not this one."""

    def guarded(module: Module) -> bool:
        try:
            return bool(fails(module))
        except VariantError:
            return False

    return guarded
