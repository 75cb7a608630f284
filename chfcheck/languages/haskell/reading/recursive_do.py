"""`mdo` and `rec`: statements that use what later ones bind are tied into a knot by `mfix`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.entities import Variable
from chfcheck.languages.haskell.reading import bindings, statements, sugar, trees
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.syntax import (
    CANNOT_FAIL,
    Clause,
    Constructed,
    Expr,
    Lazy,
    Named,
    Pattern,
    Use,
    call,
)

_ORIGIN = "recursive `do` block"


class _Name(NamedTuple):
    """What one name stands for before its statement, from there on, and after the knot."""

    early: Variable
    inside: Variable
    after: Variable


def read_recursive(scope: Scope, nodes: list[Node], whole: bool) -> list[statements.Around]:
    """`rec` makes one knot of the `whole`. `mdo` makes each as short as it can be."""
    bound = [list(_names(scope, node)) for node in nodes]
    early: dict[str, Variable] = {}
    for node, names in zip(nodes, bound, strict=True):
        for name in names:
            if name in early:
                raise scope.error(f"`{name}` is bound twice in one {_ORIGIN}", node)
            early[name] = _watched(scope, name, scope.place(node))
    done: list[statements.Around] = []
    segment: list[statements.Around] = []
    inside: dict[Variable, Variable] = {}
    for node, names in zip(nodes, bound, strict=True):
        segment.append(statements.read_statement(scope, node))
        inside |= {early.pop(name): scope.locals[name] for name in names}
        if node is not nodes[-1] and (whole or any(scope.is_used[x] for x in early.values())):
            continue
        if any(scope.is_used[x] for x in inside):
            tied = [_Name(x, y, _watched(scope, x.name, x.place)) for x, y in inside.items()]
            segment = [partial(_knot, scope, segment, tied, scope.place(node))]
        done += segment
        segment, inside = [], {}
    return done


def _names(scope: Scope, node: Node) -> Iterator[str]:
    if node.type == "bind":
        yield from bindings.variables_of(scope, trees.parts(node)[0])
    elif node.type == "let":
        found = bindings.sort_declarations(scope, trees.parts(trees.optional(node, "binds")))
        wholes = {equations.part_of for equations in found.equations.values()}
        yield from [name for name in found.equations if name not in wholes]
    elif node.type == "rec":
        for inner in trees.parts(node):
            yield from _names(scope, inner)


def _watched(scope: Scope, name: str, place: Place | None) -> Variable:
    variable = Variable(name, place)
    scope.is_used[variable] = False
    scope.bind(variable)
    return variable


def _knot(
    scope: Scope,
    segment: list[statements.Around],
    names: list[_Name],
    place: Place | None,
    rest: Expr,
) -> Expr:
    """mfix (λ~early. segment; return inside) >>= λafter. rest"""
    # An overloaded name that nothing uses would make the tuple's type ambiguous.
    needed = [name for name in names if scope.is_used[name.early] or scope.is_used[name.after]]
    result: Expr = scope.use(needed[0].inside, place)
    if needed[1:]:
        fields = [scope.use(name.inside, place) for name in needed]
        result = call(Use(sugar.tuple_constructor(len(needed)), place=place), *fields)
    body = statements.nest(segment, call(scope.library("return", place, _ORIGIN), result))
    early, after = [name.early for name in needed], [name.after for name in needed]
    lazily = Lazy(_tuple(early, place), early, CANNOT_FAIL, place=place)
    step = sugar.function([Clause([lazily], body)], CANNOT_FAIL, place)
    knot = call(scope.library("mfix", place, _ORIGIN), step)
    then = sugar.function([Clause([_tuple(after, place)], rest)], CANNOT_FAIL, place)
    return call(scope.library(">>=", place, _ORIGIN), knot, then)


def _tuple(variables: list[Variable], place: Place | None) -> Pattern:
    fields: list[Pattern] = [Named(x, Pattern(), place=place) for x in variables]
    if len(fields) == 1:
        return fields[0]
    return Constructed(sugar.tuple_constructor(len(fields)), fields, place=place)
