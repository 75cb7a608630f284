"""From the parse trees of `data` declarations to data types."""

from typing import Any

from calculus.datatypes import Constructor, DataType, Parameter, Type
from calculus.machinery.errors import InputError, Place
from calculus.notation.parser import Syntax, names_in

# Types are compared and hashed as dataclasses, which recurse on the C stack.
DEEPEST_DECLARED_TYPE = 500

Places = dict[int, Place]
"""Where each part of a declaration was written, by its `id`."""


def build_declarations(trees: list[Syntax]) -> tuple[tuple[DataType, ...], Places]:
    places: Places = {}
    return tuple([_declaration(tree, places) for tree in trees]), places


def _declaration(tree: Any, places: Places) -> DataType:
    name, parameters, *constructors = tree.children
    declaration = DataType(
        name.value.text,
        tuple([parameter.text for parameter in names_in(parameters)]),
        tuple([_constructor(constructor, places) for constructor in constructors]),
    )
    places[id(declaration)] = name.value.place
    return declaration


def _constructor(tree: Any, places: Places) -> Constructor:
    name, *fields = tree.children
    constructor = Constructor(name.value.text, tuple([_type(f, 0, places) for f in fields]))
    places[id(constructor)] = name.value.place
    return constructor


def _type(tree: Any, depth: int, places: Places) -> Type | Parameter:
    result: Type | Parameter
    if not isinstance(tree, str) and tree.data == "function_type":
        result = Type("->", tuple([_type(part, depth + 1, places) for part in tree.children]))
        place = places[id(result.arguments[0])]
    else:
        parts: list[Any] = [tree] if isinstance(tree, str) else tree.children
        head, arguments = parts[0].value, [_type(part, depth + 1, places) for part in parts[1:]]
        result = Parameter(head.text) if head.kind == "NAME" else Type(head.text, tuple(arguments))
        place = head.place
    if depth > DEEPEST_DECLARED_TYPE:
        limit = f"the limit of {DEEPEST_DECLARED_TYPE} levels"
        raise InputError(f"this type is nested deeper than {limit}", place)
    places[id(result)] = place
    return result
