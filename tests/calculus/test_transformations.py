import random

import pytest

from calculus.congruence import congruent
from calculus.notation.printer import show_process
from calculus.notation.reader import read_process
from calculus.processes import Binding, Process, Thread
from calculus.terms import UNIT, App, Var
from calculus.transformations import collect_garbage, cpcxxL, cpx, gc, gcp, inline_variables


@pytest.mark.parametrize(
    ("transformation", "before", "after"),
    [
        (gcp, "a = x x | x = f 1", ["a = f 1 x | x = f 1", "a = x (f 1) | x = f 1"]),
        (gcp, "a m x | x = 1", ["a m 1 | x = 1"]),
        (gcp, r"a <== \y. x y | x = f y", [r"a <== \z. f y z | x = f y"]),
        (gcp, r"a <== \x. x | x = 1", []),
        (gcp, "x = Just x", []),
        (gcp, "a = x y | x m 1 | y <== e", []),
        (cpx, "a = f x | x = y", ["a = f y | x = y"]),
        (cpx, "x = y | y = x", ["x = y | y = y", "x = x | y = x"]),
        (cpx, "a = f x | x = ()", []),
        (cpcxxL, "a <== seq x x | x = Just y", ["a <== seq (Just y) x | x = Just y"]),
        (cpcxxL, "a <== x >>= k | x = return y", ["a <== return y >>= k | x = return y"]),
        (cpcxxL, "a <== b | b = seq x c | x = Nil", ["a <== b | b = seq Nil c | x = Nil"]),
        (cpcxxL, "a <== seq x e | x = Just (f y)", []),
        (cpcxxL, "a <== return x | x = Just y", []),
        (cpcxxL, r"a <== x y | x = \z. z", []),
        (cpcxxL, "a <== e | b = seq x c | x = Nil", []),
        (gc, "nu x. a <== e | x = x", ["a <== e"]),
        (gc, "nu x y. a <== e | x m y | y m -", ["a <== e", "nu y. a <== e | y m -"]),
        (gc, "nu x y. a <== e | x = y | y = x", ["a <== e"]),
        (
            gc,
            "nu x y. a <== e | x = 1 | y = 2",
            ["a <== e", "nu x. a <== e | x = 1", "nu y. a <== e | y = 2"],
        ),
        (gc, "a <== e | x = 1", []),
        (gc, "nu x. a <== x | x = 1", []),
        (gc, "nu x y. a <== e | x <== y | y = 1", []),
    ],
)
def test_a_transformation_yields_every_result(transformation, before, after):
    results = list(transformation(read_process(before)))
    assert len(results) == len(after), [show_process(p) for p in results]
    assert all(read_process(text) in results for text in after)


@pytest.mark.parametrize(
    ("before", "units", "after"),
    [
        ("a <== x | x = y | y = z | z = f x", False, "a <== z | x = z | y = z | z = f z"),
        (r"a <== \y. x y | x = y", False, r"a <== \z. y z | x = y"),
        ("a <== f x | x = y | y = ()", False, "a <== f y | x = y | y = ()"),
        ("a <== f x y | x = y | y = ()", True, "a <== f () () | x = () | y = ()"),
        ("nu x y. a <== x y | x = y | y = x", True, "nu x y. a <== x x | x = x | y = x"),
    ],
)
def test_inlining_copies_variables_to_the_end(before, units, after):
    assert congruent(inline_variables(read_process(before), units), read_process(after))


def test_inlining_gives_one_result_whatever_cpx_did_before():
    rng, names = random.Random(0), "uvwxy"
    for _ in range(300):
        terms = [*[Var(x) for x in names], UNIT]
        components = {x: Binding(rng.choice(terms)) for x in rng.sample(names, 5)}
        components["a"] = Thread(App(rng.choice(terms), rng.choice(terms)))
        p = Process(components, frozenset(rng.sample(names, rng.randint(0, 5))))
        units = rng.random() < 0.5
        normal = inline_variables(p, units)
        assert all(congruent(inline_variables(q, units), normal) for q in cpx(p))
        assert all(q == normal for q in cpx(normal))


def test_collection_keeps_threads_free_names_and_what_they_reach():
    kept = "t <== x | x m y | y = 1 | free = z | z = 2"
    before = read_process(f"nu t x y z g h unused. {kept} | g = h x | h m g")
    assert collect_garbage(before) == read_process(f"nu t x y z. {kept}")
    assert list(gc(collect_garbage(before))) == []
