"""Folding a graph of a semantics that cannot tell which steps are local to a thread."""

from collections import Counter
from dataclasses import replace

from reports.graph.data import Edge, StateGraph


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
