"""What contexts are built from, and what a generator needs to know about types."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from calculus.datatypes import BUILT_IN, EXCEPTION, DataType, Parameter, Type, closed, parameters
from calculus.machinery.errors import InputError
from calculus.machinery.nodes import Node
from calculus.terms import (
    PAPER_ACTIONS,
    PRIMITIVES,
    Atomically,
    Char,
    Lit,
    Literal,
    MaskLevel,
    Prim,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
)
from calculus.typecheck.inference import infer
from chfcheck.checks.equivalence.pairs import Pair, is_too_large
from chfcheck.languages.chf.behaviour import behaviour
from chfcheck.languages.chf.building import BOOL, INT, arguments, io, is_forcible

# All of these may be the first argument of `seq`, which is all that a fragment can ask of a type
# that it leaves open. Bool is easy to read, Int has values enough, and a list can be partly ⊥.
INSTANCES = {"booleans": BOOL, "integers": INT, "lists": Type("List", (BOOL,))}

_MOST_BORROWED = 24

_WITH_EXCEPTIONS = (Atomically, MaskLevel, TryPutMVar, TryTakeMVar, TryReadMVar)

_PLAIN: dict[str, list[Literal]] = {
    "Int": [1, 2, 3, 0, -1, 4, 7, -3, 10, 100],
    "Double": [1.0, 2.0, 0.1, 0.0, -1.0, 0.2, 0.3, 1e308],
    "Char": [Char(c) for c in "abcA0 "],
    "String": ["a", "b", "ab", ""],
}
_TYPES = {int: "Int", float: "Double", Char: "Char", str: "String"}


class Signature:
    """The types, constructors and literals that the contexts for the pair may use."""

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        self.data = DataTypes(pair.declarations)
        self.literals = literal_pools(pair.nodes)
        self.compared = compared_literals(pair.nodes)
        used = {node.primitive for node in pair.nodes}
        self.extensions = [
            primitive
            for name, primitive in pair.primitives.items()
            if primitive.is_action and primitive.form not in PAPER_ACTIONS
            if (primitive in used or name not in PRIMITIVES) and not behaviour(primitive).prints
        ]
        """The actions beyond the paper's that the fragments use, or that a variant adds."""
        if pair.throws:
            unused = [form.primitive for form in _WITH_EXCEPTIONS if form.primitive not in used]
            self.extensions[:0] = filter(None, unused)
        types = [*pair.needs.values(), *pair.offers.values(), *([pair.type] if pair.type else [])]
        self.parameters = parameters(*types)
        answers = dict.fromkeys([name for t in types for name in self._answers(t)])
        self.answers = [name for name in answers if self._may_be_action(name)]
        """Open types that had better be actions: no other function can use an action or MVar."""
        self.has_state = any(map(self.data.has_state, types))

    def _answers(self, t: Type | Parameter, is_given_state: bool = False) -> Iterator[str]:
        if isinstance(t, Parameter):
            yield from [t.name] * is_given_state
        elif t.name == "->":
            parameter, result = t.arguments
            yield from self._answers(parameter)
            yield from self._answers(result, is_given_state or self.data.has_state(parameter))
        else:
            for argument in t.arguments:
                yield from self._answers(argument)

    def _may_be_action(self, name: str) -> bool:
        """It may not if a fragment applies `seq` to it."""
        types = dict.fromkeys(self.parameters, BOOL) | {name: io(BOOL)}
        pair = self.pair
        names = {x: closed(t, types) for x, t in {**pair.needs, **pair.offers}.items()}
        expected = closed(pair.type, types) if pair.type else None
        try:
            for side in (pair.left, pair.right):
                infer(side, pair.declarations, names=names, expected=expected)
        except InputError:
            return False
        return True


# Types


class Alternative(NamedTuple):
    """A constructor, with the types that its fields have in one instance of its type."""

    constructor: str
    fields: tuple[Type, ...]


def final_result(t: Type) -> Type:
    """What a function gives once it has all of its arguments."""
    while t.name == "->":
        t = arguments(t)[1]
    return t


