import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculus.machinery.errors import InputError
from calculus.notation.layout import Kind
from calculus.notation.printer import (
    expression_tokens,
    show_component,
    show_expression,
    show_module,
    show_process,
)
from calculus.notation.reader import read_expression, read_module, read_process
from calculus.processes import Module
from calculus.terms import Lit
from calculus.typecheck.inference import check_module
from tests.calculus.strategies import expressions, processes, seeded
from tests.commands import ROOT

EXAMPLES = sorted((ROOT / "examples").glob("*.chf"))
widths = st.sampled_from([None, 8, 40])


@seeded(400)
@given(expressions(), st.booleans(), widths)
def test_an_expression_reads_back(e, unicode, width):
    assert read_expression(show_expression(e, unicode, width)) == e


@seeded(200)
@given(processes(), st.booleans(), widths)
def test_a_process_reads_back(process, unicode, width):
    assert read_process(show_process(process, unicode, width)) == process
    assert read_module(show_module(Module(process), unicode, width)).process == process


@seeded(100)
@given(processes())
def test_components_printed_one_by_one_can_be_joined(process):
    text = " | ".join([show_component(x, c) for x, c in process.components.items()])
    assert read_process(text).components == process.components


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_reads_back(path):
    module = read_module(path.read_text(encoding="utf-8"))
    assert read_module(show_module(module, unicode=True, width=30)) == module


@pytest.mark.parametrize(
    "text",
    [
        r"\x y. f (g x) y",
        r"a >>= \x. b >> c >> d",
        r"a >>= (\x. b) >>= c",
        "a >> (b >> c)",
        "a >> if b then c else d",
        "(if a then b else c) >> d",
        "case a of { False -> b; True -> c } >> d",
        "(letrec a = b in a) c",
        "a - (b - c) * d - e",
        "(a == b) == c",
        "-1 + f (-2) - (-0.0)",
        "div (a + b) 2",
        r'"\1234\&5\n\"" ++ singleton ' + r"'\''",
        r"\show. show a",
        r"\#show. show #show",
        r'#return #in #"<$>"',
    ],
)
def test_tidy_text_is_printed_as_it_was_written(text):
    assert show_expression(read_expression(text)) == text


def test_unicode_is_the_papers_notation():
    text = "νx. main ⇐ case a of { Just y → λz. y; Nothing → b } | x m −"
    assert show_process(read_process(text), unicode=True) == text
    assert show_process(read_process(text)).isascii()


def test_declarations_come_first_with_a_line_each():
    text = "data T a = L | N (T a) ((a -> a) -> IO ())\ndata U = U\nreturn L"
    assert show_module(read_module(text)) == text


def test_a_width_puts_one_action_on_each_line():
    text = (
        "letrec wait = \\box. takeMVar box >> return (),\n"
        "       two = 2\n"
        "in newMVar two >>= \\first.\n"
        "   future (wait first) >>\n"
        "   putMVar first (two + two + two + two + 1)"
    )
    assert show_expression(read_expression(text), width=46) == text


def test_a_huge_integer_is_printed_in_full():
    assert show_expression(Lit(-(10**5000) - 7)) == "-1" + "0" * 4999 + "7"


def test_tokens_are_classified():
    tokens = expression_tokens(read_expression("return (Just 1) >>= k"))
    assert [(t.kind.value, t.text) for t in tokens if t.kind is not Kind.SPACE] == [
        ("keyword", "return"),
        ("symbol", "("),
        ("constructor", "Just"),
        ("literal", "1"),
        ("symbol", ")"),
        ("symbol", ">>="),
        ("variable", "k"),
    ]


def test_a_mark_goes_around_one_node_and_not_its_equals():
    e = read_expression("f a >> f a >> f a")
    tokens = expression_tokens(e, marks={id(e.action.continuation.body): "redex"})
    brackets = {Kind.OPEN: "[", Kind.CLOSE: "]"}
    assert "".join([brackets.get(t.kind, t.text) for t in tokens]) == "f a >> [f a] >> f a"


@seeded(60)
@given(expressions(3))
def test_every_node_can_be_marked_without_changing_the_text(e):
    tokens = expression_tokens(e, marks={id(node): str(id(node)) for node in e.walk()})
    assert "".join([token.text for token in tokens]) == show_expression(e)
    for kind in (Kind.OPEN, Kind.CLOSE):
        marks = [token.mark for token in tokens if token.kind is kind]
        assert sorted(marks) == sorted([str(id(node)) for node in e.walk()])


DEEP = {
    "binds": "".join([f"return {i} >>= \\x{i}. " for i in range(2000)]) + "return x0",
    "thens": "return () >> " * 2000 + "return ()",
    "list": "return " + "(Cons 1 " * 2000 + "Nil" + ")" * 2000,
    "parentheses": "(" * 200 + "return ()" + ")" * 200,
    "type": "return " + "(Just " * 2000 + "()" + ")" * 2000,
    "components": " | ".join([f"nu x{i}. x{i} = {i}" for i in range(2000)]),
}


@pytest.mark.parametrize("kind", DEEP)
def test_a_deep_program_is_read_typed_and_printed_in_proportion(kind):
    module = read_module(DEEP[kind])
    check_module(module)
    text = show_module(module, width=80)
    assert len(text) < 20 * len(DEEP[kind])
    assert read_module(text) == module


def test_a_program_with_an_error_at_the_bottom_of_a_deep_term_is_refused():
    with pytest.raises(InputError, match="`True` has type Bool"):
        check_module(read_module(DEEP["list"].replace("Nil", "True")))
