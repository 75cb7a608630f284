import pytest

from calculus.datatypes import Type
from calculus.machinery.errors import InputError, LimitExceeded
from calculus.notation.printer import show_module, show_type
from calculus.notation.reader import read_expression, read_module, read_process
from calculus.processes import Module, Process, Thread
from calculus.reduction import CHF
from calculus.terms import UNIT, Con, Return
from calculus.typecheck.inference import check_module, infer, infer_common
from tests.commands import ROOT

EXAMPLES = sorted((ROOT / "examples").glob("*.chf"))


def shown(types):
    return {name: show_type(t) for name, t in types.items()}


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("return ()", "()"),
        ("newMVar 1", "MVar Int"),
        ("newMVar 'a' >>= takeMVar", "Char"),
        ("newMVar 1.5 >>= readMVar", "Double"),
        (r"newMVar 1 >>= \x. putMVar x 2", "()"),
        ("future (return True)", "Bool"),
        ('putStr "a" >> return "b"', "String"),
        ("return (Pair (Just 1) (Just Nil))", "Pair (Maybe Int) (Maybe (List ()))"),
        (r"return (\f x. f (x + 1))", "(Int -> ()) -> Int -> ()"),
        (r"return (\x. x < x)", "Int -> Bool"),
        (r"return (\x. x * 0.5)", "Double -> Double"),
        (r"seq (\x. return x) (return 1)", "Int"),
        ("seq (Just (return 1)) (return 1)", "Int"),
        ("letrec loop = loop in loop", "()"),
        ('if error "a" then error "b" else return 1', "Int"),
        ("case Pair 1 2 of { Pair _ _ -> return 'a' }", "Char"),
        ("data T a = L | N (T a) a\nreturn (N L True)", "T Bool"),
        ("data A = A B\ndata B = B A | End\nreturn (A End)", "A"),
        ("data List b = Cons b (List b) | Nil\nreturn (Cons 1 Nil)", "List Int"),
    ],
)
def test_main_has_the_type_of_its_result(text, result):
    assert shown(check_module(read_module(text))) == {"main": result}


def test_each_introduced_name_has_a_type_and_no_main_is_needed():
    module = read_module("nu b. a <== takeMVar b | b m c | c = Just 1 | d m -")
    assert shown(check_module(module)) == {
        "a": "Maybe Int",
        "b": "MVar (Maybe Int)",
        "c": "Maybe Int",
        "d": "MVar ()",
    }


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("return\n  x", 2, 3, "`x` is unbound"),
        (r"(\x. return x) x", 1, 16, "`x` is unbound"),
        ("a = x | nu x. x = 1", 1, 5, "`x` is unbound"),
        ("retrun ()", 1, 1, "did you mean `return`?"),
        ("True", 1, 1, "has type Bool, but type IO a is expected"),
        ("return (1 + True)", 1, 13, "has type Bool, but type Int is expected"),
        ("return (True + False)", 1, 14, "`+` works on"),
        ("if 1 then return () else return ()", 1, 4, "has type Int, but type Bool"),
        ("if True then return 1 else return ()", 1, 35, "has type (), but type Int"),
        (r"letrec i = \x. x in return (Pair (i 1) (i True))", 1, 43, "type Bool, but type Int"),
        (r"return (\x. x x)", 1, 15, "no finite type"),
        ("letrec x = Just x in 1", 1, 17, "no finite type"),
        ("main <== takeMVar x | x = 1", 1, 27, "has type Int, but type MVar a"),
        ("main <== x | x m ()", 1, 10, "has type MVar (), but type IO a"),
        ("seq (return 1) (return ())", 1, 6, "has type IO Int"),
        (r"newMVar 1 >>= \x. seq x (return ())", 1, 23, "has type MVar Int"),
        (r"letrec f = \x. seq x () in newMVar 1 >>= \y. return (f y)", 1, 20, "`seq`"),
        ("letrec x = 1,\n x = 2 in return x", 2, 6, "`x` is introduced twice"),
        ("case Pair 1 2 of { Pair x x -> return x }", 1, 20, "`x` is introduced twice"),
        ("case Nil of { Nil -> return () }", 1, 1, "missing an alternative for `Cons`"),
        ("case () of { () -> a; () -> a }", 1, 23, "two alternatives"),
        ("case True of { True -> a; Nil -> a }", 1, 27, "`Nil` belongs to `List`"),
        ("case Just 1 of { Just -> a; Nothing -> a }", 1, 18, "takes 1 argument"),
        ("return Zero", 1, 8, "`Zero` is not declared"),
        ("data T = A\ndata T = B\nreturn A", 2, 6, "`T` is declared twice"),
        ("data T = A | A\nreturn A", 1, 14, "`A` is declared twice"),
        ("data T = Nil\nreturn Nil", 1, 10, "`Nil` is built in"),
        ("data IO = A\nreturn A", 1, 6, "`IO` is built in"),
        ("data T a a = A\nreturn A", 1, 6, "two parameters"),
        ("data T = A b\nreturn ()", 1, 12, "not a parameter"),
        ("data T = A U\nreturn ()", 1, 12, "`U` is not declared"),
        ("data T = A Maybe\nreturn ()", 1, 12, "takes 1 argument"),
    ],
)
def test_a_fault_is_reported_at_its_place(text, line, column, words):
    with pytest.raises(InputError) as error:
        check_module(read_module(text))
    assert words in error.value.message
    assert error.value.place[:2] == (line, column)


