"""The eight axioms of Table 2, and the one that the confluent strategy (§6) replaces.

A rule looks at the node x and yields each way to rewrite the graph there. The rules for x∨y try
both operands, as ∨COMM allows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from calculus.machinery.names import Names
from calculus.machinery.table import Table
from calculus.terms import Expr, Lam, Var
from chfcheck.languages.cgr.graphs import Graph, Rewrite, unreferenced
from chfcheck.languages.cgr.terms import IDENTITY, Apply, Cell, Fork, Rec


class View:
    """What the rules may ask of a graph."""

    def __init__(self, graph: Graph, names: Callable[[], Names] | None = None) -> None:
        self.graph = graph
        self.names = names or graph.names

    def tagged(self, x: str) -> Expr | None:
        """M, if x := !M."""
        cell = self.graph.nodes.get(x)
        return cell.term if cell and cell.tagged else None

    def untagged(self, x: str) -> Expr | None:
        """M, if x := ?M."""
        cell = self.graph.nodes.get(x)
        return cell.term if cell and not cell.tagged else None

    @cached_property
    def garbage(self) -> Mapping[str, Sequence[str]]:
        return unreferenced(self.graph)


Rule = Callable[[View, str], Iterator[Rewrite]]


def build(d: View, x: str) -> Iterator[Rewrite]:
    """x := !(rec D in M)  ↦  rec D in (x := !M)"""
    match d.tagged(x):
        case Rec(nodes, m):
            names = d.names()
            fresh = {y: Var(names.fresh(y)) for y, _ in nodes}
            built = {fresh[y].name: Cell(tag, n.substitute(fresh)) for y, (tag, n) in nodes}
            yield {x: Cell(True, m.substitute(fresh)), **built}


def indirection_traversal(d: View, x: str) -> Iterator[Rewrite]:
    """x := !∇y, y := ?M  ↦  x := !∇y, y := !M"""
    match d.tagged(x):
        case Var(y) if m := d.untagged(y):
            yield {y: Cell(True, m)}


def application_traversal(d: View, x: str) -> Iterator[Rewrite]:
    """x := !y@z, y := ?M  ↦  x := !y@z, y := !M"""
    match d.tagged(x):
        case Apply(Var(y), _) if m := d.untagged(y):
            yield {y: Cell(True, m)}


def fork_traversal(d: View, x: str) -> Iterator[Rewrite]:
    """x := !y∨z, y := ?M  ↦  x := !y∨z, y := !M"""
    match d.tagged(x):
        case Fork() as fork:
            for y in fork.free():
                if m := d.untagged(y):
                    yield {y: Cell(True, m)}


def indirection_update(d: View, x: str) -> Iterator[Rewrite]:
    """x := !∇y, y := !λw.M  ↦  x := !λw.M, y := !λw.M"""
    match d.tagged(x):
        case Var(y) if isinstance(value := d.tagged(y), Lam):
            yield {x: Cell(True, value)}


def application_update(d: View, x: str) -> Iterator[Rewrite]:
    """x := !y@z, y := !λw.M  ↦  x := !M[z/w], y := !λw.M"""
    match d.tagged(x):
        case Apply(Var(y), z) if isinstance(value := d.tagged(y), Lam):
            yield {x: Cell(True, value.body.substitute({value.parameter: z}))}


def fork_update(d: View, x: str) -> Iterator[Rewrite]:
    """x := !y∨z, y := !λw.M  ↦  x := !I, y := !λw.M"""
    match d.tagged(x):
        case Fork() as fork if any(isinstance(d.tagged(y), Lam) for y in fork.free()):
            yield {x: Cell(True, IDENTITY)}


def collect(d: View, x: str) -> Iterator[Rewrite]:
    """ν(wv D).D  ↦  ε"""
    if x in d.garbage:
        yield dict.fromkeys(d.garbage[x])


def confluent_fork_update(d: View, x: str) -> Iterator[Rewrite]:
    """x := !y∨z, y := !λw.M, z := !N  ↦  x := !I, y := !λw.M, z := !N"""
    match d.tagged(x):
        case Fork(Var(y), Var(z)) if d.tagged(y) and d.tagged(z):
            yield from fork_update(d, x)


COLLECT = "γ"

STANDARD: Table[Rule] = Table(
    **{
        "BUILD": build,
        "∇TRAV": indirection_traversal,
        "@TRAV": application_traversal,
        "∨TRAV": fork_traversal,
        "∇UPD": indirection_update,
        "@UPD": application_update,
        "∨UPD": fork_update,
        COLLECT: collect,
    }
)
