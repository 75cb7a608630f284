"""A seeded part of the campaign, and what it takes for granted about its programs."""

from collections import Counter
from dataclasses import fields

import pytest

from calculus.notation.reader import read_module
from calculus.typecheck.inference import check_module
from chfcheck.search.tuning import Tuning
from tests.soundness.campaign import SEARCHES, examine
from tests.soundness.cases import forms_of, tiny_tuning

COUNT = 50


@pytest.mark.parametrize("seed", [101, 102])
def test_no_two_raw_searches_differ(seed):
    whole = Counter()
    for number in range(COUNT):
        result = examine(seed, number)
        assert result.differences == [], f"python -m tests.soundness --seed {seed} --first {number}"
        whole.update(result.whole)
    # Searches that were all cut short would not differ either.
    least = {("none", "chf"): 0.4, ("none", "ciom1"): 0.15}
    for search in SEARCHES:
        assert whole[search] >= least.get((search.level, search.side), 0.8) * COUNT, search


def test_every_form_is_a_well_typed_file():
    for number in range(40):
        for form in forms_of(1, number).values():
            module = read_module(form.text)
            check_module(module)
            assert module.process.components == form.source.process.components


def test_every_threshold_is_turned_down_and_every_switch_off():
    tunings = [tiny_tuning(seed) for seed in range(60)]
    for field in fields(Tuning):
        values = {getattr(tuning, field.name) for tuning in tunings}
        assert field.default in values
        assert min(values) == (False if isinstance(field.default, bool) else 1)
