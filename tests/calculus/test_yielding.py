"""The types of the exception primitives, and how their names give way to a program's own."""

import pytest

from calculus.machinery.errors import InputError
from calculus.notation.printer import show_module, show_type
from calculus.notation.reader import read_module
from calculus.terms import BASIC_PRIMITIVES, PRIMITIVES, is_basic
from calculus.typecheck.inference import check_module


def result_type(text):
    return show_type(check_module(read_module(text))["main"])


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (r'catch (throw (Failure "a")) (\e. return e)', "Exception"),
        ("masked (unmasked (uninterruptible maskLevel))", "Int"),
        ("forkIO (return ())", "ThreadId"),
        (r'myThreadId >>= \t. throwTo t (Failure "a")', "()"),
        ("newMVar 1 >>= tryTakeMVar", "Maybe Int"),
        ("atomically (newMVar 'a' >>= tryReadMVar)", "Maybe Char"),
        (r"newMVar 1 >>= \v. tryPutMVar v 2 >> return (sameMVar v v)", "Bool"),
        ("data Exception = Stop Int | Failure String\nreturn (1 + throw (Stop 1))", "Int"),
        ("data Job = Job ThreadId\nmyThreadId >>= \\t. return (Job t)", "Job"),
    ],
)
def test_a_type_is_inferred(text, result):
    assert result_type(text) == result


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("throw 1", "Exception"),
        (r"catch (return 1) (\e. return True)", "Bool"),
        ("forkIO (return 1)", "Int"),
        (r"future (return ()) >>= \f. throwTo f (Failure s)", "`s` is unbound"),
        (r'future (return ()) >>= \f. throwTo f (Failure "a")', "ThreadId"),
        (r"myThreadId >>= \t. seq t (return ())", "first argument of `seq`"),
        ("data Exception = Stop\nthrow Stop", "`throw` needs the type of exceptions"),
        ("data R = Failure Int\ncatch (return ()) (\\e. return ())", "`catch` needs the type"),
        ("data ThreadId = T\nmyThreadId", "needs the built-in ThreadId"),
        (r"catching (return ()) (\e. return ())", "`catching` is unbound"),
    ],
)
def test_a_misuse_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        result_type(text)


def keeps_its_meaning(text, result):
    module = read_module(text)
    assert module == read_module(text, BASIC_PRIMITIVES) == read_module(show_module(module))
    assert is_basic(module.process.components.values())
    return result_type(text) == result


@pytest.mark.parametrize("name", sorted(PRIMITIVES.keys() - BASIC_PRIMITIVES.keys()))
@pytest.mark.parametrize(
    "text",
    [
        r"(\NAME. return NAME) 1",
        "letrec f x = NAME x x, NAME a b = a + b in return (f 1)",
        "case Just 1 of { Just NAME -> return NAME; Nothing -> return 0 }",
        "main <== return (NAME 1) | NAME = \\x. x",
        "NAME m 1 | main <== takeMVar NAME",
        "nu NAME. main <== return NAME | NAME <== return 1",
    ],
)
def test_a_program_may_bind_the_name_of_a_primitive(name, text):
    assert keeps_its_meaning(text.replace("NAME", name), "Int")


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("data ThreadId = ThreadId Int\nseq (ThreadId 1) (return (ThreadId 2))", "ThreadId"),
        ("data ThreadId a = T a\nreturn (T 1)", "ThreadId Int"),
        ("data Exception = Oops\nreturn Oops", "Exception"),
        ("data Exception a = Failure a a\nreturn (Failure 1 2)", "Exception Int"),
        ("data Outcome = Success | Failure\nreturn Failure", "Outcome"),
    ],
)
def test_a_program_may_declare_those_types_and_that_constructor(text, result):
    assert keeps_its_meaning(text, result)


def test_a_variable_beside_the_primitive_of_its_name_is_read_back():
    module = read_module(r"(\#masked. masked #masked) (return 1)")
    assert not is_basic(module.process.components.values())
    assert read_module(show_module(module)) == module
