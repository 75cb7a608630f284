"""Each rule of Fig. 3a and of the pure extensions, before and after. Every successor is listed."""

import pytest

from machine.m1 import M1
from tests.machine.states import assert_run, assert_steps, cases, read_state

ALTS = "Nil → n; Cons a b → f b a"

FIRES = {
    "pushApp": [("t: f x y / #seq(z)", "t: f x / #app(y):#seq(z)")],
    "pushSeq": [("t: seq (f x) y / #app(z)", "t: f x / #seq(y):#app(z)")],
    "pushAlts": [(f"t: case g x of {{ {ALTS} }} / #app(z)", f"t: g x / #case({ALTS}):#app(z)")],
    "takeApp": [
        ("t: λx.f x x / #app(y):#app(z)", "t: f y y / #app(z)"),
        ("t: λx.λy.x y / #app(y)", "t: λz.y z"),
        ("t: λx.Just x / #app(())", "t: Just ()"),
    ],
    "takeSeq": [
        ("t: λx.x / #seq(y):#app(z)", "t: y / #app(z)"),
        ("t: Just x / #seq(y)", "t: y"),
        ("t: 1 / #seq(y)", "t: y"),
    ],
    "branch": [
        (f"t: Cons x y / #case({ALTS}):#app(z)", "t: f y x / #app(z)"),
        (f"t: Cons b a / #case({ALTS})", "t: f a b"),
        (f"t: Nil / #case({ALTS})", "t: n"),
    ],
    "enter": [
        ("t: y / #app(z) | y = f x | x = a", "t: f x / #heap(y):#app(z) | x = a"),
        ("t: y | y = λx.x", "t: λx.x / #heap(y)"),
        ("t: y / #app(z):#heap(w) | y = x", "t: x / #heap(y):#app(z):#heap(w)"),
    ],
    "update": [
        ("t: λx.x / #heap(y):#app(z)", "t: λx.x / #app(z) | y = λx.x"),
        ("t: Just x / #heap(y)", "t: Just x | y = Just x"),
        ("t: return x / #heap(y)", "t: return x | y = return x"),
        ("t: 1 / #heap(y)", "t: 1 | y = 1"),
        # Here update wins over enter.
        ("t: x / #heap(y) | x = f a", "t: x | y = x | x = f a"),
    ],
    "mkBinds": [
        ("t: letrec a = f b, b = a in b / #app(z)", "νa b. t: b / #app(z) | a = f b | b = a"),
        ("t: letrec a = f a in a / #app(a) | a = 1", "νb. t: b / #app(a) | b = f b | a = 1"),
    ],
    "pushOp": [("t: x - f y / #seq(z)", "t: x / #op(-, [], f y):#seq(z)")],
    "nextOp": [("t: 5 / #op(-, [], f y):#seq(z)", "t: f y / #op(-, 5, []):#seq(z)")],
    "takeOp": [
        ("t: 3 / #op(-, 5, []):#seq(z)", "t: 2 / #seq(z)"),
        ("t: 3 / #op(<, 5, [])", "t: False"),
    ],
}

# Nothing steps in any of these.
DOES_NOT_FIRE = {
    "pushApp": ["t: λx.f x"],
    "pushSeq": ["t: λx.seq x y"],
    "pushAlts": [f"t: λx.case x of {{ {ALTS} }}"],
    "takeApp": ["t: λx.x", "t: Just x / #app(y)", f"t: λx.x / #case({ALTS}):#app(y)"],
    "takeSeq": ["t: return x / #seq(y)", "t: x / #seq(y) | x m a"],
    "branch": [f"t: x / #case({ALTS})", f"t: True / #case({ALTS})"],
    "enter": ["t: y", "t: y | y m x", "t: y / #seq(z):#heap(y)"],
    "update": ["t: y / #heap(y)", "t: Nil / #app(z):#heap(y)"],
    "mkBinds": ["t: λx.letrec a = x in a"],
    "pushOp": ["t: λx.x + 1"],
    "nextOp": ["t: x / #op(-, [], y)"],
    "takeOp": ["t: x / #op(-, 5, [])", "t: 0 / #op(div, 1, [])"],
}


def test_every_rule_is_tested_both_ways():
    assert list(FIRES) == list(DOES_NOT_FIRE) == list(M1.rules)


@pytest.mark.parametrize(("rule", "case"), cases(FIRES))
def test_a_rule_fires(rule, case):
    assert_steps(M1, case[0], (rule, case[1]))


@pytest.mark.parametrize(("rule", "before"), cases(DOES_NOT_FIRE))
def test_a_rule_does_not_fire(rule, before):
    assert_steps(M1, before)


@pytest.mark.parametrize("action", ["takeMVar x", "newMVar x", "x >>= y", "future x"])
def test_an_action_is_only_a_value(action):
    assert_steps(M1, f"t: {action} | x m y")


@pytest.mark.parametrize(
    ("thread", "is_final"),
    [
        ("λx.x", True),
        ("Just x", True),
        ("takeMVar x", True),
        ("1", True),
        ("x", False),
        ("f x", False),
        ("Just x / #heap(y)", False),
    ],
)
def test_a_value_with_an_empty_stack_is_final(thread, is_final):
    assert M1.is_final(read_state(f"main: {thread}").components["main"]) == is_final


EXAMPLE = "main: letrec x1 = (λy.y) w, x2 = takeMVar x1, x3 = x2 in (λz.z) x3"
NU, X1, X2, X3 = "νx1 x2 x3.", "x1 = (λy.y) w", "x2 = takeMVar x1", "x3 = x2"
EXAMPLE_STEPS = [
    ("mkBinds", f"{NU} main: (λz.z) x3 | {X1} | {X2} | {X3}"),
    ("pushApp", f"{NU} main: λz.z / #app(x3) | {X1} | {X2} | {X3}"),
    ("takeApp", f"{NU} main: x3 | {X1} | {X2} | {X3}"),
    ("enter", f"{NU} main: x2 / #heap(x3) | {X1} | {X2}"),
    ("update", f"{NU} main: x2 | {X1} | {X2} | {X3}"),
    ("enter", f"{NU} main: takeMVar x1 / #heap(x2) | {X1} | {X3}"),
    ("update", f"{NU} main: takeMVar x1 | {X1} | {X2} | {X3}"),
]


def test_example_3_3_of_the_paper():
    assert_run(M1, EXAMPLE, EXAMPLE_STEPS)
