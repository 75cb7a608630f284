"""Coppo types: the preorder, the proof system, and the operational reading."""

import pytest
from hypothesis import given

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages import cgr
from chfcheck.languages.cgr.formulas import demands, show_formula
from chfcheck.languages.cgr.proofs import entails, provable
from chfcheck.languages.cgr.satisfaction import least, meets
from chfcheck.languages.cgr.terms import encode
from tests.chfcheck.languages.cgr.helpers import CONCURRENT, FORMULAS, formula, graph, seeded, terms

GROWING = r"(\x. x x x) (\x. x x x)"


def below(phi, psi):
    return entails(formula(phi), formula(psi), 10_000)


def by_running(term, phi, rounds=1000):
    return all(meets(term, demand, CONCURRENT, rounds) for demand in demands(phi))


def claims(text, variant=None):
    return cgr.load(text, variant).claims(40, 60)


@seeded(60)
@given(FORMULAS, FORMULAS, FORMULAS)
def test_the_preorder_has_the_papers_axioms_and_rules(a, b, c):
    assert below(a, a)
    assert below(a, "omega")
    assert below(rf"{a} /\ {b}", a)
    assert below(rf"{a} /\ {b}", b)
    assert below(f"{a} -> omega", "omega -> omega")
    assert below(rf"({a} -> {b}) /\ ({a} -> {c})", rf"{a} -> {b} /\ {c}")
    assert below(a, rf"{b} /\ {c}") == (below(a, b) and below(a, c))
    if below(a, b):
        assert below(f"{b} -> {c}", f"{a} -> {c}")
        assert below(f"{c} -> {a}", f"{c} -> {b}")
        assert below(a, c) or not below(b, c)


@pytest.mark.parametrize(
    ("phi", "psi"),
    [("omega", "gamma"), ("gamma", "omega -> gamma"), ("gamma -> gamma", "omega -> gamma")],
)
def test_the_preorder_is_strict_where_it_should_be(phi, psi):
    assert below(psi, phi)
    assert not below(phi, psi)


@pytest.mark.parametrize(
    ("term", "phi", "expected"),
    [
        ("Omega", "omega", True),
        ("Omega", "gamma", False),
        ("Mho", "gamma", False),
        ("I", "gamma -> gamma", True),
        ("I", "omega -> gamma", False),
        (r"\x. Omega", "gamma", True),
        (r"\x. Omega", "gamma -> gamma", False),
        (r"\x y. x", "omega -> gamma", True),
        (r"\x y. x", "gamma -> omega -> gamma", True),
        (r"\x y. x", "omega -> gamma -> gamma", False),
        ("Delta", "gamma -> gamma", False),
        ("Delta", "(gamma -> gamma) -> gamma", True),
        (r"\x. P x Mho", "gamma -> gamma -> gamma", True),
        (r"\x. P Mho x", "gamma -> omega -> gamma", False),
        (r"rec k := ?\x. k in k", "omega -> omega -> omega -> gamma", True),
        (r"\f. rec x := !f@x in x", "(omega -> gamma) -> gamma", True),
        (r"\f. rec x := !f@x in x", "(gamma -> gamma) -> gamma", False),
        (
            r"\f. f I Omega",
            r"(gamma -> omega -> gamma) /\ (omega -> gamma -> gamma) -> gamma",
            True,
        ),
        (r"\f. f Omega Omega", r"(gamma -> omega -> gamma) /\ gamma -> gamma", False),
    ],
)
def test_both_readings_give_the_expected_answer(term, phi, expected):
    m = graph(term).as_term()
    assert provable(m, formula(phi), 1000) is expected
    assert by_running(m, formula(phi)) is expected


@seeded(80)
@given(FORMULAS, FORMULAS)
def test_the_least_term_of_a_formula_satisfies_exactly_its_consequences(phi, psi):
    term = encode(least(formula(phi)))
    assert by_running(term, formula(psi)) == below(phi, psi)


def test_the_two_readings_agree_where_both_decide():
    answers = []

    @seeded(150)
    @given(terms(("x",)), FORMULAS)
    def compare(body, text):
        term, phi = graph(f"\\x. {body}").as_term(), formula(f"{text} -> {text}")
        try:
            answers.append(provable(term, phi, 500))
            assert by_running(term, phi, 25) == answers[-1]
        except LimitExceeded:
            pass

    compare()
    assert min(answers.count(True), answers.count(False)) >= 40


@seeded(40)
@given(FORMULAS)
def test_a_printed_formula_reads_back(text):
    assert formula(show_formula(formula(text))) == formula(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I", []),
        ("Omega", [("diverges", True)]),
        ("Mho", [("deadlocks", True)]),
        ("P Mho Omega", [("diverges", True)]),
        ("x := !x, y := !Omega", [("deadlocks", True)]),
        ("assert deadlocks\nOmega", [("deadlocks", False)]),
        ("assert diverges\nI", [("diverges", False)]),
        ("assert fails gamma\nI", [("fails gamma", False)]),
        ("assert satisfies omega -> gamma\nI", [("satisfies omega -> gamma", False)]),
    ],
)
def test_claims_tell_deadlock_from_divergence_and_can_fail(text, expected):
    assert [claim[:2] for claim in claims(text)] == expected


def test_a_graph_that_grows_for_ever_leaves_its_claims_undecided():
    program = cgr.load(f"assert diverges\nassert fails gamma\n{GROWING}")
    assert [claim.holds for claim in program.claims(15, 60)] == [None, None]


def test_a_faulty_rule_sets_the_two_readings_against_each_other():
    [claim] = claims("assert fails omega -> gamma\n\\x y. x", "strict-application")
    assert claim.holds is False
    assert "disagree" in claim.reason
