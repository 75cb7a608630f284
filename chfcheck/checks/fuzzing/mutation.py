"""Testing the checks themselves: each planted bug is fuzzed as any other variant would be."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from calculus.notation.reader import read_module
from chfcheck.checks.fuzzing.campaign import Campaign, hunt
from chfcheck.checks.fuzzing.checks import Tally
from chfcheck.checks.fuzzing.hunting import batches
from chfcheck.host.jobs import Workers
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.chf.variants.catalogue import catalogue
from chfcheck.languages.chf.variants.variant import STANDARD
from reports.mutation import Report, Trial

_PROGRAMS_FOR_A_HARMLESS_VARIANT = 15


class Job(NamedTuple):
    campaign: Campaign
    programs: int
    programs_if_harmless: int


def planted() -> list[VariantSource]:
    return [VariantSource(name) for name in catalogue()]


def mutate(
    campaigns: Sequence[Campaign],
    programs: int,
    workers: Workers,
    progress: Callable[[str], None] = lambda text: None,
) -> Report:
    """The campaigns differ only in their variant. A bug survives if it passes so many programs."""
    started = time.monotonic()
    trials: list[Trial] = []
    # A harmless variant goes through all of its programs, so among many it gets only a few.
    few = programs if len(campaigns) == 1 else min(programs, _PROGRAMS_FOR_A_HARMLESS_VARIANT)
    try:
        for trial in workers.map(try_variant, [Job(c, programs, few) for c in campaigns]):
            trials.append(trial)
            progress(f"{len(trials)} of {len(campaigns)} done; {trial.name}")
    except KeyboardInterrupt:
        pass
    return Report(
        seed=campaigns[0].seed,
        trials=tuple(trials),
        seconds=time.monotonic() - started,
        unfinished=len(campaigns) - len(trials),
    )


def try_variant(job: Job) -> Trial:
    campaign = job.campaign
    change = catalogue().get(campaign.variant.name) if campaign.variant.text is None else None
    harmless = change.harmless if change else ""
    programs = job.programs_if_harmless if harmless else job.programs
    started = time.perf_counter()
    tally, witness = Tally(), None
    for numbers in batches(programs):
        part, witness = hunt((campaign, numbers))
        tally.add(part)
        if witness:
            break
    seconds = time.perf_counter() - started
    # A program that fails whatever the rules are would catch every bug, and prove nothing.
    fails_anyway = witness is not None and _fails_under_the_standard_rules(campaign, witness.text)
    return Trial(
        name=campaign.variant.name,
        explanation=change.explanation if change else "",
        harmless=harmless,
        programs=tally.programs,
        witness=witness,
        fails_anyway=fails_anyway,
        seconds=seconds,
    )


def _fails_under_the_standard_rules(campaign: Campaign, text: str) -> bool:
    variant = campaign.variant.load()
    module = read_module(text, variant.vocabulary)
    nodes = [node for component in module.process.components.values() for node in component.walk()]
    if any(type(node) in variant.primitives for node in nodes):
        return False
    return bool(replace(campaign.checks, variant=STANDARD).run(module, Tally()))
