"""Concurrent reduction (§3), the confluent strategy (§6) and the sequential strategy (§7)."""

from __future__ import annotations

from collections import OrderedDict, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from calculus.machinery.names import Names
from calculus.machinery.table import Table
from chfcheck.languages.cgr.axioms import COLLECT, Rule, View, confluent_fork_update
from chfcheck.languages.cgr.graphs import Graph, Rewrite
from chfcheck.languages.cgr.terms import Cell, Fork, awaited


class Move(NamedTuple):
    node: str
    rule: str
    rewrite: Rewrite


@dataclass(frozen=True, slots=True)
class Strategy:
    name: str
    rules: Table[Rule]
    on_demand: bool = False
    """Whether a node may step only while the root waits for it."""

    def active(self, graph: Graph) -> list[str]:
        """The nodes that the rules are tried at."""
        return graph.reach([graph.root], _demands) if self.on_demand else list(graph.nodes)

    def moves(self, view: View) -> list[Move]:
        return [move for x in self.active(view.graph) for move in self._moves_at(view, x)]

    def _moves_at(self, view: View, x: str, *, collecting: bool = True) -> Iterator[Move]:
        for name, rule in self.rules.items():
            if collecting or name != COLLECT:
                for rewrite in rule(view, x):
                    yield Move(x, name, rewrite)

    def turns(self, graph: Graph, names: Names) -> Iterator[Move]:
        """One fair run, in which the nodes take turns and nothing is collected.

        The order depends on the order of the nodes and not on their names.
        """
        nodes = dict(graph.nodes)
        view = View(Graph(nodes, graph.written), lambda: names)
        ready = OrderedDict.fromkeys(self.active(graph))
        active = set(ready)
        sleepers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        while ready:
            x, _ = ready.popitem(last=False)
            if x not in active or not nodes[x].is_busy:
                continue
            term = nodes[x].term
            move = next(self._moves_at(view, x, collecting=False), None)
            if move is None:
                for y in term.free():
                    sleepers[y][x] = None
                continue
            nodes.update({y: cell for y, cell in move.rewrite.items() if cell})
            yield move

            if not self.on_demand:
                joining = list(move.rewrite)
            elif type(term) is Fork and x in move.rewrite:
                # The operand that lost the race is no longer needed.
                active.intersection_update(self.active(view.graph))
                joining = []
            else:
                joining = view.graph.reach(
                    [y for y in move.rewrite if y in active],
                    lambda cell: [y for y in _demands(cell) if y not in active],
                )
            active.update(joining)
            woken = sleepers.pop(x, {}) if nodes[x].is_whnf else {}
            ready.update(dict.fromkeys([*joining, x, *woken]))


def _demands(cell: Cell) -> tuple[str, ...]:
    return awaited(cell.term) if cell.tagged else ()


def strategies(rules: Table[Rule]) -> list[Strategy]:
    keeping = rules.without(COLLECT)
    return [
        Strategy("concurrent", rules),
        Strategy("confluent", keeping.replacing(**{"∨UPD": confluent_fork_update})),
        Strategy("sequential", keeping, on_demand=True),
    ]
