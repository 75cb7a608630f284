"""What the builder of contexts needs to know about types."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from calculus.datatypes import BUILT_IN, DataType, Parameter, Type

LARGEST_TYPE = 1000

UNIT_TYPE, BOOL, INT = Type("()"), Type("Bool"), Type("Int")

# All of these may be the first argument of `seq`, which is all that a fragment can ask of a type
# that it leaves open. Bool is easy to read, Int has values enough, and a list can be partly ⊥.
INSTANCES = {"booleans": BOOL, "integers": INT, "lists": Type("List", (BOOL,))}


class Alternative(NamedTuple):
    """A constructor, with the types that its fields have in one instance of its type."""

    constructor: str
    fields: tuple[Type, ...]


def arguments(t: Type) -> tuple[Type, ...]:
    """Of a type that has no parameters left."""
    return cast(tuple[Type, ...], t.arguments)


def final_result(t: Type) -> Type:
    """What a function gives once it has all of its arguments."""
    while t.name == "->":
        t = arguments(t)[1]
    return t


def is_forcible(t: Type) -> bool:
    """The first argument of `seq` has neither an IO nor an MVar type."""
    return t.name not in ("IO", "MVar")


def is_callable(t: Type) -> bool:
    return final_result(t).name == "IO"


def instantiate(t: Type | Parameter, meaning: Callable[[str], Type]) -> Type:
    if isinstance(t, Parameter):
        return meaning(t.name)
    return Type(t.name, tuple([instantiate(argument, meaning) for argument in t.arguments]))


def parameters(*types: Type | Parameter) -> list[str]:
    """Each once, from left to right."""
    found = [[t.name] if isinstance(t, Parameter) else parameters(*t.arguments) for t in types]
    return list(dict.fromkeys([name for names in found for name in names]))


def is_too_large(t: Type | Parameter) -> bool:
    parts = [t]
    for part in parts:
        if len(parts) > LARGEST_TYPE:
            return True
        if isinstance(part, Type):
            parts += part.arguments
    return False


class DataTypes:
    def __init__(self, declarations: Sequence[DataType]) -> None:
        self._declared = {data.name: data for data in (*declarations, *BUILT_IN)}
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
            meaning = dict(zip(data.parameters, arguments(t), strict=True)).__getitem__
            self._alternatives[t] = [
                Alternative(c.name, tuple([instantiate(field, meaning) for field in c.fields]))
                for c in data.constructors
            ]
        return self._alternatives[t]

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
