"""`check --coverage`."""

import pytest

from tests.commands import chfcheck
from tests.programs import saved

pytestmark = pytest.mark.usefixtures("scratch")

RARE = """main <== takeMVar mood >>= \\first. if first then return () else putStr "late"
  | rival <== takeMVar mood >> putMVar mood False | mood m True"""
UNREACHED = """main <== readMVar mood >>= \\n. if n < 0 then putStr "never" else return ()
  | rival <== takeMVar mood >> putMVar mood 2 | mood m 1"""


def coverage(*texts, options=()):
    paths = [saved(f"{number}.chf", text) for number, text in enumerate(texts)]
    return chfcheck("check", *paths, "--coverage", "--format", "json", *options).json["coverage"]


def test_it_counts_the_programs_that_fire_each_rule():
    found = coverage("return () >> return ()", 'return () >> putStr "a"')["chf"]
    assert found["fired"] == {"lunit": 2, "lbeta": 2, "putstr": 1}
    assert "tmvar" in found["never_fired"]
    assert found["complete"]


@pytest.mark.parametrize("level", ["none", "full"])
def test_a_rule_counts_if_any_schedule_fires_it_and_not_otherwise(level):
    for text, is_fired in [(RARE, True), (UNREACHED, False)]:
        found = coverage(text, options=["--reduce", level])
        assert ("putstr" in found["chf"]["fired"]) == is_fired
        assert ("putStr" in found["ciom1"]["fired"]) == is_fired


@pytest.mark.parametrize("form", ["table", "markdown", "html"])
def test_each_format_for_people_has_it(form):
    path = saved("a.chf", 'putStr "a"')
    assert "never fired: lunit" in chfcheck("check", path, "--coverage", "--format", form).out
    assert "never fired" not in chfcheck("check", path, "--format", form).out
