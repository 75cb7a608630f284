"""The two searches of a strategy: every interleaving, and one fair schedule."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.cgr.axioms import COLLECT, View
from chfcheck.languages.cgr.congruence import fingerprint
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.strategies import Move, Strategy
from chfcheck.languages.common.bounds import SIZE
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Level, ReplayError, Step

LARGEST_GRAPH = 50_000
COLLECTOR = "collector"
_NODES_PER_UNIT_OF_EFFORT = 8


def is_successful(graph: Graph) -> bool:
    return graph.nodes[graph.root].is_whnf


def take(move: Move, graph: Graph) -> Step[Graph]:
    thread = COLLECTOR if move.rule == COLLECT else move.node
    return Step(thread, move.rule, graph.rewritten(move.rewrite), detail=move)


def without_inert_garbage(graph: Graph, strategy: Strategy) -> Graph:
    """Only the nodes that can ever take part in a step other than γ, in a standard order.

    Garbage that is still being evaluated stays, since it can tag the nodes that it points to.
    """
    live = {x: i for i, x in enumerate(graph.reach(graph.written))}
    busy = [x for x in strategy.active(graph) if x not in live and graph.nodes[x].is_busy]
    if not busy:
        return graph.only(live)
    read = {y for x in graph.reach(busy) for y in graph.nodes[x].term.free()}

    def rank(x: str) -> tuple[bool, str, list[int]]:
        term = graph.nodes[x].term
        return x in read, type(term).__name__, [live.get(y, -1) for y in term.free()]

    return graph.only(graph.reach([*graph.written, *sorted(busy, key=rank)]))


class _Space:
    """States are numbers, and each stands for the first graph found with its fingerprint."""

    def __init__(self, graph: Graph, strategy: Strategy) -> None:
        self._start = graph
        self._strategy = strategy
        self._numbers: dict[Hashable, int] = {}
        self._graphs: list[Graph] = []
        self.effort = 0

    def _trim(self, graph: Graph) -> Graph:
        raise NotImplementedError

    def _number(self, graph: Graph) -> int:
        poll()
        graph = self._trim(graph)
        self.effort += 1 + len(graph.nodes) // _NODES_PER_UNIT_OF_EFFORT
        if len(graph.nodes) > LARGEST_GRAPH:
            raise LimitExceeded(SIZE)
        number = self._numbers.setdefault(fingerprint(graph), len(self._graphs))
        if number == len(self._graphs):
            self._graphs.append(graph)
        return number

    def state(self, number: int) -> Graph:
        return self._graphs[number]

    def start(self) -> int:
        return self._number(self._start)

    def is_successful(self, state: int) -> bool:
        return is_successful(self._graphs[state])


class Interleavings(_Space):
    """Every step of every node. Only garbage that can do nothing is left out."""

    level: Level = "none"

    def _trim(self, graph: Graph) -> Graph:
        return without_inert_garbage(graph, self._strategy)

    def successors(self, state: int) -> list[tuple[str, int]]:
        graph = self._graphs[state]
        moves = self._strategy.moves(View(graph))
        return [("", self._number(graph.rewritten(move.rewrite))) for move in moves]

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[Graph]]:
        whole, part = self._start, self._trim(self._start)
        for _, target in path:
            for move in self._strategy.moves(View(part, whole.names)):
                if self._number(part.rewritten(move.rewrite)) == target:
                    break
            else:
                raise ReplayError("no rule leads to the next graph")
            # Garbage that the search left out may point to what this step collects.
            while move.rule == COLLECT and (sweep := self._sweep(whole, part)):
                yield sweep
                whole = sweep.state
            step = take(move, whole)
            yield step
            whole, part = step.state, self._trim(part.rewritten(move.rewrite))

    def _sweep(self, whole: Graph, part: Graph) -> Step[Graph] | None:
        for move in self._strategy.moves(View(whole)):
            if move.rule == COLLECT and part.nodes.keys().isdisjoint(move.rewrite):
                return take(move, whole)
        return None


class FairRun(_Space):
    """One schedule without any garbage, which the results of §6 and §7 make as good as all.

    An edge has as many steps as the graph has nodes. So every node gets a turn, and naming the
    next state costs no more than reaching it.
    """

    level: Level = "full"

    def _trim(self, graph: Graph) -> Graph:
        return graph.only(graph.reach(graph.written))

    def _edge(self, graph: Graph) -> Iterator[Move]:
        part = self._trim(graph)
        for move in islice(self._strategy.turns(part, graph.names()), len(part.nodes)):
            poll()
            yield move
            if (root := move.rewrite.get(graph.root)) and root.is_whnf:
                return

    def successors(self, state: int) -> list[tuple[str, int]]:
        graph = self._graphs[state]
        rewrite = {x: cell for move in self._edge(graph) for x, cell in move.rewrite.items()}
        return [("", self._number(graph.rewritten(rewrite)))] if rewrite else []

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[Graph]]:
        graph = self._start
        for _ in path:
            for move in self._edge(graph):
                step = take(move, graph)
                yield step
                graph = step.state
