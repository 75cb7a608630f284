"""Each case of Definition 4.4."""

import pytest
from hypothesis import given

from machine.state import load
from tests.calculus.runtime import read_running
from tests.calculus.strategies import processes, seeded
from tests.machine.states import read_state
from translations.rho import unload
from translations.sigma import simplify


@pytest.mark.parametrize(
    ("state", "process"),
    [
        ("y: e", "y ⇐ e"),
        ("main: e | x = f a | v m x | w m −", "main ⇐ e | x = f a | v m x | w m −"),
        ("y: e / #app(x)", "y ⇐ e x"),
        ("y: e / #seq(x)", "y ⇐ seq e x"),
        ("y: e / #heap(x)", "y ⇐ x | x = e"),
        ("y: e / #case(Nothing → a; Just z → z)", "y ⇐ case e of (Nothing → a) (Just z → z)"),
        ("y: e / [] / #>>=(x)", "y ⇐ e >>= x"),
        ("y: e / [] / #take", "y ⇐ takeMVar e"),
        ("y: e / [] / #put(x)", "y ⇐ putMVar e x"),
        ("y: e / [] / #read", "y ⇐ readMVar e"),
        ("y: e / [] / #output", "y ⇐ putStr e"),
        ("y: e / #op(-, [], x)", "y ⇐ e - x"),
        ("y: e / #op(-, 1, [])", "y ⇐ 1 - e"),
        (
            "main: e / #app(a):#heap(x):#seq(b):#heap(z):#app(c) / #take:#>>=(f):#>>=(g)",
            "main ⇐ takeMVar (z c) >>= f >>= g | z = seq x b | x = e a",
        ),
        (
            "y: e / [] / #catch(h):#mask(1):#id(t) | t id y",
            "y ⇐ running (masking (catching e h) 1) t | t id y",
        ),
        ("y: e / [] / #tryTake", "y ⇐ tryTakeMVar e"),
        ("y: e / [] / #tryPut(x)", "y ⇐ tryPutMVar e x"),
        ("y: e / [] / #tryRead", "y ⇐ tryReadMVar e"),
        ("y: e / [] / #throwTo(x)", "y ⇐ throwTo e x"),
        ("y: e / #left(x)", "y ⇐ sameMVar e x"),
        ("y: e / #right(x)", "y ⇐ sameMVar x e"),
        (
            "y: ⟨e, #app(a)⟩ / #seq(b) | x = ⟨f, #app(c):#seq(d)⟩",
            "y ⇐ seq (e a) b | x = seq (f c) d",
        ),
        ("a: e / #heap(x) | b: x / #app(z)", "a ⇐ x | x = e | b ⇐ x z"),
    ],
)
def test_the_stacks_are_folded_back(state, process):
    assert unload(read_state(state).components) == read_running(process)


@seeded(100)
@given(processes())
def test_rho_of_the_loaded_machine_is_sigma(process):
    image = simplify(process)
    assert unload(load(image)).components == image.components
