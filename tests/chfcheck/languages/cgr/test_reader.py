import pytest
from hypothesis import given

from calculus.machinery.errors import InputError
from chfcheck.languages import cgr
from chfcheck.languages.cgr.congruence import congruent
from chfcheck.languages.cgr.printer import show_graph, show_term
from chfcheck.languages.cgr.reader import read
from tests.chfcheck.languages.cgr.helpers import (
    converges,
    declarations,
    declared,
    graph,
    seeded,
    successors,
    terms,
)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\m n. m n", r"\m. \n. rec x := !m, y := ?n in x@y"),
        (r"\m n. P m n", r"\m n. rec x := !m, y := !n in x \/ y"),
        (r"\f a. a f", r"\f a. rec x := !a, y := ?f in x@y"),
        (r"\x. x@I", r"\x. x I"),
        (r"I \/ I", "P I I"),
        ("λx y → ∇x ∨ y", r"\x y. x \/ y"),
        ("𝜆𝑥.𝑥", "I"),
        ("Δ³ I", "Delta (Delta (Delta I))"),
        ("∆∆", "Ω"),
        ("\u2126", "Omega"),
        ("℧", "rec x := !x in x"),
        ("Delta^0 I", "I"),
        ("νy.(x := !∇y, y := ?I, ε)", "nu y. (x := !y, y := ?I)"),
        ("\ufeffK\u00a0= \\x y.\r\n\tx\r\nK {- a {- b -} -} -- c", r"\x y. x"),
        ("I = Omega\nI", "Omega"),
        ("K = I\n\\K. K", "I"),
        ("rec\nx := !x\nin x", "Mho"),
        (r"\y. rec nu y. (x := !y, y := ?I) in x@y", r"\y. rec x := !z, z := ?I in x@y"),
        ("x := ?I", "x := !I"),
    ],
)
def test_two_spellings_give_one_graph(written, meant):
    assert congruent(graph(written), graph(meant))


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("", (1, 1), "no program"),
        ("-- nothing\n", (1, 1), "no program"),
        ("K = I\n", (1, 1), "no term or declaration"),
        ("\\x. x y", (1, 7), "y is not bound"),
        ("F = \\x. F\nF", (1, 9), "F is not bound"),
        ("x := !I, x := !I", (1, 10), "written twice"),
        ("nu y. (x := !y)", (1, 4), "dangle"),
        ("x := !y", (1, 7), "y is not bound"),
        ("nu x. x := !I", (1, 1), "writes no variable"),
        ("x := I", (1, 6), "expected '!' or '?'"),
        ("(I", (1, 3), "ends too early"),
        ("I # I", (1, 3), "unexpected character '#'"),
        ("I \x1b", (1, 3), "U+001B"),
        ("I\n {- a", (2, 2), "never closed"),
        ("K = I\nK = I\nK", (2, 1), "defined twice"),
        ("I\nK = I\nK", (3, 1), "a second program"),
        ("assert satisfies\nI", (1, 8), "after assert"),
        ("assert satisfies int\nI", (1, 18), "omega or gamma"),
        ("assert fails " + "omega -> " * 5000 + "omega\nI", None, "100 connectives"),
        ("Delta^20000 I", (1, 1), "nest past the limit"),
        ("Delta^" + "9" * 5000 + " I", (1, 1), "past the limit"),
        ("A0 = I\n" + "".join(f"A{i + 1} = A{i} A{i}\n" for i in range(99)), None, "200,000 nodes"),
        ("I " * 600_000, None, "longer than the limit"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_place(text, place, message):
    with pytest.raises(InputError) as refusal:
        cgr.load(text)
    assert message in refusal.value.message
    assert place is None or refusal.value.place[:2] == place


def test_only_terms_without_rec_have_a_tree_side():
    assert cgr.load("P I Omega").sides == ("concurrent", "confluent", "sequential", "tree")
    assert "tree" not in cgr.load("I Mho").sides
    with pytest.raises(InputError, match="there are concurrent"):
        cgr.load("x := !I").semantics("tree")


@seeded(50)
@given(terms(depth=4))
def test_a_printed_term_reads_back(text):
    term = read(text).term
    assert read(show_term(term)).term == term


@seeded(60)
@given(declarations())
def test_a_printed_graph_reads_back(nodes):
    d = declared(nodes, "b d")
    for e in [d, *[after for _, after in successors(d)]]:
        assert congruent(graph(show_graph(e)), e)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "I" + ")" * 5000,
        "I^2000 I",
        "I " * 2000,
        "\\x. " * 2000 + "x",
        ", ".join(f"x{i} := ?x{i + 1}" for i in range(2000)) + ", x2000 := ?I",
    ],
    ids=["parentheses", "arguments", "spine", "abstractions", "nodes"],
)
def test_deep_and_long_programs_are_read_printed_and_run(text):
    d = graph(text)
    assert show_graph(d)
    assert converges(d, rounds=1000)


def test_a_drawing_has_every_node_with_its_tag_and_pointers():
    text = r"nu w. (w := ?x, main := !x \/ y, x := !y@x, y := ?\v. x)"
    side = cgr.load(text).semantics("concurrent")
    assert side.drawing(side.start()) == [
        ("main", "!x∨y", ["x", "y"], True),
        ("x", "!y@x", ["y", "x"], True),
        ("y", "?λv. x", ["x"], False),
        ("w", "?∇x", ["x"], False),
    ]
