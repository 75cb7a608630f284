"""Closed declarations, in the form νx⃗.(y1 := !M1, …, yn := ?Mn).

The axioms ASSOC, COMM, UNIT, νSWAP and νMIG of Table 1 give every declaration this form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from calculus.machinery.names import MAIN, Names
from calculus.terms import Expr, Var
from chfcheck.languages.cgr.terms import Cell, Rec

Rewrite = Mapping[str, Cell | None]
"""The nodes that a step writes. None removes a node."""


@dataclass(frozen=True, slots=True, eq=False)
class Graph:
    nodes: Mapping[str, Cell]
    written: tuple[str, ...] = (MAIN,)
    """wv D: the nodes that no ν hides. The first is the x of D ⇓x."""

    @classmethod
    def of(cls, term: Expr) -> Graph:
        """main := !M"""
        return cls({MAIN: Cell(True, term)})

    @property
    def root(self) -> str:
        return self.written[0]

    def as_term(self) -> Expr:
        """rec D in x"""
        return Rec(tuple(self.nodes.items()), Var(self.root))

    def tag(self, x: str) -> Graph:
        """tag_x D"""
        return self.rewritten({x: Cell(True, self.nodes[x].term)})

    def rewritten(self, rewrite: Rewrite) -> Graph:
        nodes = {x: cell for x, cell in {**self.nodes, **rewrite}.items() if cell}
        return Graph(nodes, self.written)

    def only(self, names: Iterable[str]) -> Graph:
        """These nodes, in this order."""
        return Graph({x: self.nodes[x] for x in names}, self.written)

    def names(self) -> Names:
        """A supply of names that are new to this graph."""
        read = [y for cell in self.nodes.values() for y in cell.term.free()]
        return Names([*self.nodes, *read])

    def reach(
        self, roots: Sequence[str], edges: Callable[[Cell], Sequence[str]] | None = None
    ) -> list[str]:
        """The nodes that pointers lead to, depth first, so in an order that ignores names."""
        found: dict[str, None] = {}
        pending = list(reversed(roots))
        while pending:
            x = pending.pop()
            # Only a faulty collector leaves a pointer to a node that is gone.
            if x not in found and (cell := self.nodes.get(x)):
                found[x] = None
                pending.extend(reversed(edges(cell) if edges else cell.term.free()))
        return list(found)


# The subgraphs that γ may remove


def unreferenced(
    graph: Graph, pointers: Callable[[Cell], Sequence[str]] = lambda cell: cell.term.free()
) -> dict[str, list[str]]:
    """The smallest sets of local nodes that nothing else points to, each under its first node.

    Removing such sets one after another removes any D that γ could remove at once.
    """
    live = set(graph.reach(graph.written, pointers))
    dead = graph.only([x for x in graph.nodes if x not in live])
    readers: dict[str, list[str]] = {x: [] for x in dead.nodes}
    for x, cell in dead.nodes.items():
        for y in pointers(cell):
            readers.get(y, []).append(x)

    def starts(order: Iterable[str]) -> Iterator[str]:
        """Those that no search from an earlier one has reached."""
        left = dict(dead.nodes)
        for x in order:
            if x in left:
                yield x
                for y in Graph(left).reach([x], pointers):
                    del left[y]

    # As in Kosaraju's algorithm: no earlier search reached the start of the last one, so only
    # its own component points to it. That holds again once all it reaches is taken away.
    first_pass = list(starts(dead.nodes))
    return {x: _ancestors(x, readers) for x in starts(reversed(first_pass))}


def _ancestors(x: str, readers: dict[str, list[str]]) -> list[str]:
    found = {x: None}
    pending = [x]
    while pending:
        for y in readers[pending.pop()]:
            if y not in found:
                found[y] = None
                pending.append(y)
    return list(found)
