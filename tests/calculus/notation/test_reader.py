import math

import pytest

from calculus.datatypes import Constructor, DataType, Parameter, Type
from calculus.machinery.errors import InputError, Place
from calculus.notation.lexer import DEEPEST_NESTING, LONGEST_TEXT, MOST_TOKENS
from calculus.notation.reader import read_expression, read_fragment, read_module, read_process
from calculus.notation.vocabulary import is_symbolic
from calculus.operators import OPERATORS
from calculus.processes import Binding, MVar, Process, Thread
from calculus.terms import (
    UNIT,
    Alt,
    App,
    Bind,
    Case,
    Char,
    Con,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Prim,
    PutMVar,
    PutStr,
    ReadMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)

a, b, c = Var("a"), Var("b"), Var("c")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("a b c", App(App(a, b), c)),
        (r"\a. a b", Lam("a", App(a, b))),
        ("letrec a = b, b = a in c", Letrec((("a", b), ("b", a)), c)),
        (
            "case a of { Just b -> b; Nothing -> c }",
            Case(a, (Alt("Just", ("b",), b), Alt("Nothing", (), c))),
        ),
        ("Cons a ( )", Con("Cons", (a, UNIT))),
        ("seq a b", Seq(a, b)),
        ("return a", Return(a)),
        ("a >>= b", Bind(a, b)),
        ("future a", Future(a)),
        ("newMVar a", NewMVar(a)),
        ("takeMVar a", TakeMVar(a)),
        ("putMVar a b", PutMVar(a, b)),
        ("readMVar a", ReadMVar(a)),
        ("putStr a", PutStr(a)),
        ("a - b", Prim("-", (a, b))),
    ],
)
def test_each_form_is_read_as_its_term(text, term):
    assert read_expression(text) == term


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"\x y. x", r"\x. \y. x"),
        (r"\x y -> x", r"\x. \y. x"),
        ("λx y.x", r"\x. \y. x"),
        ("λ x → λy. x", r"\x. \y. x"),
        ("a\u00a0≫=\u00a0b ≫ c", "a >>= b >> c"),
        ("a − 1 ≤ b", "a - 1 <= b"),
        ("a >> b", r"a >>= \x. b"),
        (r"a>>=\x.-1", r"a >>= (\x. (-1))"),
        ("let f x = x; y = f in y", r"letrec f = \x. x, y = f in y"),
        ("if a then b else c", "case a of { True -> b; False -> c; }"),
        ("case a of (Just x → x) (Nothing → b)", "case a of { Just x -> x; Nothing -> b }"),
        ("case a of (() → b)", "case a of { () -> b }"),
        ("a {- one {- nested -} -} b -- rest", "a b"),
        ("a + b * c == d", "(a + (b * c)) == d"),
        ("a - b - c", "(a - b) - c"),
        ("a ++ b ++ c", "a ++ (b ++ c)"),
        ("a >> b >>= c", "(a >> b) >>= c"),
        (r"a >>= \x. b >> c", r"a >>= (\x. (b >> c))"),
        ("a >> if b then c else d >> e", "a >> (if b then c else (d >> e))"),
        ("case a of { () -> b } >> c", "(case a of { () -> b }) >> c"),
        ("a -1", "a - 1"),
        ("-a * b + c", "(0 - (a * b)) + c"),
        ("-7 `mod` 2", "0 - mod 7 2"),
        ("a `seq` b `seq` c", "seq a (seq b c)"),
        ("a `f` b `f` c", "f (f a b) c"),
        ("a || b && c", "if a then True else (if b then c else False)"),
        ("putMVar a $ f $ b + c", "putMVar a (f (b + c))"),
        ("(+) a b", "a + b"),
        ("(>>=)", r"\x y. x >>= y"),
        ("(a + b -)", r"\y. (a + b) - y"),
        ("(`div` x)", r"\y. div y x"),
        ("Cons x", r"\y. Cons x y"),
        ("Pair", r"\x y. Pair x y"),
        ("a >>= return", r"a >>= \x. return x"),
        ("seq a f b", "(seq a f) b"),
        ("putChar a", "putStr (singleton a)"),
        ("putStrLn a", r'putStr (a ++ "\n")'),
        ("cafe\u0301", "caf\u00e9"),
        ("print 1.5", "putStrLn (showDouble 1.5)"),
        ("print a", "putStrLn (show a)"),
        ("print (a < 1)", 'putStrLn (if a < 1 then "True" else "False")'),
        ("return () >>= print", r'return () >>= \u. putStrLn (case u of { () -> "()" })'),
        (r"\show. show a", r"\f. f a"),
        ("letrec a = print, print = a in print", "letrec a = b, b = a in b"),
        (r"(\div. div) (div a b)", r"(\x. x) (a `div` b)"),
        (r"\#show. show #show", r"\x. show x"),
        (r"\m nu data. m m nu data", r"\a b c. a a b c"),
        (r"\λόγος νέος. λόγος νέος", r"\a b. a b"),
        ("case a of { Just λx -> λx }", "case a of { Just x -> x }"),
    ],
)
def test_a_derived_form_means_what_it_abbreviates(text, meaning):
    assert read_expression(text) == read_expression(meaning)


