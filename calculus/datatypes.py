"""Types (Fig. 1a) and the data types that a program declares.

τ ::= IO τ | MVar τ | τ1 → τ2 | T τ1…τn
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from calculus.machinery.errors import DefinitionError


@dataclass(frozen=True, slots=True)
class Type:
    """A type constructor with its arguments; a function type is named `->`."""

    name: str
    arguments: tuple[Type | Parameter, ...] = ()


@dataclass(frozen=True, slots=True)
class Parameter:
    """A parameter of a data type, as it occurs in the fields of its constructors."""

    name: str


@dataclass(frozen=True, slots=True)
class Constructor:
    name: str
    fields: tuple[Type | Parameter, ...] = ()


@dataclass(frozen=True, slots=True)
class DataType:
    """data T a1…an = c1 τ… | … | cm τ…"""

    name: str
    parameters: tuple[str, ...]
    constructors: tuple[Constructor, ...]

    def fields_at(self, t: Type) -> dict[str, tuple[Type, ...]]:
        """The types of each constructor's fields, at an instance that has no parameters left."""
        types = dict(zip(self.parameters, t.arguments, strict=True))
        return {c.name: tuple([closed(f, types) for f in c.fields]) for c in self.constructors}


_A, _B = Parameter("a"), Parameter("b")

BUILT_IN = (
    DataType("()", (), (Constructor("()"),)),
    DataType("Bool", (), (Constructor("False"), Constructor("True"))),
    DataType("Maybe", ("a",), (Constructor("Nothing"), Constructor("Just", (_A,)))),
    DataType("List", ("a",), (Constructor("Nil"), Constructor("Cons", (_A, Type("List", (_A,)))))),
    DataType("Pair", ("a", "b"), (Constructor("Pair", (_A, _B)),)),
)

LITERAL_TYPES = ("Int", "Double", "Char", "String")

ARITIES = {"IO": 1, "MVar": 1} | dict.fromkeys(LITERAL_TYPES, 0)
ARITIES |= {data.name: len(data.parameters) for data in BUILT_IN}

FAILURE = Constructor("Failure", (Type("String"),))
"""What an operator throws where it has no value."""

EXCEPTION = DataType("Exception", (), (FAILURE,))
"""A program has one type of exceptions. It may declare its own, with more constructors."""

THREAD_ID = Type("ThreadId")

YIELDING = {EXCEPTION.name: 0, THREAD_ID.name: 0}
"""Built-in types that give way to a program's own of the same name."""


def parameters(*types: Type | Parameter) -> list[str]:
    """Each once, from left to right."""
    found = [[t.name] if isinstance(t, Parameter) else parameters(*t.arguments) for t in types]
    return list(dict.fromkeys([name for names in found for name in names]))


def substituted(t: Type | Parameter, types: Mapping[str, Type | Parameter]) -> Type | Parameter:
    if isinstance(t, Parameter):
        return types.get(t.name, t)
    return Type(t.name, tuple([substituted(argument, types) for argument in t.arguments]))


def closed(t: Type | Parameter, types: Mapping[str, Type | Parameter]) -> Type:
    """As `substituted`, where each parameter has a type."""
    return cast(Type, substituted(t, types))


def matched(pattern: Type | Parameter, t: Type) -> dict[str, Type] | None:
    """The types for the parameters of the pattern that make it t, if there are any."""
    found: dict[str, Type] = {}
    pairs: list[tuple[Type | Parameter, Type | Parameter]] = [(pattern, t)]
    for ours, theirs in pairs:
        assert isinstance(theirs, Type)
        if isinstance(ours, Type) and ours.name == theirs.name:
            pairs += zip(ours.arguments, theirs.arguments, strict=True)
        elif isinstance(ours, Type) or found.setdefault(ours.name, theirs) != theirs:
            return None
    return found


def read_type(text: str) -> Type | Parameter:
    """Of a declaration, and so over the built-in types. It is read before any grammar is loaded."""
    words = ["", *reversed(re.findall(r"->|\(\)|\w+|\S", text))]
    arities = ARITIES | YIELDING
    fault = DefinitionError(f"`{text.strip()}` is no type made of {', '.join(arities)} and ->")

    def function() -> Type | Parameter:
        argument = application(arities.get(words[-1], 0))
        return Type(words.pop(), (argument, function())) if words[-1] == "->" else argument

    def application(arity: int) -> Type | Parameter:
        word = words.pop()
        if arities.get(word) == arity:
            return Type(word, tuple([application(0) for _ in range(arity)]))
        if word[:1].islower():
            return Parameter(word)
        if word == "(" and (inner := function()) and words.pop() == ")":
            return inner
        raise fault

    whole = function()
    if words[1:]:
        raise fault
    return whole
