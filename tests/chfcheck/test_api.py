import importlib

import pytest

import chfcheck
from calculus.reduction import RULES
from tests.commands import EXAMPLES
from tests.programs import ONE_TOKEN, OUTPUT_RACE


@pytest.mark.parametrize("package", ["chfcheck", "calculus", "machine", "translations", "reports"])
def test_every_public_name_exists(package):
    module = importlib.import_module(package)
    assert [name for name in getattr(module, "__all__", []) if not hasattr(module, name)] == []


def test_the_names_that_were_released_are_kept():
    assert set(chfcheck.__all__) >= {"InputError", "Variant", "check", "load", "trace"}


def test_a_file_is_checked():
    report = chfcheck.check(EXAMPLES / "one_token.chf", expect="should")
    assert (report.status, report.passed) == ("agree", False)
    assert [(side.may, side.should) for side in report.sides] == [(True, False)] * 2


def test_a_variant_needs_no_file():
    variant = chfcheck.Variant(calculus=RULES.without("fork"))
    report = chfcheck.check(chfcheck.load("a.chf", text=ONE_TOKEN, variant=variant))
    assert (report.status, report.side("chf").may) == ("disagree", False)


def test_a_trace_prints_what_was_asked_for():
    program = chfcheck.load("a.chf", text=OUTPUT_RACE)
    assert [run.output for run in chfcheck.trace(program, output="ba", on="both").runs] == [
        "ba"
    ] * 2
    assert chfcheck.trace(program, to="doom").status == "none"


def test_bad_input_raises_with_its_place():
    with pytest.raises(chfcheck.InputError, match=r"^a\.chf:1:8: `y` is unbound"):
        chfcheck.load("a.chf", text="return y")
    with pytest.raises(ValueError, match="expect"):
        chfcheck.check(EXAMPLES / "hello.chf", expect="must")
