"""Lemma 3.4 and validity, on states that break each of them."""

import pytest

from calculus.datatypes import Type
from calculus.notation.reader import read_process
from machine.state import Thread
from tests.machine.states import read_state
from translations.invariants import Invariants, type_breach


@pytest.mark.parametrize(
    ("state", "claim", "words"),
    [
        ("main: v / [] / #>>=(v):#take | v m −", "Lemma 3.4", "#take is not on top"),
        ("main: v / [] / #take:#put(v) | v m −", "Lemma 3.4", "#put(v) is not on top"),
        ("main: v / [] / #>>=(v):#read | v m −", "Lemma 3.4", "#read is not on top"),
        ("main: () / [] / #app(())", "Lemma 3.4", "is on the IO-stack"),
        ("main: () / #take", "validity", "is on the stack S"),
        ("main: () / #heap(x) | y: () / #heap(x)", "validity", "two entries #heap(x)"),
        ("main: () / #heap(x) | x = ()", "validity", "x is in the heap"),
        ("main: () / #heap(x) | x m −", "validity", "x is introduced"),
        ("main: return x", "validity", "x, which nothing introduces"),
        ("main: return True", "simplified form", "in main"),
        (r"main: f | f = \x. f (f x)", "simplified form", "in f"),
        ("main: v | v m True", "simplified form", "in v"),
    ],
)
def test_a_breach_is_named(state, claim, words):
    breach = Invariants().of_state(read_state(state).components)
    assert breach.claim == claim
    assert words in breach.message


def test_a_valid_state_has_none():
    state = "main: v / #heap(x) / #put(()):#>>=(x) | y: x / #app(x) | v m −"
    assert Invariants().of_state(read_state(state).components) is None


def test_there_is_one_main_thread():
    main = read_state("main: return ()").components["main"]
    breach = Invariants().of_state({"main": main, "y": Thread(main.control, is_main=True)})
    assert breach.message == "there are two main threads"


def test_the_names_of_the_program_keep_their_types():
    image = read_process("main <== return True").components
    assert type_breach(image, (), {"main": Type("Bool")}) is None
    assert type_breach(image, (), {"main": Type("()")}).claim == "types"
