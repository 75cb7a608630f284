"""Where two probes differ in what they can observe, read off their state graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from chfcheck.checks.equivalence.scripts import MARK, Lead, Observations
from chfcheck.search.graph import Graph

_MOST_VISITS = 1500


class _Whereabouts(NamedTuple):
    """The states in which a probe can be after some observations."""

    states: frozenset[int]
    is_exact: bool
    """No unexplored state lies on the way, so there are no others."""


def leads(left: Graph[Any], right: Graph[Any], to_success: bool) -> list[Lead]:
    """What one of the two allows and the other does not: possible runs first, shortest first.

    With `to_success` the script is not in the main thread, so a run counts only if main finishes.
    """
    if not left or not right:
        return []
    probes = _Probe(left), _Probe(right)
    start = tuple([probe.start() for probe in probes])
    visits: list[tuple[Observations, tuple[_Whereabouts, ...]]] = [((), start)]
    seen, found = {start}, []
    for so_far, both in visits:
        possible = [
            probe.succeeds(where) if to_success else bool(where.states)
            for probe, where in zip(probes, both, strict=True)
        ]
        stuck = [probe.gets_stuck(where) for probe, where in zip(probes, both, strict=True)]
        for is_dead_end, answers in ((False, possible), (True, stuck)):
            if any(answers) and not all(answers) and both[answers.index(False)].is_exact:
                found.append(Lead(so_far, is_dead_end))
        if any(possible) if to_success else not all(possible):
            continue
        moves = [probe.moves(where) for probe, where in zip(probes, both, strict=True)]
        for observation in sorted({*moves[0], *moves[1]}):
            after = tuple(
                [
                    probe.settled(targets.get(observation, ()), where.is_exact)
                    for probe, targets, where in zip(probes, moves, both, strict=True)
                ]
            )
            is_news = after not in seen and any(where.is_exact for where in after)
            if is_news and len(seen) < _MOST_VISITS:
                seen.add(after)
                visits.append(((*so_far, observation), after))
    return sorted(found, key=lambda lead: lead.is_dead_end)


class _Probe:
    def __init__(self, graph: Graph[Any]) -> None:
        self._silent: list[list[int]] = [[] for _ in range(len(graph))]
        self._observed: dict[int, list[tuple[str, int]]] = {}
        for state in range(len(graph)):
            for text, target in graph.edges(state):
                if text.startswith(MARK):
                    self._observed.setdefault(state, []).append((text[len(MARK) :], target))
                else:
                    self._silent[state].append(target)
        self._frontier, self._successes = set(graph.frontier()), set(graph.successes)
        (self._goes_on,) = graph.reaching([*self._observed, *self._successes, *self._frontier])

    def start(self) -> _Whereabouts:
        return self.settled([0], is_exact=True)

    def settled(self, states: Iterable[int], is_exact: bool) -> _Whereabouts:
        """With all that follow from the states unobserved."""
        reached = set(states)
        pending = list(reached)
        while pending:
            new = [state for state in self._silent[pending.pop()] if state not in reached]
            reached.update(new)
            pending += new
        return _Whereabouts(frozenset(reached), is_exact and reached.isdisjoint(self._frontier))

    def moves(self, where: _Whereabouts) -> dict[str, list[int]]:
        targets: dict[str, list[int]] = {}
        for state in where.states & self._observed.keys():
            for observation, target in self._observed[state]:
                targets.setdefault(observation, []).append(target)
        return targets

    def succeeds(self, where: _Whereabouts) -> bool:
        return not where.states.isdisjoint(self._successes)

    def gets_stuck(self, where: _Whereabouts) -> bool:
        return not all(self._goes_on[state] for state in where.states)
