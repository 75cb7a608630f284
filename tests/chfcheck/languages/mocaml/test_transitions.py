"""Figures 3.8 to 3.17: each rule before and after, with every transition listed."""

import pytest

from chfcheck.languages.mocaml.evaluator import evaluate, under_every_selection
from chfcheck.languages.mocaml.printer import label_of, show
from chfcheck.languages.mocaml.reader import read
from chfcheck.languages.mocaml.transitions import STANDARD
from tests.chfcheck.languages.mocaml.helpers import steps

A, B = '(comp "a" unit)', '(comp "b" unit)'
a, b, tau = '"a"', '"b"', "tau"
BRANCHES = "of left x => {x, unit} | right y => {unit, y}"

# The rule, the expression, and its transitions: decisions, label, result.
CASES = [
    ("R-Subst", r"(\x. {x, \x. x}) (left unit)", [("", tau, r"{left unit, \x. x}")]),
    ("R-App1", rf'(comp "a" (\x. x)) {B}', [("", a, rf"(\x. x) {B}")]),
    ("R-App2", rf"(\x. x) {A}", [("", a, r"(\x. x) unit")]),
    ("R-Left", f"left {A}", [("", a, "left unit")]),
    ("R-Right", f"right {A}", [("", a, "right unit")]),
    ("R-Case", f"case left {A} {BRANCHES}", [("", a, f"case left unit {BRANCHES}")]),
    ("R-CaseL", f"case left (live unit) {BRANCHES}", [("", tau, "{live unit, unit}")]),
    ("R-CaseR", f"case right (live unit) {BRANCHES}", [("", tau, "{unit, live unit}")]),
    ("R-Pair1", f"{{{A}, {B}}}", [("", a, f"{{unit, {B}}}")]),
    ("R-Pair2", f"{{unit, {B}}}", [("", b, "{unit, unit}")]),
    ("R-Proj1-Eval", f"proj1 {{unit, {A}}}", [("", a, "proj1 {unit, unit}")]),
    ("R-Proj2-Eval", f"proj2 {{{A}, unit}}", [("", a, "proj2 {unit, unit}")]),
    ("R-Proj1", "proj1 {unit, left unit}", [("", tau, "unit")]),
    ("R-Proj2", "proj2 {unit, left unit}", [("", tau, "left unit")]),
    ("R-Fix", r"fix (\x. comp x)", [("", tau, r"comp (fix (\x. comp x))")]),
    ("R-Fix-Eval", r'fix (comp "a" (\x. x))', [("", a, r"fix (\x. x)")]),
    ("R-DoComp", "comp (left unit)", [("", "left unit", "left unit")]),
    ("R-DoComp", r"comp (\y : unit. y)", [("", r"\x1. x1", r"\y : unit. y")]),
    ("R-Return", "ret unit", [("", tau, "live unit")]),
    ("R-Evalret", f"ret {A}", [("", a, "ret unit")]),
    ("R-Dobind", r"live unit >>= comp (\x. ret x)", [("", tau, r"(comp (\x. ret x)) unit")]),
    ("R-Movebind", f"live {A} >>= ret", [("", a, "live unit >>= ret")]),
    ("R-Evalbind", "ret unit >>= ret", [("", tau, "live unit >>= ret")]),
    *[
        (
            rule,
            f"fork (live {A}) (live {B})",
            [("L", a, f"fork (live unit) (live {B})"), ("R", b, f"fork (live {A}) (live unit)")],
        )
        for rule in ("R-Forkmove1", "R-Forkmove2")
    ],
    (
        "R-Forkmove2",
        f"fork (live {A}) (live (fork (live {A}) (live {B})))",
        [
            ("L", a, f"fork (live unit) (live (fork (live {A}) (live {B})))"),
            ("RL", a, f"fork (live {A}) (live (fork (live unit) (live {B})))"),
            ("RR", b, f"fork (live {A}) (live (fork (live {A}) (live unit)))"),
        ],
    ),
    ("R-Forkdeath1", f"fork (live unit) (live {B})", [("", tau, f"live left {{unit, live {B}}}")]),
    ("R-Forkdeath2", f"fork (live {A}) (live unit)", [("", tau, f"live right {{live {A}, unit}}")]),
    ("R-Forkeval1", "fork (ret unit) (ret unit)", [("", tau, "fork (live unit) (ret unit)")]),
    ("R-Forkeval2", f"fork (live {A}) (ret unit)", [("", tau, f"fork (live {A}) (live unit)")]),
]


def printed(expected):
    return [(decisions, label, show(read(after).term)) for decisions, label, after in expected]


def evaluated(text):
    found = under_every_selection(evaluate, read(text).term)
    return [(decisions, label_of(r.effect), show(r.result)) for decisions, r in found]


@pytest.mark.parametrize(("rule", "before", "expected"), CASES)
def test_an_expression_has_exactly_these_transitions_and_needs_the_rule(rule, before, expected):
    assert steps(before) == printed(expected)
    assert steps(before, STANDARD.without(rule)) != printed(expected)


@pytest.mark.parametrize(("rule", "before", "expected"), CASES)
def test_the_evaluator_takes_the_same_steps(rule, before, expected):
    assert evaluated(before) == printed(expected)


def test_every_rule_is_among_them():
    assert {rule for rule, _, _ in CASES} == set(STANDARD)


@pytest.mark.parametrize("value", ["unit", rf"\x. {A}", f"live {A}", f"left {{unit, live {A}}}"])
def test_a_value_has_no_step(value):
    assert steps(value) == evaluated(value) == []


def test_two_finished_edges_have_two_results_under_one_selection_which_no_function_can_give():
    tie = "fork (live unit) (live unit)"
    left, right = "live (left {unit, live unit})", "live (right {live unit, unit})"
    assert steps(tie) == [("", tau, left), ("", tau, right)]
    assert evaluated(tie) == [("L", tau, left), ("R", tau, right)]
