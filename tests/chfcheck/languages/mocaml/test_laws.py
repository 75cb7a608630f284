"""Theorems 4.1.1 to 4.1.13, on the examples and on generated expressions."""

from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chfcheck.languages import mocaml
from chfcheck.languages.mocaml.inference import type_of
from chfcheck.languages.mocaml.reachable import reachable
from chfcheck.languages.mocaml.transitions import STANDARD
from chfcheck.languages.mocaml.types import unify
from tests.chfcheck.languages.cgr.helpers import seeded
from tests.chfcheck.languages.mocaml.helpers import (
    ACTIONS,
    BOOL,
    DEADLOCK,
    EXPRESSIONS,
    expressions,
    relations,
    values,
)
from tests.commands import ROOT

LAWS = ROOT / "examples" / "mocaml" / "laws.moc"
VALUE_EQUAL, WEAK_ONLY, NEITHER = (True, True), (True, False), (False, False)

FUNCTIONS = values(("->", BOOL, ("con", BOOL)))
DEADLOCKS = st.sampled_from(
    [DEADLOCK, r"(fix (\f x. f x) unit)", rf"(proj1 {{{DEADLOCK}, comp unit}})"]
)
SWAPPED = "{proj2 p, proj1 p}"
SWAPF = rf"(\r. case r of left p => ret right {SWAPPED} | right p => ret left {SWAPPED})"
TAKERIGHT = r"(\r. case r of left p => proj2 p | right p => ret proj2 p)"


def test_each_theorem_has_an_example():
    claims = mocaml.load(LAWS.read_text(encoding="utf-8")).claims(1000, 60)
    assert [claim[:2] for claim in claims[:10]] == [(f"4.1.{n}", True) for n in range(1, 11)]


@pytest.mark.parametrize(
    ("assertion", "holds", "reason"),
    [
        ("left unit ~ right unit", True, "weak bisimilarity holds"),
        ("left unit ~v right unit", False, "ends as"),
        ("left unit /~v right unit", True, "ends as"),
        ("left unit /~ right unit", False, "weak bisimilarity holds"),
        ('comp "a" unit ≈v unit', False, 'the first does "a", which the second cannot'),
        ('comp "a" unit ≉ unit', True, 'the first does "a", which the second cannot'),
        ("v ~ v", True, "weak bisimilarity holds"),
        ("v ~value", True, "weak bisimilarity holds"),
        ("endless ~ endless", None, "limit on states"),
        ("endless /~ unit", None, "limit on states"),
    ],
)
def test_an_assertion_holds_fails_or_is_undecided(assertion, holds, reason):
    endless = r"fix (\x. x >>= ret)"
    text = f"v = unit\nvalue = left v\nendless = {endless}\nassert {assertion}\nunit"
    claim = mocaml.load(text).claims(100, 60)[0]
    assert claim[:2] == ("the assertion at line 4", holds)
    assert reason in claim.reason


@seeded(40)
@given(expressions(BOOL), FUNCTIONS)
def test_4_1_1_ret_is_left_neutral(e, f):
    assert relations(f"ret {e} >>= {f}", f"{f} {e}") == VALUE_EQUAL


def test_4_1_1_needs_the_function_to_be_a_value():
    e, f = '(comp "e" unit)', r'(comp "f" (\x. ret x))'
    assert relations(f"ret {e} >>= {f}", f"{f} {e}") == NEITHER


@seeded(30)
@given(values(("*", BOOL, ("con", BOOL))))
def test_4_1_2_ret_is_right_neutral(v):
    assert relations(f"live {v} >>= ret", f"live {v}") == VALUE_EQUAL


@seeded(40)
@given(EXPRESSIONS)
def test_4_1_3_ret_is_right_neutral_extended(e):
    assert relations(f"live {e} >>= ret", f"ret {e}") == VALUE_EQUAL


def test_ret_is_not_right_neutral_in_general():
    assert relations("live comp unit >>= ret", "live comp unit") == NEITHER


@seeded(40)
@given(ACTIONS, FUNCTIONS, FUNCTIONS)
def test_4_1_4_bind_is_associative(e, f, g):
    assert relations(f"({e} >>= {f}) >>= {g}", rf"{e} >>= \x. {f} x >>= {g}") == VALUE_EQUAL


