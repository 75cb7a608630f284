"""Theorems 2.4 and 4.2: no context tells a program from what a correct rewrite makes of it."""

from itertools import islice

import pytest

from chfcheck.checks.equivalence.search import Settings, find_context
from tests.chfcheck.checks.equivalence.rewrites import CORRECT, INCORRECT, pairs


@pytest.mark.parametrize("name", CORRECT)
def test_no_context_sees_a_correct_rewrite(name):
    for pair in islice(pairs(CORRECT[name], list(CORRECT).index(name)), 2):
        assert find_context(pair, Settings(count=15)).status == "not-found"


@pytest.mark.parametrize("name", INCORRECT)
def test_the_same_pairs_do_expose_the_reductions_that_are_not_correct(name):
    results = (find_context(p, Settings(count=15)) for p in islice(pairs(INCORRECT[name], 0), 10))
    assert any(result.status == "told-apart" for result in results)
