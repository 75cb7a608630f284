import random
from itertools import permutations

import pytest

from calculus.congruence import congruent
from calculus.notation.reader import read_process
from calculus.processes import Binding, MVar, Process, Thread
from calculus.terms import App, Var


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("a = 1 | b = 2", "b = 2 | a = 1"),
        ("(a = 1 | b = 2) | c = 3", "a = 1 | (b = 2 | c = 3)"),
        ("nu x. nu y. a = x y", "nu y. nu x. a = x y"),
        ("nu x. x m - | a = x", "nu y. y m - | a = y"),
        (r"a = \x. x", r"a = \y. y"),
        ("(nu x. x = a) | b = 1", "nu x. (x = a | b = 1)"),
        ("(nu x. x = a) | b = x", "nu y. (y = a | b = x)"),
        ("nu x y. x = y | y = 1", "nu x y. y = x | x = 1"),
    ],
)
def test_the_equations_hold(left, right):
    assert congruent(read_process(left), read_process(right))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("a = 1", "b = 1"),
        ("a = x", "a = y"),
        ("a = x", "a <== x"),
        ("a = x", "a m x"),
        ("nu x. x = 1", "x = 1"),
        ("nu x. a = 1", "a = 1"),
        ("nu x. a = x", "nu y. a = x"),
        ("(nu x. x = a) | b = x", "nu x. (x = a | b = x)"),
        ("nu x y. a = x y", "nu x y. a = x x"),
        ("nu main. main <== a", "nu x. x <== a"),
        ("nu x y. x = y | y = x", "nu x y. x = x | y = y"),
    ],
)
def test_nothing_else_does(left, right):
    assert not congruent(read_process(left), read_process(right))
    assert not congruent(read_process(right), read_process(left))


def renamed(process, names):
    terms = {x: Var(y) for x, y in names.items()}
    components = {names.get(x, x): c.substitute(terms) for x, c in process.components.items()}
    return Process(components, frozenset([names.get(x, x) for x in process.restricted]))


def shuffled(process, rng):
    old = sorted(process.restricted)
    other = renamed(process, dict(zip(old, rng.sample(old, len(old)), strict=True)))
    components = rng.sample(list(other.components.items()), len(other.components))
    return Process(dict(components), other.restricted)


def congruent_by_brute_force(p, q):
    def numbered(process, order):
        return renamed(process, {x: f"bound{i}" for i, x in enumerate(order)})

    target = numbered(q, sorted(q.restricted))
    return any(numbered(p, order) == target for order in permutations(sorted(p.restricted)))


def random_component(names, rng):
    x, y = Var(rng.choice(names)), Var(rng.choice(names))
    return rng.choice([Binding(x), Binding(x), Binding(App(x, y)), Thread(x), MVar(None)])


def test_the_decision_agrees_with_trying_every_bijection():
    rng, answers = random.Random(0), []
    for _ in range(1500):
        names = list("abcde"[: rng.randint(1, 5)])
        components = {x: random_component(names, rng) for x in names if rng.random() < 0.9}
        p = Process(components, frozenset([x for x in names if rng.random() < 0.85]))
        q = shuffled(p, rng)
        if q.components and rng.random() < 0.7:
            x = rng.choice(list(q.components))
            changed = q.components[x].substitute({rng.choice(names): Var(rng.choice(names))})
            q = Process({**q.components, x: changed}, q.restricted)
        answers.append(congruent(p, q))
        assert answers[-1] == congruent_by_brute_force(p, q), (p, q)
    assert 150 < answers.count(False) < 1350


def rings(*sizes):
    """Philosophers at round tables, where every thread looks like every other."""
    components = {}
    for table, size in enumerate(sizes):
        for seat in range(size):
            left, right = Var(f"fork{table}_{seat}"), Var(f"fork{table}_{(seat + 1) % size}")
            components |= {left.name: MVar(None), f"t{table}_{seat}": Thread(App(left, right))}
    return Process(components, frozenset(components))


def test_symmetry_does_not_make_the_search_exponential():
    rng = random.Random(0)
    assert congruent(rings(*[3] * 30, 40), shuffled(rings(*[3] * 30, 40), rng))
    assert not congruent(rings(*[3] * 30, 6, 6), shuffled(rings(*[3] * 30, 5, 7), rng))


def test_a_wrong_first_guess_is_taken_back():
    # The threads form a path, and those in its middle look alike.
    path = " | ".join([f"t{i} <== f{i} f{i + 1}" for i in range(8)])
    for ends in ("f0 f8", "f8 f0"):
        names = " ".join([f"t{i} f{i}" for i in range(9)])
        p = read_process(f"nu {names}. {path} | t8 <== {ends}")
        assert all(congruent(p, shuffled(p, random.Random(seed))) for seed in range(20))
