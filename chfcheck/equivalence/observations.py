"""What a probe can observe of a fragment, read off the state graph."""

from __future__ import annotations

from typing import Any

from chfcheck.equivalence.scripts import MARK, Lead, Observations
from chfcheck.search.explorer import Exploration

_MOST_VISITS = 20_000


def leads(left: Exploration[Any], right: Exploration[Any]) -> list[Lead]:
    """What one of the two allows and the other does not: possible runs first, shortest first."""
    ours, theirs = _allowed(left), _allowed(right)
    found = (ours - theirs if right.complete else set()) | (
        theirs - ours if left.complete else set()
    )
    return sorted(found, key=lambda lead: (lead.is_dead_end, len(lead.observations), lead))


def _allowed(exploration: Exploration[Any]) -> set[Lead]:
    graph = exploration.graph
    if not graph:
        return set()
    edges = [list(graph.edges(state)) for state in range(len(graph))]
    telling = [s for s, out in enumerate(edges) if any(text.startswith(MARK) for text, _ in out)]
    (goes_on,) = graph.reaching([*telling, *graph.successes, *graph.frontier()])
    visits: list[tuple[int, Observations]] = [(0, ())]
    seen = set(visits)
    for state, so_far in visits:
        for text, target in edges[state]:
            visit = target, (*so_far, text[len(MARK) :]) if text.startswith(MARK) else so_far
            if visit not in seen and len(seen) < _MOST_VISITS:
                seen.add(visit)
                visits.append(visit)
    return {Lead(so_far, False) for _, so_far in visits} | {
        Lead(so_far, True) for state, so_far in visits if not goes_on[state]
    }
