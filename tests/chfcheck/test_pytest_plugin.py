import re
import sys

import pytest

from tests.commands import environment, in_a_process
from tests.programs import COUNTING_WHILE_MAIN_WAITS, LEAKY_TAKE, ONE_TOKEN, saved

pytestmark = pytest.mark.usefixtures("scratch")


def run_pytest(*options):
    command = sys.executable, "-m", "pytest", "-v", "-p", "chfcheck.pytest_plugin", *options
    result = in_a_process(*command, env=environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1"))
    return result, dict(re.findall(r"(?m)^(\S+)::conformance (\w+)", result.out))


def test_the_plugin_is_off_unless_asked_for():
    saved("a.chf", ONE_TOKEN)
    assert run_pytest()[0].code == pytest.ExitCode.NO_TESTS_COLLECTED


def test_a_program_passes_only_where_check_would():
    saved("good.chf", ONE_TOKEN)
    saved("missed.chf", f"-- expect: should\n{ONE_TOKEN}")
    saved("bad.chf", "return y")
    saved("large.chf", COUNTING_WHILE_MAIN_WAITS)
    result, outcomes = run_pytest("--chfcheck", "--chfcheck-max-states=5")
    failed = dict.fromkeys(["missed.chf", "bad.chf", "large.chf"], "FAILED")
    assert outcomes == {"good.chf": "PASSED", **failed}
    assert "bad.chf:1:8: `y` is unbound" in result.out


def test_the_plugin_takes_a_variant():
    saved("takes.chf", ONE_TOKEN)
    saved("returns.chf", "return ()")
    _, outcomes = run_pytest(f"--chfcheck-variant={saved('leaky.py', LEAKY_TAKE)}")
    assert outcomes == {"takes.chf": "FAILED", "returns.chf": "PASSED"}


def test_the_plugin_searches_the_sides_that_it_is_given():
    saved("takes.chf", ONE_TOKEN)
    variant = f"--chfcheck-variant={saved('leaky.py', LEAKY_TAKE)}"
    assert run_pytest(variant, "--chfcheck-on=ciom1,ciom3")[1] == {"takes.chf": "PASSED"}
    assert run_pytest(variant, "--chfcheck-on=m1")[0].code == pytest.ExitCode.USAGE_ERROR


def test_names_that_are_not_utf_8_reach_other_processes():
    saved("caf\udce9.chf", ONE_TOKEN)
    saved("caf\udce8.chf", "return y")
    saved("d\udcff/é.chf", ONE_TOKEN)
    result, _ = run_pytest("--chfcheck", "-p", "xdist.plugin", "-n", 1, "--junitxml", "r.xml")
    assert set(re.findall(r"(PASSED|FAILED) (\S+)::conformance", result.out)) == {
        ("PASSED", "caf\\udce9.chf"),
        ("FAILED", "caf\\udce8.chf"),
        ("PASSED", "d\\udcff/é.chf"),
    }
    assert result.code == pytest.ExitCode.TESTS_FAILED
