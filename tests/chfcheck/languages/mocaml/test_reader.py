"""The notation and the typing rules."""

import pytest
from hypothesis import given

from calculus.machinery.errors import InputError, LimitExceeded
from chfcheck.languages import mocaml
from chfcheck.languages.mocaml.inference import type_of
from chfcheck.languages.mocaml.printer import show
from chfcheck.languages.mocaml.reader import read
from chfcheck.languages.mocaml.types import show_types
from tests.chfcheck.languages.cgr.helpers import seeded
from tests.chfcheck.languages.mocaml.helpers import EXPRESSIONS


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("λx : tunit ⋆ unit → con unit. ()", r"\x. unit"),
        ("live unit ≫= λ𝑥.ret 𝑥", "live unit >>= ret"),
        ("ﬁx (λδ. proj₁ δ)", r"fix (\d. proj1 d)"),
        ("case unit of left x ⇒ x | right y ⇒ y", "case unit of | left a -> a | right b -> b"),
        ("live comp left unit", "live (comp (left unit))"),
        (r"\f. fix f unit", r"\f. (fix f) unit"),
        (r"\a b c. a >>= b >>= c", r"\a b c. (a >>= b) >>= c"),
        (r"\a. a >>= \x. x >>= a", r"\a. a >>= (\x. (x >>= a))"),
        ("twice = \\f x.\r\n  f (f x)\r\ntwice -- c", r"\f x. f (f x)"),
        ('comp "ﬁ -- {- λ" unit', r'comp "\ufb01 -- {- \u03bb" unit'),
    ],
)
def test_two_spellings_give_one_expression(written, meant):
    assert read(written).term == read(meant).term


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("unit", "unit"),
        (r"\x : unit + unit. x", "unit + unit -> unit + unit"),
        (r"\x. \x : unit. x", "'a -> unit -> unit"),
        (r"\f x. f x", "('a -> 'b) -> 'a -> 'b"),
        ("{left unit, right unit}", "(unit + 'a) * ('b + unit)"),
        (r"\s. case s of left x => proj1 x | right y => proj2 y", "'a * 'b + 'c * 'a -> 'a"),
        (r"\f. fix f", "('a -> 'a) -> 'a"),
        (r"fix (\x : con unit. x)", "con unit"),
        ("comp live ret unit", "con (con unit)"),
        (r"\m f. m >>= f", "con 'a -> ('a -> con 'b) -> con 'b"),
        (r"\a b. fork a b", "con 'a -> con 'b -> con ('a * con 'b + con 'a * 'b)"),
        ("id = \\x. x\n{id unit, id (live unit)}", "unit * con unit"),
    ],
)
def test_the_typing_rules(text, expected):
    assert show_types(type_of(read(text).term)) == [expected]


DOUBLING = "d = \\x. {x, x}\n" + "d (" * 200 + "unit" + ")" * 200


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("", (1, 1), "no program"),
        ("a = unit", (1, 1), "no expression"),
        ("ret x", (1, 5), "x is not bound"),
        ("unit unit", (1, 1), "has type unit, where 'a -> 'b is needed"),
        (r"(\x : con unit. x) unit", (1, 20), "has type unit, where con unit is needed"),
        ("fork (live unit) unit", (1, 18), "where con 'a is needed"),
        (r"ret unit >>= \x. x", (1, 14), "where unit -> con"),
        ("case left unit of left x => x | right y => ret y", (1, 44), "where unit is needed"),
        ("proj1 (left unit)", (1, 8), "'b * 'c is needed"),
        (r"fix (\x. {x, x})", (1, 6), "contain itself"),
        (r"(\y. unit) (\x. x x)", None, "contain itself"),
        (r'comp "\q" unit', (1, 6), "may only escape"),
        (r'comp "\ud800" unit', (1, 6), "may only escape"),
        ('comp "a unit', (1, 6), "unexpected character"),
        ("{unit unit", (1, 11), "ends too early"),
        (DOUBLING + " unit", (2, 1), "..., where"),
        ("left " * 20_000 + "unit", (1, 1), "nest past the limit"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_place(text, place, message):
    with pytest.raises(InputError) as refusal:
        mocaml.load(text)
    assert message in refusal.value.message
    assert place is None or refusal.value.place[:2] == place


@seeded(50)
@given(EXPRESSIONS)
def test_a_printed_expression_reads_back(text):
    assert read(show(read(text).term)).term == read(text).term


def test_a_value_that_keeps_doubling_hits_the_limit_on_size():
    with pytest.raises(LimitExceeded, match="size"):
        list(mocaml.load(DOUBLING).semantics("evaluator").run("round-robin", 0, True))


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "ret unit" + ")" * 5000,
        "ret unit >>= \\x. " * 2000 + "ret x",
        "ret unit" + " >>= ret" * 1000,
        "{unit, " * 2000 + "ret unit" + "}" * 2000,
        "\\x : " + "con " * 5000 + "unit. x",
    ],
    ids=["parentheses", "binds", "left binds", "list", "type"],
)
def test_deep_programs_are_read_printed_and_checked(text):
    program = mocaml.load(text)
    assert show(program.term)
    assert all(claim.holds for claim in program.claims(100_000, 60))