@seeded(40)
@given(EXPRESSIONS, EXPRESSIONS)
def test_4_1_5_and_4_1_6_fork_commutes(e1, e2):
    fork, commuted = f"fork (live {e1}) (live {e2})", f"fork (live {e2}) (live {e1})"
    assert relations(fork, commuted)[0] is True
    assert relations(fork, f"{commuted} >>= {SWAPF}") == VALUE_EQUAL


@seeded(30)
@given(values(BOOL), EXPRESSIONS, EXPRESSIONS)
def test_4_1_7_fork_does_not_associate_when_the_first_is_done_and_the_third_has_an_effect(v, b, c):
    left = f"fork (live fork (live {v}) (live {b})) (live comp {c})"
    right = f"fork (live {v}) (live fork (live {b}) (live comp {c}))"
    assert relations(left, right) == NEITHER


@seeded(40)
@given(DEADLOCKS, EXPRESSIONS)
def test_4_1_8_and_4_1_9_a_deadlocked_edge_changes_nothing(delta, e):
    fork = f"fork (live {delta}) (live {e})"
    assert relations(fork, e)[0] is True
    assert relations(f"{fork} >>= {TAKERIGHT}", f"ret {e}") == VALUE_EQUAL


@seeded(30)
@given(DEADLOCKS, expressions(("->", BOOL, ("con", BOOL))))
def test_4_1_10_nothing_follows_a_deadlock(delta, e):
    assert relations(f"{delta} >>= {e}", delta) == VALUE_EQUAL


def test_4_1_8_and_4_1_10_fail_for_a_value_which_definition_4_1_9_calls_deadlocked():
    assert relations("fork (live unit) (live comp unit)", "comp unit") == NEITHER
    assert relations(r"live unit >>= \x. comp ret x", "live unit") == NEITHER


@seeded(70)
@given(EXPRESSIONS)
def test_4_1_11_to_4_1_13_the_evaluator_is_the_transition_system(e):
    assert [claim.holds for claim in mocaml.load(e).claims(5000, 60)] == [True] * 3


@seeded(50)
@given(EXPRESSIONS)
def test_steps_keep_the_type_and_only_values_have_none(e):
    start = mocaml.load(e).term
    for state, moves, _ in islice(reachable(start, STANDARD, 5000), 30):
        term = state.whole()
        assert unify(type_of(term), type_of(start))
        assert bool(moves) != term.is_value


@pytest.mark.parametrize(
    ("bug", "text", "expected"),
    [
        ("optional-effect", "comp unit", [False, False, True]),
        ("late-fork-death", "fork (live comp unit) (live unit)", [True, False, True]),
        ("mirrored-decisions", "fork (live comp unit) (live ret unit)", [True, False, False]),
    ],
)
def test_each_theorem_about_the_evaluator_can_fail(bug, text, expected):
    assert [claim.holds for claim in mocaml.load(text, bug).claims(100, 60)] == expected


def test_the_theorems_are_undecided_on_an_endless_graph():
    endless = mocaml.load(r"fix (\x : unit. (\y. y) x)")
    assert [claim.holds for claim in endless.claims(50, 60)] == [None] * 3


def printed(text, scheduler, seed=0, steps=40):
    run = mocaml.load(text).semantics("evaluator").run(scheduler, seed, True)
    return "".join(step.output for step in islice(run, steps))


def forever(letter):
    return rf'(live fix (\x : unit. comp "{letter}" x))'


def test_round_robin_alternates_between_two_edges():
    assert printed(f"fork {forever('a')} {forever('b')}", "round-robin") == "ab" * 10


def test_the_round_robin_of_listing_3_22_starves_a_nested_edge_and_the_random_one_does_not():
    nested = f"fork (live fork {forever('a')} {forever('b')}) {forever('c')}"
    assert set(printed(nested, "round-robin")) == {"b", "c"}
    assert set(printed(nested, "random", steps=200)) == {"a", "b", "c"}
    assert printed(nested, "random", 1) == printed(nested, "random", 1) != printed(nested, "random")