@pytest.mark.parametrize("name", OPERATORS)
def test_every_primitive_can_be_written(name):
    operands = tuple([Var(f"x{i}") for i, _ in enumerate(OPERATORS[name].operands)])
    words = [f"({name})" if is_symbolic(name) else name, *[x.name for x in operands]]
    assert read_expression(" ".join(words)) == Prim(name, operands)


@pytest.mark.parametrize("name", ["x'12", "_'1", "_x", "größe", "变量", "x₁", "नाम"])
def test_identifiers_are_not_only_ascii(name):
    assert read_expression(name) == Var(name)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-12", -12),
        ("0xff", 255),
        pytest.param("1" + "0" * 5000, 10**5000, id="5001 digits"),
        ("2.5e-1", 0.25),
        ("1e3", 1000.0),
        ("-0.0", -0.0),
        ("-1e999", -math.inf),
        ("0.NaN", math.nan),
        ("'a'", Char("a")),
        (r"'\''", Char("'")),
        (r"'\DEL'", Char("\x7f")),
        ('"-- {- \u00a0−"', "-- {- \u00a0−"),
        (r'"\n\t\\\"\65\&1\x41\o101\^A\SOH\SO\&H"', '\n\t\\"A1AA\x01\x01\x0eH'),
        ('"one \\\n   \\line"', "one line"),
    ],
)
def test_literals_are_haskells(text, value):
    assert read_expression(text) == Lit(value)


def test_components_are_read_in_both_spellings():
    components = {
        "main": Thread(a, is_main=True),
        "a": Thread(b),
        "b": Binding(c),
        "c": MVar(None),
        "m": MVar(Var("m")),
    }
    expected = Process(components, frozenset("bc"))
    assert read_process("nu b c. main <== a | a <== b | b = c | c m - | m m m") == expected
    assert read_process("νb.νc.((main ⇐ a | a ⇐ b) | b = c | (c m −) | m m m)") == expected


@pytest.mark.parametrize("content", ["f a", "a + 1", r"\m. m", "λx.x", "-1", "if a then b else c"])
def test_an_mvar_holds_a_whole_expression(content):
    assert read_fragment(f"x m {content}")[1] == Process({"x": MVar(read_expression(content))})


@pytest.mark.parametrize("text", ["putMVar m a", "f m", "f m >>= g", "(f m) a", "m >>= return"])
def test_elsewhere_m_is_a_variable(text):
    assert read_fragment(text)[1] == read_expression(text)


def test_a_lone_expression_is_the_main_thread():
    assert read_module("return ()").process == Process.of(Return(UNIT))


def test_widening_a_scope_captures_nothing():
    process = read_process("(nu x. x = 1 | a = x) | (nu x. x = 2 | b = x) | c = x")
    first, second = process.components["a"].expr.name, process.components["b"].expr.name
    assert process.restricted == {first, second}
    assert process.components["c"].expr == Var("x")
    assert [process.components[x].expr for x in (first, second)] == [Lit(1), Lit(2)]
    assert len({first, second, "x"}) == 3


