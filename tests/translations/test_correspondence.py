"""≈ must tell apart whatever a thread could, or the check of CIOM3 could not fail."""

import pytest

from tests.machine.states import read_state
from translations.correspondence import alike

ALIKE = [
    ("main: f a | a = 1", "main: g b | b = 1 | junk = 2"),
    ("main: f a a | a = 1", "main: f a b | a = 1 | b = 1"),
    ("main: f a a | a = g c", "main: f a b | a = g c | b = a"),
    ("main: f ()", "main: f u | u = ()"),
    ("main: f a | a = Cons n a | n = 1", "main: f a | a = Cons n b | b = Cons n a | n = 1"),
    (r"main: \x. f x a a | a = 1", r"main: \y. f y a b | a = 1 | b = 1"),
]

DIFFERENT = [
    ("main: f a | a = 1", "main: f a | a = 2"),
    ("main: f a a | a = g c", "main: f a b | a = g c | b = g c"),
    ("main: f a a | a m -", "main: f a b | a m - | b m -"),
    ("main: f a b", "main: f a a"),
    ("main: f a | a m -", "main: f a | a m ()"),
    ("main: f a | a = 1", "main: f a"),
    (r"main: \x. \y. x a a | a = 1", r"main: \x. \y. y a b | a = 1 | b = 1"),
    (r"main: \x. x a a | a = 1", r"main: \y. x a b | a = 1 | b = 1"),
    ("main: f / #app(a):#app(b) | a = 1 | b = 2", "main: f / #app(b):#app(a) | a = 1 | b = 2"),
    ("main: f / #heap(a):#app(a)", "main: f / #heap(a):#app(b)"),
    ("main: f a | a = 0.0", "main: f a | a = 0"),
]


@pytest.mark.parametrize(("p", "q"), ALIKE + DIFFERENT)
def test_states_are_compared_up_to_names_aliases_and_shared_values(p, q):
    states = [read_state(text).components for text in (p, q)]
    for first, second in (states, states[::-1]):
        assert alike(first, second, [("main", "main")]) == ((p, q) in ALIKE)
