"""Putting an explored graph into words, and folding its forced states."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any

from chfcheck.explain.graphs.unfolding import unfold
from chfcheck.explain.outlooks import outlooks_of
from chfcheck.explain.wording import Wording, wording_of
from chfcheck.languages.loading import Source
from chfcheck.search.endings import ending_from
from chfcheck.search.explorer import Exploration
from chfcheck.search.protocol import Semantics, Step
from reports.graph.data import Edge, Node, StateGraph


def state_graph(
    source: Source,
    semantics: Semantics[Any],
    exploration: Exploration[Any],
    show: Callable[[Any], str],
) -> StateGraph:
    """The states and edges of the search, in its order. Raises ReplayError and LimitExceeded."""
    wording, outlooks = wording_of(source), outlooks_of(exploration)
    nodes, edges, seen = [], [], partial(wording.seen, semantics)
    for number, (state, leaving) in enumerate(unfold(semantics, exploration)):
        ends = outlooks[number] == "doomed" and not leaving
        why = _why_it_ends(semantics, state, wording) if ends else []
        nodes.append(Node(outlooks[number], show(state), why))
        edges += [_edge(number, *edge, state, seen, wording) for edge in leaving]
    return StateGraph(
        path=source.path,
        on=semantics.name,
        reduce=exploration.space.level,
        nodes=nodes,
        edges=edges,
        limit=exploration.limit,
    )


def _edge(
    source: int,
    target: int,
    steps: Sequence[Step[Any]],
    state: Any,
    seen: Callable[[Any, Step[Any]], str],
    wording: Wording,
) -> Edge:
    """An edge is named after its first thread's first event, or else after its first step."""
    if not steps:
        # The level `full` has an edge for each part of a long local run. A replay puts those off.
        return Edge(source, target, thread="", rule="local", steps=0)
    counted = [step for step in steps if not step.copies_variable]
    naming, event = (counted or steps)[0], ""
    for step in takewhile(lambda step: step.thread == steps[0].thread, steps):
        if event := seen(state, step):
            naming = step
            break
        state = step.state
    output = "".join([step.output for step in steps])
    thread = wording.name(naming.thread)
    return Edge(source, target, thread, naming.rule, event, output, len(counted))


def _why_it_ends(semantics: Semantics[Any], state: Any, wording: Wording) -> list[str]:
    """A reduced search also ends where threads still run, if they can never help main."""
    ending = ending_from(semantics, state)
    told = [f"{wording.name(o.thread)} {wording.wait(o)}" for o in ending.obstacles]
    return told + [f"{wording.name(thread)} loops for ever" for thread in ending.looping]


def without_forced_states(graph: StateGraph) -> StateGraph:
    """Skips each state whose only step is silent, unless it is the start or closes a cycle.

    Such a state has the outlook of the next one, so no choice, output or outlook is lost.
    """
    choices = Counter([edge.source for edge in graph.edges])
    forced = {e.source: e for e in graph.edges if choices[e.source] == 1 and not e.output}
    forced.pop(0, None)
    landings = _landings(forced)
    kept = [state for state in range(len(graph.nodes)) if state not in landings]
    numbers = {state: number for number, state in enumerate(kept)}
    edges: dict[tuple[int, int, str], Edge] = {}
    for edge in graph.edges:
        if edge.source in numbers:
            end, skipped = landings.get(edge.target, (edge.target, 0))
            source, target = numbers[edge.source], numbers[end]
            longer = edge._replace(source=source, target=target, steps=edge.steps + skipped)
            edges.setdefault((source, target, edge.output), longer)
    return replace(graph, nodes=[graph.nodes[state] for state in kept], edges=list(edges.values()))


def _landings(forced: dict[int, Edge]) -> dict[int, tuple[int, int]]:
    """For each state that is skipped, the next one that is not, and the steps to it."""
    landings: dict[int, tuple[int, int]] = {}
    on_a_cycle = set()
    for state in forced:
        chain: dict[int, None] = {}
        while state in forced and state not in landings and state not in on_a_cycle:
            if state in chain:
                on_a_cycle.add(state)
                break
            chain[state] = None
            state = forced[state].target
        for link in reversed(chain):
            if link not in on_a_cycle:
                edge = forced[link]
                end, skipped = landings.get(edge.target, (edge.target, 0))
                landings[link] = end, edge.steps + skipped
    return landings
