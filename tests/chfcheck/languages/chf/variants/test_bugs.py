"""Each planted bug is caught by generated programs, and no reduction of the search hides it."""

import gc
from functools import cache
from statistics import median

import pytest

from calculus.notation.reader import read_module
from chfcheck.checks.fuzzing import generate
from chfcheck.checks.fuzzing.campaign import Campaign
from chfcheck.checks.fuzzing.checks import disagreement
from chfcheck.checks.fuzzing.mutation import Job, try_variant
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.chf.variants.catalogue import catalogue
from chfcheck.languages.chf.variants.variant import STANDARD
from chfcheck.search.limits import Limits
from tests.generated import PROGRAMS_CHECKED, SEED

FIELDS = "calculus", "contexts", "machine", "sigma", "rho"


def changed(name):
    """The entries of the standard tables that the variant replaces or lacks."""
    variant = catalogue()[name].variant
    return {
        (field, entry)
        for field in FIELDS
        for entry, function in getattr(STANDARD, field).items()
        if getattr(variant, field).get(entry) is not function
    }


def needs_exceptions(name):
    return any(entry not in getattr(STANDARD, field).unextended() for field, entry in changed(name))


HARMLESS = [name for name, change in catalogue().items() if change.harmless]
EXCEPTION_BUGS = [name for name in catalogue() if needs_exceptions(name)]
BUGS = [name for name in catalogue() if name not in (*HARMLESS, *EXCEPTION_BUGS)]


@pytest.fixture(autouse=True, scope="module")
def rare_collections():
    """As on the command line. Otherwise much of the time goes to scanning pytest's own objects."""
    threshold = gc.get_threshold()
    gc.set_threshold(50_000)
    yield
    gc.set_threshold(*threshold)


@cache
def trial(name):
    campaign = Campaign(VariantSource(name), SEED, Limits(max_states=1000), exceptions="never")
    return try_variant(Job(campaign, PROGRAMS_CHECKED, 6))


def disagrees(name, level):
    checks = Campaign(VariantSource(name), SEED, Limits(max_states=200), level).checks
    return disagreement(checks.conformance(read_module(trial(name).witness.text))) is not None


def test_every_rule_context_and_case_has_a_bug():
    entries = {(field, entry) for field in FIELDS for entry in getattr(STANDARD, field)}
    assert entries.difference(*map(changed, [*BUGS, *EXCEPTION_BUGS])) == set()
    assert len(BUGS) >= 50
    assert all(change.explanation for change in catalogue().values())


@pytest.mark.parametrize("name", BUGS)
def test_a_bug_is_caught_and_private_does_not_hide_it(name):
    assert trial(name).caught
    assert not disagrees(name, "none") or disagrees(name, "private")


@cache
def standard_run(number):
    module = generate(SEED, number, exceptions="always")
    return module, Campaign(VariantSource(), SEED).checks.simulation(module)


@pytest.mark.parametrize("name", EXCEPTION_BUGS)
def test_a_bug_in_the_exceptions_breaks_a_lemma_that_held(name):
    """To save time, nothing is shrunk, and a changed rule meets only programs that use it."""
    [(field, entry)] = changed(name)
    side = {"calculus": "chf", "machine": "ciom1"}.get(field)
    checks = Campaign(VariantSource(name), SEED).checks
    assert any(
        checks.simulation(module).violation and not standard.violation
        for module, standard in map(standard_run, range(PROGRAMS_CHECKED))
        if side is None or standard.fired[side, entry]
    )


@pytest.mark.parametrize("name", ["putstr-adds-newline", "sigma-drops-seq"])
def test_a_witness_can_show_in_the_outputs_or_the_verdicts(name):
    assert disagrees(name, "none")


def test_the_median_witness_is_small():
    assert median([trial(name).witness.nodes for name in BUGS[::5]]) <= 15


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_variant_passes(name):
    assert (trial(name).witness, trial(name).programs) == (None, 6)