def test_anonymous_threads_get_restricted_names():
    process = read_process("_ <== a | _ <== b")
    assert len(process.restricted) == 2
    assert process.restricted == set(process.components)


def test_an_introduced_name_hides_a_built_in_only_within_its_scope():
    assert read_process("a = show b | show = b").components["a"].expr == App(Var("show"), b)
    outside = read_process("a = show b | nu show. show = b").components["a"].expr
    assert outside == Prim("show", (b,))


def test_a_declaration_ends_at_the_next_line_in_column_one():
    module = read_module("data T a\n  = L\n  | N (T a) (a -> IO ())\n  deriving Show\nreturn L")
    parameter = Parameter("a")
    fields = Type("T", (parameter,)), Type("->", (parameter, Type("IO", (Type("()"),))))
    assert module.declarations == (
        DataType("T", ("a",), (Constructor("L"), Constructor("N", fields))),
    )
    assert read_expression("N", module.declarations) == read_expression(r"\x y. N x y")


def test_every_node_has_its_place():
    text = "main <== print 1 >> (`div` 2) (-a) >>= Cons\r\n\t| b = if a && c then () else \\x y. x"
    process = read_process(text.replace("print 1", "putStrLn a"))
    assert all(node.place for c in process.components.values() for node in c.walk())
    assert process.components["b"].place == Place(2, 4)
    assert process.components["b"].expr.place == Place(2, 8)


def test_mvars_and_futures_are_labelled_with_the_variable_that_receives_them():
    e = read_expression(r"newMVar a >>= \lock. a >> future b >>= \worker. newMVar c >> a")
    made = [node for node in e.walk() if isinstance(node, NewMVar | Future)]
    assert [node.place.label for node in made] == ["lock", "worker", ""]


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("-- nothing\n", 1, 1, "no program"),
        ("return\n  (a", 2, 5, "expected `)`"),
        ("a )", 1, 3, "found `)`"),
        ("a >>=", 1, 6, "expected an expression"),
        (r"\x", 1, 3, "`.`"),
        ("if a then b", 1, 12, "expected `else`"),
        (r"f \x. x", 1, 3, "needs parentheses"),
        ("case a of { _ -> b }", 1, 13, "expected a constructor"),
        ("a <== b |", 1, 10, "a thread, a binding or an MVar"),
        ("data T =\nreturn ()", 1, 9, "expected a constructor"),
        ("a == b == c", 1, 8, "without parentheses"),
        ("a {- b", 1, 3, "never closed"),
        ('putStr "a\n"', 1, 8, "not closed"),
        (r'putStr "\q"', 1, 8, "not an escape"),
        (r'putStr "\1114112"', 1, 8, "past the last character"),
        ("putChar 'ab'", 1, 9, "one character"),
        ("putStr “a”", 1, 8, "typographic quote"),
        ("a \x1b b", 1, 3, "U+001B"),
        ("ab\u061cc", 1, 3, "U+061C"),
        ("data T = A\n  return A", 2, 11, "in column 1"),
        ("print Nil", 1, 1, "`print` works on"),
        (r"\_. _", 1, 5, "binds nothing"),
        ("a = b\n| a m -", 2, 3, "introduced twice, first on line 1"),
        ("main <== a | nu main. main <== b", 1, 23, "main thread"),
        ("seq main (return ())", 1, 5, "`main` is unbound"),
    ],
)
def test_an_error_has_its_place_and_plain_words(text, line, column, words):
    with pytest.raises(InputError) as error:
        read_module(text)
    assert error.value.place[:2] == (line, column)
    assert words in error.value.message


@pytest.mark.parametrize(
    "text",
    [
        "(" * (DEEPEST_NESTING + 1),
        "a" + " a" * (DEEPEST_NESTING + 1),
        " " * (LONGEST_TEXT + 1),
        "a " * (MOST_TOKENS + 1),
        "9" * 700_000,
        "data T = C " + "(Maybe " * 600 + "Int" + ")" * 600 + "\na",
    ],
    ids=["parentheses", "applications", "size", "tokens", "digits", "type"],
)
def test_text_past_a_limit_is_refused(text):
    with pytest.raises(InputError, match="the limit of"):
        read_module(text)
