"""Planted bugs. Each replaces rules of Table 2, and `check` catches it on the examples."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from calculus.machinery.table import Table
from calculus.terms import Lam, Var
from chfcheck.languages.cgr.axioms import (
    COLLECT,
    STANDARD,
    Rule,
    View,
    application_traversal,
    application_update,
)
from chfcheck.languages.cgr.graphs import Rewrite, unreferenced
from chfcheck.languages.cgr.terms import IDENTITY, Apply, Cell, Fork


class Variant(NamedTuple):
    description: str = ""
    rules: Table[Rule] = STANDARD


def left_biased_update(d: View, x: str) -> Iterator[Rewrite]:
    match d.tagged(x):
        case Fork(Var(y), _) if isinstance(d.tagged(y), Lam):
            yield {x: Cell(True, IDENTITY)}


def strict_update(d: View, x: str) -> Iterator[Rewrite]:
    match d.tagged(x):
        case Apply(_, Var(z)) if isinstance(d.tagged(z), Lam):
            yield from application_update(d, x)


def strict_traversal(d: View, x: str) -> Iterator[Rewrite]:
    yield from application_traversal(d, x)
    match d.tagged(x):
        case Apply(_, Var(z)) if m := d.untagged(z):
            yield {z: Cell(True, m)}


def hasty_collect(d: View, x: str) -> Iterator[Rewrite]:
    garbage = unreferenced(d.graph, lambda cell: cell.term.free() if cell.tagged else ())
    if x in garbage:
        yield dict.fromkeys(garbage[x])


BUGS: Mapping[str, Variant] = {
    "left-biased-fork": Variant(
        "∨UPD looks at the left operand alone, as if Table 1 had no ∨COMM.",
        STANDARD.replacing(**{"∨UPD": left_biased_update}),
    ),
    "strict-application": Variant(
        "@TRAV also tags the argument and @UPD waits for it, which is call by value.",
        STANDARD.replacing(**{"@TRAV": strict_traversal, "@UPD": strict_update}),
    ),
    "hasty-collector": Variant(
        "γ overlooks pointers out of untagged nodes, and removes nodes that are needed later.",
        STANDARD.replacing(**{COLLECT: hasty_collect}),
    ),
}
