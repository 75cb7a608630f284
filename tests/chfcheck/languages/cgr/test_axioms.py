"""Tables 1 and 2: each rule before and after, with every successor listed."""

import pytest

from chfcheck.languages.cgr.axioms import STANDARD
from chfcheck.languages.cgr.congruence import congruent, fingerprint
from tests.chfcheck.languages.cgr.helpers import (
    CONCURRENT,
    CONFLUENT,
    SEQUENTIAL,
    graph,
    successors,
)

STEPS = [
    ("x := !(rec y := ?I, z := !y in y@z)", [("BUILD", "nu y z. (x := !y@z, y := ?I, z := !y)")]),
    (
        "x := !(rec x := ?x, y := ?z in x@y), y := ?I, z := ?I",
        [("BUILD", "nu u v. (x := !u@v, u := ?u, v := ?z, y := ?I, z := ?I)")],
    ),
    ("x := !y, y := ?I", [("∇TRAV", "x := !y, y := !I")]),
    ("x := !y@z, y := ?I, z := ?I", [("@TRAV", "x := !y@z, y := !I, z := ?I")]),
    (
        r"x := !y \/ z, y := ?I, z := ?z",
        [
            ("∨TRAV", r"x := !y \/ z, y := !I, z := ?z"),
            ("∨TRAV", r"x := !y \/ z, y := ?I, z := !z"),
        ],
    ),
    (r"x := !y, y := !\w. w@y", [("∇UPD", r"x := !\w. w@y, y := !\w. w@y")]),
    (r"x := !y@z, y := !\w. w@w, z := ?z", [("@UPD", r"x := !z@z, y := !\w. w@w, z := ?z")]),
    (
        r"x := !y@z, y := !\w. \z. w@z, z := ?z",
        [("@UPD", r"x := !\u. z@u, y := !\w. \z. w@z, z := ?z")],
    ),
    (r"x := !y \/ z, y := !\w. y, z := !z", [("∨UPD", r"x := !I, y := !\w. y, z := !z")]),
    (r"x := !z \/ y, y := !\w. y, z := !z", [("∨UPD", r"x := !I, y := !\w. y, z := !z")]),
    ("nu y. (x := !x, y := ?x)", [("γ", "x := !x")]),
    ("nu y z. (x := !x, y := ?z, z := ?y)", [("γ", "x := !x")]),
    ("nu y z. (x := !x, z := ?I, y := ?z)", [("γ", "nu z. (x := !x, z := ?I)")]),
    (
        "nu y z. (x := !x, y := ?I, z := ?x)",
        [("γ", "nu y. (x := !x, y := ?I)"), ("γ", "nu z. (x := !x, z := ?x)")],
    ),
    # Nothing applies to an untagged node, to a black hole, or to garbage that is not local.
    ("x := !x, y := ?(rec z := !I in z), z := ?w, w := !I", []),
    (r"x := !x@y, y := ?I, z := !z \/ x", []),
    (r"nu y. (x := !\w. y, y := ?I)", []),
]


def assert_steps(before, expected, strategy=CONCURRENT):
    found = successors(graph(before), strategy)
    assert sorted(rule for rule, _ in found) == sorted(rule for rule, _ in expected)
    for rule, after in expected:
        assert any(rule == name and congruent(d, graph(after)) for name, d in found), after


@pytest.mark.parametrize(("before", "expected"), STEPS)
def test_a_graph_has_exactly_these_steps(before, expected):
    assert_steps(before, expected)


def test_every_axiom_is_among_them():
    assert {rule for _, expected in STEPS for rule, _ in expected} == set(STANDARD)
    assert len(STANDARD) == 8


def test_the_confluent_strategy_updates_a_fork_only_once_both_operands_are_tagged():
    tagged = r"x := !y \/ z, y := !I, z := !z"
    assert_steps(r"x := !y \/ z, y := !I, z := ?z", [("∨TRAV", tagged)], CONFLUENT)
    assert_steps(tagged, [("∨UPD", "x := !I, y := !I, z := !z")], CONFLUENT)


@pytest.mark.parametrize("strategy", [CONFLUENT, SEQUENTIAL])
def test_the_strategies_collect_nothing(strategy):
    assert_steps("nu y. (x := !x, y := ?I)", [], strategy)


def test_the_sequential_strategy_steps_only_what_the_root_needs():
    before = "x := !y@z, y := !i, z := !i, i := !I"
    assert_steps(before, [("∇UPD", "x := !y@z, y := !I, z := !i, i := !I")], SEQUENTIAL)


def test_delta_applied_takes_the_five_steps_of_the_papers_example():
    graphs = [graph("x := !Delta m, m := ?m")]
    for _ in range(5):
        graphs = [after for d in graphs for _, after in successors(d)]
    expected = graph("nu u v z. (x := !u@v, u := !z, v := ?z, z := !m, m := ?m)")
    assert any(congruent(d, expected) for d in graphs)


@pytest.mark.parametrize(
    ("d", "e"),
    [
        ("x := !y, (y := ?z, z := ?I)", "(x := !y, y := ?z), z := ?I"),  # ASSOC
        ("main := !y, y := ?I", "y := ?I, main := !y"),  # COMM
        ("x := !I, ()", "x := !I"),  # UNIT
        ("nu y. (x := !y, y := ?y)", "nu z. (x := !z, z := ?z)"),  # α
        ("nu y z. (x := !y@z, y := ?I, z := ?z)", "nu z. nu y. (x := !y@z, y := ?I, z := ?z)"),
        ("x := !I, nu z. z := ?x", "nu z. (x := !I, z := ?x)"),  # νMIG
        (r"x := !y \/ z, y := ?I, z := ?z", r"x := !z \/ y, y := ?I, z := ?z"),  # ∨COMM
        ("x := !y, y := ?I, nu y. y := ?y", "nu z. (x := !y, y := ?I, z := ?z)"),
    ],
)
def test_the_axioms_of_table_1_hold(d, e):
    assert congruent(graph(d), graph(e))


@pytest.mark.parametrize(
    ("d", "e"),
    [
        ("x := !y, y := ?I", "x := !y, y := !I"),
        ("x := !y, y := ?I", "nu y. (x := !y, y := ?I)"),
        ("x := !y@z, y := ?I, z := ?z", "x := !z@y, y := ?I, z := ?z"),
        (r"x := !I, y := ?x \/ z, z := ?z", r"x := !I, y := ?z \/ x, z := ?z"),
        ("nu y z. (x := !y@z, y := ?I, z := ?I)", "nu y z. (x := !y@y, y := ?I, z := ?I)"),
    ],
)
def test_different_graphs_are_kept_apart(d, e):
    assert not congruent(graph(d), graph(e))
    assert fingerprint(graph(d)) != fingerprint(graph(e))
