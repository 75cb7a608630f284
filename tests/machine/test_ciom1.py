"""Each rule of Fig. 3c, before and after. Every successor is listed."""

import pytest

from calculus.notation.reader import read_process
from machine.ciom1 import CIOM1
from machine.iom1 import IOM1
from machine.state import load
from tests.machine import test_iom1
from tests.machine.states import assert_steps, cases, read_state

FIRES = {
    "unIO": [("t: return y", "t = y"), ("t: return ()", "t = ()")],
    "fork": [("main: future y / [] / #>>=(k)", "νz. main: return z / [] / #>>=(k) | z: y")],
}

# Nothing steps in any of these.
DOES_NOT_FIRE = {
    "unIO": ["main: return y", "t: return y / #app(z)", "t: return y / [] / #take", "t: Just y"],
    "fork": ["t: future y / #app(z)"],
}


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE)
    assert [*IOM1.rules.unextended(), *FIRES] == list(CIOM1.rules.unextended())


@pytest.mark.parametrize(("rule", "case"), cases(FIRES | test_iom1.FIRES))
def test_a_rule_fires(rule, case):
    before, *after = case
    assert_steps(CIOM1, before, (rule, *after))


@pytest.mark.parametrize(("rule", "before"), cases(DOES_NOT_FIRE))
def test_a_rule_does_not_fire(rule, before):
    assert_steps(CIOM1, before)


def test_any_thread_may_step():
    assert_steps(
        CIOM1,
        "a: x / [] / #take | b: x / [] / #take | c: x / [] / #put(z) | x m y",
        ("takeMVar", "a: return y | b: x / [] / #take | c: x / [] / #put(z) | x m −"),
        ("takeMVar", "a: x / [] / #take | b: return y | c: x / [] / #put(z) | x m −"),
    )


def test_a_thread_waits_for_a_binding_that_another_has_entered():
    assert_steps(CIOM1, "a: True / #heap(x) | b: x", ("update", "a: True | b: x | x = True"))


def test_a_thread_waits_for_a_future():
    assert_steps(CIOM1, "main: z / #seq(a) | z: return y", ("unIO", "main: z / #seq(a) | z = y"))


def test_loading_gives_each_thread_empty_stacks():
    process = read_process("main ⇐ f x | t ⇐ x | x = λy.y | w m x")
    assert load(process) == read_state("main: f x | t: x | x = λy.y | w m x").components
