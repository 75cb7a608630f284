"""The wide grammar and the edits reach the whole language, and stay within it."""

import math
from random import Random

import pytest

from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.operators import OPERATORS
from calculus.processes import Binding, Thread
from calculus.terms import (
    PRIMITIVES,
    Alt,
    App,
    Bind,
    Case,
    Char,
    Con,
    Lam,
    Letrec,
    Lit,
    Prim,
    PutMVar,
    Seq,
    Var,
)
from calculus.typecheck.inference import check_module
from chfcheck.checks.fuzzing.edits import edited
from chfcheck.checks.fuzzing.hints import NO_HINTS, Hints
from chfcheck.checks.fuzzing.seeds import wide_grammar


def made(number, hints=NO_HINTS):
    pick = Random(number).randrange
    grammar = wide_grammar(number % 3 == 0, pick, PRIMITIVES, hints)
    return edited(grammar.scene(pick(1 << 16)), grammar.style, pick(4))


MODULES = [made(number) for number in range(1500)]
NODES = [node for m in MODULES for c in m.process.components.values() for node in c.walk()]
OPERATIONS = [node for node in NODES if isinstance(node, Prim)]


def spine(node, form, part):
    return 1 + spine(getattr(node, part), form, part) if isinstance(node, form) else 0


def literal(kind, test):
    return lambda node: isinstance(node, Lit) and type(node.value) is kind and test(node.value)


FEATURES = {
    "a wide constructor": lambda e: isinstance(e, Con) and len(e.arguments) > 9,
    "many alternatives": lambda e: isinstance(e, Case) and len(e.alternatives) > 9,
    "a wide letrec": lambda e: isinstance(e, Letrec) and len(e.bindings) > 9,
    "a long call": lambda e: spine(e, App, "function") > 9,
    "a deep stack of binds": lambda e: spine(e, Bind, "action") > 30,
    "a name that a rule could draw": lambda e: "t'1" in e.binders(),
    "a name that hides another": lambda e: (
        isinstance(e, Lam | Alt)
        and any({*inner.binders()} & {*e.binders()} - {"_"} for inner in e.body.walk())
    ),
    "text outside ASCII": literal(str, lambda s: not s.isascii()),
    "a long text": literal(str, lambda s: len(s) > 255),
    "a letter outside the basic plane": literal(Char, lambda c: ord(c) > 0xFFFF),
    "fields that are equal and yet differ": lambda e: (
        isinstance(e, Con)
        and len(values := [x.value for x in e.arguments if isinstance(x, Lit)]) > 1
        and len(set(values)) < len(set(map(repr, values)))
    ),
    "a `seq` of a `seq`": lambda e: spine(e, Seq, "first") > 1,
    "NaN": literal(float, math.isnan),
    "minus zero": literal(float, lambda x: str(x) == "-0.0"),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_some_program_has(feature):
    assert any(map(FEATURES[feature], NODES))


def test_every_operator_and_every_primitive_occurs():
    assert {e.operator for e in OPERATIONS} == OPERATORS.keys()
    assert {node.primitive.name for node in NODES if node.primitive} == PRIMITIVES.keys()


@pytest.mark.parametrize("kind", [lambda n: n < 0, lambda n: n == 0, lambda n: n >= 1 << 63])
@pytest.mark.parametrize("position", [0, 1])
def test_integer_operators_get_negative_zero_and_large_operands(kind, position):
    binary = [e for e in OPERATIONS if len(e.operands) == 2]
    assert len({e.operator for e in binary if literal(int, kind)(e.operands[position])}) > 5


@pytest.mark.parametrize("component", [Thread, Binding], ids=["future", "thunk"])
def test_a_future_or_a_thunk_stands_in_every_position(component):
    around = {
        type(node)
        for module in MODULES
        for c in module.process.components.values()
        for node in c.walk()
        for part in node.parts()
        if isinstance(part, Var) and type(module.process.components.get(part.name)) is component
    }
    assert {App, Case, Con, Prim, Bind, Letrec, Lam, Alt} <= around


def test_each_is_well_typed_and_reads_back_as_itself():
    for module in MODULES[:400]:
        check_module(module)
        assert read_module(show_module(module)).process.components == module.process.components


def test_edits_that_are_aimed_keep_a_program_well_typed_and_change_the_operands_aimed_at():
    def count(hints):
        modules = [made(number, hints) for number in range(400)]
        for module in modules:
            check_module(module)
        nodes = [node for m in modules for c in m.process.components.values() for node in c.walk()]
        return sum(isinstance(e, PutMVar) and isinstance(e.mvar, Case | Seq | App) for e in nodes)

    assert count(Hints(forms=[PutMVar])) > count(NO_HINTS)


def test_constants_of_a_variant_are_used_as_operands_operators_and_arities():
    modules = [made(number, Hints((48611, "upperChar", 23))) for number in range(400)]
    nodes = [node for m in modules for c in m.process.components.values() for node in c.walk()]
    assert any(map(literal(int, lambda n: n == 48611), nodes))
    assert sum(isinstance(e, Prim) and e.operator == "upperChar" for e in nodes) > 20
    assert any(isinstance(e, Con) and len(e.arguments) > 21 for e in nodes)