def test_terms_that_no_text_can_give_are_checked_too():
    main = Thread(Return(UNIT), is_main=True)
    with pytest.raises(InputError, match="two main threads"):
        check_module(Module(Process({"a": main, "b": main})))
    with pytest.raises(InputError, match="takes 1 argument"):
        check_module(Module(Process.of(Return(Con("Just")))))


def doubling(body):
    pairs = [f"{x}{i + 1} = Pair {x}{i} {x}{i}" for x in "xy" for i in range(200)]
    return read_module(f"letrec x0 = (), y0 = (), {', '.join(pairs)} in {body}")


def test_a_type_that_doubles_is_never_unfolded():
    assert (
        check_module(doubling("seq (Cons x200 (Cons y200 Nil)) (return 1)"))["main"].name == "Int"
    )
    with pytest.raises(LimitExceeded):
        check_module(doubling("return x200"))
    with pytest.raises(InputError) as error:
        check_module(doubling("x200"))
    assert len(error.value.message) < 1000


def test_an_open_term_gives_types_to_its_free_names_and_subterms():
    e = read_expression(r"takeMVar a >>= \x. putMVar b (x + 1) >> k")
    typing = infer(e, default=None)
    assert shown(typing.names) == {"a": "MVar Int", "b": "MVar Int", "k": "IO a"}
    assert show_type(typing.of(e.continuation)) == "Int -> IO a"
    assert show_type(infer(e, default=Type("Bool")).type) == "IO Bool"


def test_known_types_are_used():
    typing = infer(read_expression("f x"), names={"x": Type("Char")}, expected=Type("Int"))
    assert show_type(typing.names["f"]) == "Char -> Int"


def test_the_free_names_of_a_process_exclude_the_restricted():
    typing = infer(read_process("nu x. x m 1 | y <== takeMVar x >>= k"))
    assert shown(typing.names) == {"y": "()", "k": "Int -> IO ()"}


def test_two_fragments_share_their_type_and_their_free_names():
    typing = infer_common(read_expression("Pair x 1"), read_expression("Pair True y"))
    assert show_type(typing.type) == "Pair Bool Int"
    assert shown(typing.names) == {"x": "Bool", "y": "Int"}


@pytest.mark.parametrize(
    ("read", "left", "right"),
    [
        (read_expression, "1", "True"),
        (read_expression, "f 1", "f True"),
        (read_process, "x m 1", "x m True"),
    ],
)
def test_fragments_with_no_common_type_are_shown_with_both(read, left, right):
    with pytest.raises(InputError, match=r"no common type.*Int.*Bool"):
        infer_common(read(left), read(right))


# Once the literal has gone, nothing says that the operators are not on Int.
FORGETFUL = r"letrec x = x in seq (\f. f x == 'a') (seq (if True then 0.5 else x * x) (return ()))"


@pytest.mark.parametrize(
    "text",
    [FORGETFUL, *[path.read_text(encoding="utf-8") for path in EXAMPLES]],
    ids=["forgetful", *[path.stem for path in EXAMPLES]],
)
def test_a_state_that_is_reached_can_be_printed_read_and_typed_again(text):
    module = read_module(text)
    expected, process = check_module(module)["main"], module.process
    for turn in range(30):
        if not (reducts := CHF.reducts(process)):
            break
        _, process = reducts[turn % len(reducts)]
        again = read_module(show_module(Module(process, module.declarations)))
        check_module(again)
        typing = infer(again.process, again.declarations, names={"main": expected})
        assert typing.names["main"] == expected
