"""`print`, the one derived form whose meaning depends on a type.

A text that uses it is built twice: first with a probe for each `print`, which takes a value of
any type, and then, once inference has found those types, with the real thing.
"""

from collections.abc import Mapping, Sequence

from calculus.datatypes import DataType, Type
from calculus.machinery.errors import InputError, Place
from calculus.notation.sugar import built_in, conditional, line
from calculus.processes import Process
from calculus.terms import Alt, Case, Con, Expr, Lit, Prim, Return
from calculus.typecheck.inference import infer

PrintedTypes = Mapping[Place, str]
"""For the place of each `print`, the name of the type that it is given, if that is known."""

_PROBE = "print"


def printing(e: Expr, place: Place, types: PrintedTypes | None) -> Expr:
    """`print e`, or its probe while there are no types."""
    if types is None:
        probe = Return(e, place=place._replace(label=_PROBE))
        return built_in(">>", [probe, Return(Con("()", place=place), place=place)], place)
    return line(_shown(e, types.get(place), place), place)


def _shown(e: Expr, type_name: str | None, place: Place) -> Expr:
    if type_name == "Bool":
        return conditional(e, Lit("True", place=place), Lit("False", place=place), place)
    if type_name == "()":
        return Case(e, (Alt("()", (), Lit("()", place=place), place=place),), place=place)
    if type_name == "Double":
        return Prim("showDouble", (e,), place=place)
    if type_name in ("Int", None):
        return Prim("show", (e,), place=place)
    message = f"`print` works on type Int, Double, Bool or (), but is used on {type_name}"
    raise InputError(f"{message}; `putChar` and `putStrLn` write text", place)


def printed_types(probed: Expr | Process, declarations: Sequence[DataType]) -> PrintedTypes:
    typing = infer(probed, declarations, default=None)
    roots = probed.components.values() if isinstance(probed, Process) else [probed]
    return {
        node.place._replace(label=""): "a function" if t.name == "->" else t.name
        for root in roots
        for node in root.walk()
        if isinstance(node, Return) and node.place and node.place.label == _PROBE
        if isinstance(t := typing.of(node.result), Type)
    }
