"""What a primitive does, found by running its rules on a small state that is made from its type."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from calculus.datatypes import BUILT_IN, EXCEPTION, THREAD_ID, Parameter, Type
from calculus.machinery.names import WILDCARD, Names
from calculus.machinery.nodes import Node
from calculus.machinery.store import Rulebook
from calculus.primitives import Primitive
from calculus.processes import Binding, Component, Identity, MVar
from calculus.reduction import CHF, Calculus
from calculus.terms import (
    UNIT,
    Catching,
    Char,
    Con,
    Expr,
    Lam,
    Lit,
    Literal,
    Masking,
    Return,
    Running,
    Seq,
    Var,
)
from chfcheck.languages.chf.runner import ChfRunner, State

_MOST_STEPS = 100
_GUARDS = (Catching.primitive, Masking.primitive, Running.primitive)
_LITERALS: dict[str, Literal] = {"Int": 1, "Double": 1.0, "Char": Char("a"), "String": "a"}


class Trial(NamedTuple):
    stuck_in: Node | None
    """The term or frame of the primitive that the thread did not get past."""
    prints: bool


class Behaviour(NamedTuple):
    when_full: bool
    """Whether it can go ahead when the MVars among its operands are full."""
    when_empty: bool
    prints: bool


@lru_cache(maxsize=256)
def behaviour(primitive: Primitive, rules: Calculus = CHF) -> Behaviour:
    """Two trials prove nothing of a variant, so no level that relies on this is offered there."""
    full, empty = trial(primitive, rules, full=True), trial(primitive, rules, full=False)
    return Behaviour(full.stuck_in is None, empty.stuck_in is None, full.prints or empty.prints)


def prints(node: Node) -> bool:
    """Whether the term or frame is that of an output."""
    primitive = node.primitive
    return primitive is not None and primitive not in _GUARDS and behaviour(primitive).prints


def trial(primitive: Primitive, rules: Rulebook, full: bool) -> Trial:
    components: dict[str, Component] = {}
    operands = [_named(t, components, full) for t in primitive.operands]
    e = primitive.form(*operands)
    # A pure one has to work where no action would.
    components["thread"] = rules.thread(e if primitive.is_action else Seq(e, UNIT))
    runner, output = ChfRunner(rules, State(components, Names(components))), ""
    for _ in range(_MOST_STEPS):
        thread = runner.store.components.get("thread")
        nodes = thread.walk() if thread else ()
        inside = next((node for node in nodes if node.primitive is primitive), None)
        if inside is None or not (options := runner.options("thread")):
            return Trial(inside, bool(output))
        runner.take(options[0])
        output += options[0].output
    return Trial(None, bool(output))


def _named(t: Type | Parameter, components: dict[str, Component], full: bool) -> Expr:
    """An atom of the type. What it stands for is added to the components."""
    if isinstance(t, Parameter):
        return UNIT
    component: Component
    if t.name in _LITERALS:
        component = Binding(Lit(_LITERALS[t.name]))
    elif t.name == "MVar":
        component = MVar(_named(t.arguments[0], components, full) if full else None)
    elif t == THREAD_ID:
        component = Identity(None)
    elif t.name in ("IO", "->"):
        result = _named(t.arguments[-1], components, full)
        component = Binding(Return(result) if t.name == "IO" else Lam(WILDCARD, result))
    else:
        data = next(data for data in (*BUILT_IN, EXCEPTION) if data.name == t.name)
        first, fields = next(iter(data.fields_at(t).items()))
        component = Binding(Con(first, tuple([_named(f, components, full) for f in fields])))
    components[name := f"x{len(components)}"] = component
    return Var(name)
