"""A state from the middle of a run is a witness only if a user could have written it."""

import pytest

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.terms import PRIMITIVES, UNIT, Catching, Lam, Return, Var
from chfcheck.checks.fuzzing.states import as_program
from machine.state import load
from translations.sigma import simplify


def start_of(text):
    module = read_module(text)
    return load(simplify(module.process)), module


def test_what_main_cannot_reach_is_left_out():
    state, module = start_of("main <== takeMVar a | a m () | unused = 1")
    assert show_module(as_program(state, module, PRIMITIVES)).split() == [
        *["main", "<==", "takeMVar", "a", "|", "a", "m", "()"]
    ]


@pytest.mark.parametrize(
    ("action", "is_written"),
    [(Catching(Return(UNIT), Lam("e", Return(UNIT))), True), (Return(Var("nowhere")), False)],
)
def test_a_handler_in_force_is_set_up_again_and_an_open_term_is_no_program(action, is_written):
    state, module = start_of("main <== x | x = return ()")
    state["x"] = state["x"].rebuild([action])
    program = as_program(state, module, PRIMITIVES)
    assert (program is not None) == is_written
    assert not is_written or "catch (" in show_module(program)
