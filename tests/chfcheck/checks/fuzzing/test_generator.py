"""The generator reaches what the checks need."""

from collections import Counter

import pytest
from hypothesis import find, given

from calculus.notation.printer import show_module
from calculus.terms import (
    BASIC_PRIMITIVES,
    PRIMITIVES,
    Future,
    Letrec,
    NewMVar,
    Prim,
    PutStr,
    ReadMVar,
    TakeMVar,
    is_basic,
)
from calculus.typecheck.inference import check_module, infer
from chfcheck.checks.fuzzing import generate, programs
from chfcheck.checks.fuzzing.shrinking import size
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from tests.calculus.strategies import seeded

MODULES = [generate(0, number) for number in range(240)]


def nodes_of(module):
    return [node for component in module.process.components.values() for node in component.walk()]


def verdict(module):
    found = search(ChfProgram(module).semantics("chf"), "none", Limits(max_states=500))
    return found.may, found.should


def types_of(module, form):
    """Of the first part of each such node."""
    typing = infer(module.process, module.declarations)
    return [typing.of(node.parts()[0]) for node in nodes_of(module) if isinstance(node, form)]


FEATURES = {
    "futures": lambda m: types_of(m, Future),
    "readMVar": lambda m: types_of(m, ReadMVar),
    "output": lambda m: types_of(m, PutStr),
    "operators": lambda m: any(isinstance(n, Prim) and len(n.operands) == 2 for n in nodes_of(m)),
    "processes": lambda m: len(m.process.components) > 1,
    "declared types": lambda m: m.declarations,
    "MVars inside MVars": lambda m: any(t.name == "MVar" for t in types_of(m, NewMVar)),
    "functions or actions inside MVars": lambda m: any(
        t.arguments[0].name in ("->", "IO") for t in types_of(m, TakeMVar)
    ),
    "recursive functions": lambda m: any(
        x in e.free() and e.binders()
        for n in nodes_of(m)
        if isinstance(n, Letrec)
        for x, e in n.bindings
    ),
    "thunks that threads share": lambda m: any(
        "x" in m.process.components and "x" in c.free() and name != "main"
        for name, c in m.process.components.items()
    ),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_some_program_has(feature):
    assert any(FEATURES[feature](module) for module in MODULES)


def test_each_verdict_has_at_least_a_fifth():
    counts = Counter(map(verdict, MODULES))
    shares = [counts[v] / len(MODULES) for v in [(True, True), (True, False), (False, False)]]
    assert min(shares) >= 0.2


def test_seeds_give_different_programs_that_are_closed_and_well_typed():
    texts = {show_module(module) for module in MODULES}
    assert len(texts) > 0.9 * len(MODULES)
    assert len(texts & {show_module(generate(1, number)) for number in range(50)}) < 5
    assert all("main" in check_module(module) for module in MODULES)


def uses_exceptions(module):
    return not is_basic(module.process.components.values())


def test_two_in_five_use_exceptions_and_each_kind_can_be_had_alone():
    assert sum(map(uses_exceptions, MODULES)) == len(MODULES) * 2 // 5
    for number, module in enumerate(MODULES[:70]):
        always, never = [generate(0, number, exceptions=x) for x in ("always", "never")]
        assert uses_exceptions(always) and not uses_exceptions(never)
        assert module in (always, never)
        assert generate(0, number, BASIC_PRIMITIVES) == never


def test_every_primitive_occurs():
    used = {node.primitive for module in MODULES for node in nodes_of(module)}
    assert used >= set(PRIMITIVES.values())


@seeded(100)
@given(programs())
def test_the_strategy_gives_closed_and_well_typed_programs(module):
    assert "main" in check_module(module)


def test_hypothesis_finds_a_race_and_shrinks_it():
    assert size(find(programs(), lambda m: verdict(m) == (True, False), settings=seeded(200))) < 30
