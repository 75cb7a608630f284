"""Putting an explored graph into words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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
