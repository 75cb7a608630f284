"""A fresh name is never one that is taken, however much that looks like a fresh one."""

from itertools import product

import pytest

from calculus.machinery.names import Names, stem_of

NINES = "9" * 18
ENDINGS = ["", "'", "'0", "'1", "'01", "'2", "'1'2", "''1", "'1'", f"'{NINES}", f"'1{'0' * 18}"]
ALIKE = [stem + ending for stem in ("x", "'") for ending in ENDINGS]


def test_no_fresh_name_is_taken_or_repeated():
    for taken in product(ALIKE, repeat=2):
        supply = Names(taken)
        made = [supply.fresh(hint) for hint in (*taken, "x", *taken)]
        assert len(set(made)) == len(made), taken
        assert set(made).isdisjoint(taken), taken


def test_a_copy_avoids_what_the_original_does():
    huge = f"x'1{'0' * 18}"
    assert Names([f"x'{NINES}", huge]).copy().fresh("x") != huge


@pytest.mark.parametrize(
    ("name", "stem"),
    [("x", "x"), ("x'1'2", "x"), ("x''1", "x'"), ("x'1'", "x'1'"), ("'1'2", "'1"), ("x'²", "x'²")],
)
def test_a_stem_ends_in_no_number(name, stem):
    assert stem_of(name) == stem


def test_a_number_too_long_for_python_to_read_is_only_a_name():
    assert Names([f"x'{'7' * 5000}"]).fresh("x") == "x"
