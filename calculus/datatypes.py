"""Types (Fig. 1a) and the data types that a program declares.

τ ::= IO τ | MVar τ | τ1 → τ2 | T τ1…τn
"""

from __future__ import annotations

from dataclasses import dataclass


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


_A, _B = Parameter("a"), Parameter("b")

BUILT_IN = (
    DataType("()", (), (Constructor("()"),)),
    DataType("Bool", (), (Constructor("False"), Constructor("True"))),
    DataType("Maybe", ("a",), (Constructor("Nothing"), Constructor("Just", (_A,)))),
    DataType("List", ("a",), (Constructor("Nil"), Constructor("Cons", (_A, Type("List", (_A,)))))),
    DataType("Pair", ("a", "b"), (Constructor("Pair", (_A, _B)),)),
)

LITERAL_TYPES = ("Int", "Double", "Char", "String")