def is_callable(t: Type) -> bool:
    return final_result(t).name == "IO"


class DataTypes:
    def __init__(self, declarations: Sequence[DataType]) -> None:
        self._declared = {data.name: data for data in (*declarations, *BUILT_IN)}
        self._declared.setdefault(EXCEPTION.name, EXCEPTION)
        self._alternatives: dict[Type, list[Alternative]] = {}
        self._simplest: dict[str, str] = {}
        while found := self._next_simplest():
            self._simplest |= found

    def alternatives(self, t: Type) -> list[Alternative]:
        """None for a type that is not data, or that nested recursion has made too large."""
        data = self._declared.get(t.name)
        if data is None or is_too_large(t):
            return []
        if t not in self._alternatives:
            self._alternatives[t] = [Alternative(*c) for c in data.fields_at(t).items()]
        return self._alternatives[t]

    def is_forcible(self, t: Type) -> bool:
        """The fragments may have a ThreadId of their own."""
        return t.name in self._declared or is_forcible(t)

    def has_state(self, t: Type | Parameter) -> bool:
        """Whether an action or an MVar can be anywhere in a value of the type."""
        parts, opened = [t], set()
        for part in parts:
            if isinstance(part, Type):
                parts += part.arguments
                if part.name in self._declared and part.name not in opened:
                    opened.add(part.name)
                    parts += [f for c in self._declared[part.name].constructors for f in c.fields]
        return any(isinstance(part, Type) and part.name in ("IO", "MVar") for part in parts)

    def simplest(self, t: Type) -> Alternative | None:
        """The constructor that leads to a finite value soonest, if any does."""
        name = self._simplest.get(t.name)
        return next((a for a in self.alternatives(t) if a.constructor == name), None)

    def constants(self) -> list[str]:
        """The constructors without fields."""
        return [c.name for d in self._declared.values() for c in d.constructors if not c.fields]

    def _next_simplest(self) -> dict[str, str]:
        def is_finite(t: Type | Parameter) -> bool:
            return not (isinstance(t, Type) and t.name in waiting)

        waiting = [name for name in self._declared if name not in self._simplest]
        found: dict[str, str] = {}
        for name in waiting:
            finite = [c for c in self._declared[name].constructors if all(map(is_finite, c.fields))]
            if finite:
                found[name] = min(finite, key=lambda c: len(c.fields)).name
        return found


# Literals


def literal_pools(nodes: Iterable[Node]) -> dict[str, list[Literal]]:
    """For each type of literals. The first three of a pool are the ones supplied as a rule."""
    own = [node.value for node in nodes if isinstance(node, Lit)]
    own = list({(type(value), value): value for value in own}.values())[:_MOST_BORROWED]
    pools = {name: plain.copy() for name, plain in _PLAIN.items()}
    for value in [near for literal in own for near in _neighbours(literal)]:
        if value not in (pool := pools[_TYPES[type(value)]]):
            pool.append(value)
    return pools


def compared_literals(nodes: Iterable[Node]) -> dict[str, list[Literal]]:
    """For each type, the values at which one of the fragments' comparisons changes its answer."""
    found: dict[str, list[Literal]] = {}
    for node in nodes:
        if isinstance(node, Prim) and node.operator in ("==", "/=", "<", "<=", ">", ">="):
            for literal in [operand.value for operand in node.operands if isinstance(operand, Lit)]:
                near = _neighbours(literal)[: 1 if node.operator in ("==", "/=") else 3]
                pool = found.setdefault(_TYPES[type(literal)], [])
                pool += [value for value in near if value not in pool]
    return found


def _neighbours(value: Literal) -> list[Literal]:
    if isinstance(value, int):
        return [value, value + 1, value - 1, -value, value // 2, math.isqrt(abs(value))]
    if isinstance(value, Char):
        codes = [ord(value), ord(value) + 1, ord(value) - 1]
        return [Char(chr(code)) for code in codes if 0 <= code <= 0x10FFFF]
    return [] if isinstance(value, float) and not math.isfinite(value) else [value]
