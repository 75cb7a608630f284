"""Each rule of Fig. 3b and of the IO extensions, before and after. Every successor is listed."""

import pytest

from machine.iom1 import IOM1
from machine.m1 import M1
from tests.machine import test_m1
from tests.machine.states import assert_run, assert_steps, cases, read_state

FIRES = {
    "newMVar": [("t: newMVar x / [] / #>>=(k)", "νy. t: return y / [] / #>>=(k) | y m x")],
    "takeMVar": [
        (
            "t: x / [] / #take:#>>=(k) | x m y | z m w",
            "t: return y / [] / #>>=(k) | x m − | z m w",
        )
    ],
    "putMVar": [
        (
            "t: x / [] / #put(y):#>>=(k) | x m − | z m −",
            "t: return () / [] / #>>=(k) | x m y | z m −",
        )
    ],
    "pushTake": [("t: takeMVar x / [] / #>>=(k) | x m y", "t: x / [] / #take:#>>=(k) | x m y")],
    "pushPut": [("t: putMVar x y / [] / #>>=(k) | x m −", "t: x / [] / #put(y):#>>=(k) | x m −")],
    "pushBind": [("t: x >>= y / [] / #>>=(k)", "t: x / [] / #>>=(y):#>>=(k)")],
    "lunit": [
        ("t: return x / [] / #>>=(y):#>>=(k)", "t: y x / [] / #>>=(k)"),
        ("t: return () / [] / #>>=(y)", "t: y ()"),
    ],
    "pushRead": [("t: readMVar x / [] / #>>=(k) | x m y", "t: x / [] / #read:#>>=(k) | x m y")],
    "readMVar": [("t: x / [] / #read:#>>=(k) | x m y", "t: return y / [] / #>>=(k) | x m y")],
    "pushOutput": [("t: putStr x / [] / #>>=(k)", "t: x / [] / #output:#>>=(k)")],
    "putStr": [('t: "hi" / [] / #output:#>>=(k)', "t: return () / [] / #>>=(k)", "hi")],
}

# Nothing steps in any of these. Every rule needs an empty stack.
DOES_NOT_FIRE = {
    "newMVar": ["t: newMVar x / #app(z)"],
    "takeMVar": ["t: x / [] / #take | x m −", "t: x / #app(z) / #take | x m y", "t: x | x m y"],
    "putMVar": [
        "t: x / [] / #put(y) | x m z",
        "t: x / [] / #put(y)",
        "t: x / #app(z) / #put(y) | x m −",
    ],
    "pushTake": ["t: takeMVar x / #app(z) | x m y"],
    "pushPut": ["t: putMVar x y / #app(z) | x m −"],
    "pushBind": ["t: x >>= y / #app(z)"],
    "lunit": ["t: return x", "t: return x / #app(z) / #>>=(y)", "t: return x / [] / #take:#>>=(y)"],
    "pushRead": ["t: readMVar x / #app(z) | x m y"],
    "readMVar": ["t: x / [] / #read | x m −", "t: x / #app(z) / #read | x m y"],
    "pushOutput": ["t: putStr x / #app(z)"],
    "putStr": ["t: x / [] / #output", 't: "hi" / #app(z) / #output', 't: "hi"'],
}


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE)
    assert [*M1.rules, *FIRES] == list(IOM1.rules.unextended())


@pytest.mark.parametrize(("rule", "case"), cases(FIRES | test_m1.FIRES))
def test_a_rule_fires(rule, case):
    before, *after = case
    assert_steps(IOM1, before, (rule, *after))


@pytest.mark.parametrize(("rule", "before"), cases(DOES_NOT_FIRE))
def test_a_rule_does_not_fire(rule, before):
    assert_steps(IOM1, before)


def test_a_step_of_m1_leaves_the_io_stack_and_the_mvars():
    before = "t: x / [] / #take:#>>=(k) | x = y | y m z"
    assert_steps(IOM1, before, ("enter", "t: y / #heap(x) / #take:#>>=(k) | y m z"))


def test_an_action_is_written_back_before_it_is_run():
    after = "t: newMVar x / [] / #>>=(k) | y = newMVar x"
    assert_steps(IOM1, "t: newMVar x / #heap(y) / #>>=(k)", ("update", after))


def test_there_are_no_futures():
    assert_steps(IOM1, "t: future x")


@pytest.mark.parametrize(
    ("thread", "is_final"),
    [
        ("return x", True),
        ("return ()", True),
        ("takeMVar x", False),
        ("return x / #heap(y)", False),
        ("return x / [] / #>>=(k)", False),
    ],
)
def test_return_with_both_stacks_empty_is_final(thread, is_final):
    assert IOM1.is_final(read_state(f"main: {thread}").components["main"]) == is_final


def test_example_3_6_of_the_paper():
    start = f"{test_m1.EXAMPLE} | w m c"
    nu, rest = "νx1 x2 x3.", "x2 = takeMVar x1 | x3 = x2"
    steps = [
        *[(rule, f"{state} | w m c") for rule, state in test_m1.EXAMPLE_STEPS],
        ("pushTake", f"{nu} main: x1 / [] / #take | x1 = (λy.y) w | {rest} | w m c"),
        ("enter", f"{nu} main: (λy.y) w / #heap(x1) / #take | {rest} | w m c"),
        ("pushApp", f"{nu} main: λy.y / #app(w):#heap(x1) / #take | {rest} | w m c"),
        ("takeApp", f"{nu} main: w / #heap(x1) / #take | {rest} | w m c"),
        ("update", f"{nu} main: w / [] / #take | x1 = w | {rest} | w m c"),
        ("takeMVar", f"{nu} main: return c | x1 = w | {rest} | w m −"),
    ]
    assert_run(IOM1, start, steps)
