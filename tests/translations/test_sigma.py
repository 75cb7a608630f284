"""Each case of Definition 4.1."""

import pytest
from hypothesis import given

from calculus.congruence import congruent
from calculus.notation.printer import show_process
from calculus.notation.reader import read_process
from calculus.processes import MVar
from calculus.terms import Action, App, Con, Seq, is_atom
from tests.calculus.strategies import processes, seeded
from translations.sigma import simplify


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("y = f (g a)", "y = letrec x = g a in f x"),
        ("y = f (g (h a))", "y = letrec x = (letrec z = h a in g z) in f x"),
        ("y = f (g a) b", "y = (letrec x = g a in f x) b"),
        ("y = f 1", "y = letrec x = 1 in f x"),
        ("y = Cons (f a) Nil", "y = letrec u = f a, v = Nil in Cons u v"),
        ("y = Cons a (f b)", "y = letrec v = f b in Cons a v"),
        ("y ⇐ return True", "y ⇐ letrec x = True in return x"),
        ("y ⇐ f a >>= λz.z", "y ⇐ letrec u = f a, v = λz.z in u >>= v"),
        ("y ⇐ future (f a)", "y ⇐ letrec x = f a in future x"),
        ("y ⇐ newMVar (f a)", "y ⇐ letrec x = f a in newMVar x"),
        ("y ⇐ takeMVar (f a)", "y ⇐ letrec x = f a in takeMVar x"),
        ("y ⇐ putMVar (f a) (g b)", "y ⇐ letrec u = f a, v = g b in putMVar u v"),
        ("y ⇐ readMVar (f a)", "y ⇐ letrec x = f a in readMVar x"),
        ('y ⇐ putStr "a"', 'y ⇐ letrec x = "a" in putStr x'),
        ("y = seq (f 1) (g a)", "y = letrec x = g a in seq (letrec z = 1 in f z) x"),
        ("x m f 1", "νy.(x m y | y = letrec z = 1 in f z)"),
        ("νx.(x m True | main ⇐ x)", "νx y.(x m y | y = True | main ⇐ x)"),
        ("y = λa.f 1", "y = λa.letrec x = 1 in f x"),
        (
            "y = letrec a = f 1 in f 2",
            "y = letrec a = (letrec x = 1 in f x) in letrec x = 2 in f x",
        ),
        (
            "y = case f 1 of (Just a → f 2)",
            "y = case (letrec x = 1 in f x) of (Just a → letrec x = 2 in f x)",
        ),
        ("y = f 1 + 2", "y = (letrec x = 1 in f x) + 2"),
        # The new names capture nothing, whatever the program calls its own.
        ("y = λt.t (t'1 t)", "y = λa.letrec x = t'1 a in a x"),
        ("x m True | t = 1", "νy.(x m y | y = True | t = 1)"),
    ],
)
def test_arguments_are_named(before, after):
    image = simplify(read_process(before))
    assert congruent(image, read_process(after)), show_process(image)


@pytest.mark.parametrize(
    "text",
    ["y = f a ()", "y = Cons a ()", "y = Nil", "y = seq (f a) b", "y ⇐ a >>= b", "x m a | z m −"],
)
def test_an_atom_gets_no_second_name(text):
    assert simplify(read_process(text)) == read_process(text)


def arguments(node):
    if isinstance(node, App | Seq):
        return node.parts()[1:]
    return node.parts() if isinstance(node, Con | Action | MVar) else []


@seeded(100)
@given(processes())
def test_the_image_is_simplified_and_has_the_same_free_names(process):
    image = simplify(process)
    nodes = [node for component in image.components.values() for node in component.walk()]
    assert all(is_atom(argument) for node in nodes for argument in arguments(node))
    assert set(image.names()) - image.restricted == set(process.names()) - process.restricted
