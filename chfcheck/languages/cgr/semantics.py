"""Graph reduction and tree reduction, as the explorer and the traces see them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from calculus.terms import Expr
from chfcheck.languages.cgr import tree
from chfcheck.languages.cgr.axioms import COLLECT, View
from chfcheck.languages.cgr.congruence import fingerprint
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.printer import label_of, show_graph, show_term
from chfcheck.languages.cgr.spaces import (
    FairRun,
    Interleavings,
    is_successful,
    take,
    without_inert_garbage,
)
from chfcheck.languages.cgr.strategies import Strategy
from chfcheck.languages.cgr.terms import awaited
from chfcheck.search.plain import PlainSpace, StepwiseRunner
from chfcheck.search.protocol import Level, Obstacle, Space, Step, Vertex


@dataclass(frozen=True)
class GraphReduction:
    """A thread is a node that is tagged and is not yet an abstraction."""

    graph: Graph
    strategy: Strategy
    standard: bool = True

    @property
    def levels(self) -> Sequence[Level]:
        # A changed rule may break the results that `full` rests on.
        return ("none", "full") if self.standard else ("none",)

    @property
    def name(self) -> str:
        return self.strategy.name

    def start(self) -> Graph:
        return self.graph

    def steps(self, state: Graph) -> list[Step[Graph]]:
        moves = [] if is_successful(state) else self.strategy.moves(View(state))
        return [take(move, state) for move in moves]

    def runner(self, state: Graph) -> StepwiseRunner[Graph]:
        return StepwiseRunner(self, state, lambda graph: 1 + len(graph.nodes))

    def is_successful(self, state: Graph) -> bool:
        return is_successful(state)

    def obstacles(self, state: Graph) -> list[Obstacle]:
        moving = {move.node for move in self.strategy.moves(View(state)) if move.rule != COLLECT}
        busy = [x for x in self.strategy.active(state) if state.nodes[x].is_busy]
        return [_obstacle(state, x) for x in busy if x not in moving]

    def show(self, state: Graph, unicode: bool = False) -> str:
        return show_graph(state)

    def drawing(self, state: Graph) -> list[Vertex]:
        """Garbage is drawn too, after all that the root points to."""
        order = state.reach([*state.written, *state.nodes])
        return [_vertex(state, x) for x in order]

    def key(self, state: Graph) -> Hashable:
        return fingerprint(without_inert_garbage(state, self.strategy))

    def space(self, level: Level) -> Space[Any]:
        return (FairRun if level == "full" else Interleavings)(self.graph, self.strategy)


def _vertex(graph: Graph, x: str) -> Vertex:
    cell = graph.nodes[x]
    pointers = [y for y in cell.term.free() if y in graph.nodes]
    return Vertex(x, label_of(cell), pointers, cell.tagged)


def _obstacle(graph: Graph, x: str) -> Obstacle:
    wanted = awaited(graph.nodes[x].term)
    for y in wanted:
        if y not in graph.nodes:
            return Obstacle(x, f"points to {y}, which was collected", "stuck", y)
    if wanted == (x,):
        return Obstacle(x, "waits for itself", "black hole", x)
    if busy := [y for y in wanted if graph.nodes[y].is_busy]:
        kind = "race" if busy[1:] else "thunk"
        return Obstacle(x, f"waits for {' or '.join(busy)}", kind, busy[0])
    return Obstacle(x, "matches no rule")


@dataclass(frozen=True)
class TreeReduction:
    term: Expr
    name: str = "tree"
    standard: bool = True
    levels: Sequence[Level] = ("none",)

    def start(self) -> tree.Spine:
        return tree.unwind(self.term)

    def steps(self, state: tree.Spine) -> list[Step[tree.Spine]]:
        return [] if state.is_whnf else [Step("main", *tree.reduce(state))]

    def runner(self, state: tree.Spine) -> StepwiseRunner[tree.Spine]:
        return StepwiseRunner(self, state)

    def is_successful(self, state: tree.Spine) -> bool:
        return state.is_whnf

    def obstacles(self, state: tree.Spine) -> list[Obstacle]:
        return []

    def show(self, state: tree.Spine, unicode: bool = False) -> str:
        return show_term(tree.wind(state))

    def key(self, state: tree.Spine) -> Hashable:
        return state.shape()

    def space(self, level: Level) -> Space[Any]:
        return PlainSpace(self)
