"""The outlooks of the states near a run, with as few searches as possible.

What follows a safe or a doomed state is safe or doomed, and what leads to a state at risk is at
risk. Only these two facts are trusted. The rest is guessing where to look.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from chfcheck.explain.traces.choices import StepChoices
from reports.graph.data import Outlook

_LONGEST_DETOUR = 16
_MOST_SEARCHES_IN_VAIN = 3

_FOR_EVER: tuple[Outlook, ...] = ("safe", "doomed")


class Foresight:
    def __init__(self, space: StepChoices, has_room: Callable[[], bool]) -> None:
        self._space, self._has_room = space, has_room
        self._known: dict[int, Outlook] = {}
        self._routes: dict[int, list[str]] = {}
        """The threads that may take a state back to the run, in turn."""
        self._searches_in_vain = 0

    def along(self, run: Sequence[int]) -> None:
        """A run is at risk up to some state, and then no more, so it can be bisected."""
        threads = [self._thread(*move) for move in pairwise(run)]
        self._routes = {state: threads[n : n + _LONGEST_DETOUR] for n, state in enumerate(run)}
        low, high = 0, len(run)
        while low < high:
            middle = (low + high) // 2
            outlook = self._searched(run[middle])
            if outlook == "at-risk":
                self._known |= dict.fromkeys(run[:middle], outlook)
            is_settled = outlook in (*_FOR_EVER, "successful")
            low, high = (low, middle) if is_settled else (middle + 1, high)

    def outlook(self, state: int, parent: int | None) -> Outlook:
        before = None if parent is None else self._known[parent]
        if self._space.is_successful(state):
            self._known[state] = "successful"
        elif before and before in _FOR_EVER:
            self._known[state] = before
        elif parent is not None and before == "at-risk" and self._has_room():
            self._beside(state, parent)
        return self._searched(state)

    def _beside(self, state: int, parent: int) -> None:
        """Most moves commute, so the same choice from a later state is known before it is met."""
        if state not in self._routes:
            route, mover = [*self._routes.get(parent, ())], self._thread(parent, state)
            if mover in route:
                route.remove(mover)
            self._routes[state] = route
        if state not in self._known:
            self._rejoin(state)
        if (outlook := self._searched(state)) in _FOR_EVER:
            for option in self._space.options(state):
                if option.target is not None and not self._space.is_successful(option.target):
                    self._known.setdefault(option.target, outlook)

    def _rejoin(self, state: int) -> None:
        way = [state]
        for thread in self._routes[state]:
            options = self._space.options(way[-1])
            if any(o.target is not None and self._is_at_risk(o.target) for o in options):
                self._known |= dict.fromkeys(way, "at-risk")
                return
            target = next((o.target for o in options if o.thread == thread), None)
            if target is None or target in self._known:
                return
            way.append(target)

    def _is_at_risk(self, state: int) -> bool:
        return self._known.get(state) == "at-risk"

    def _thread(self, state: int, target: int) -> str:
        return next((o.thread for o in self._space.offered(state) if o.target == target), "")

    def _searched(self, state: int) -> Outlook:
        """Where searches are too dear to decide anything, the work is kept for choices."""
        if state not in self._known:
            outlook: Outlook = "undecided"
            if self._space.is_successful(state):
                outlook = "successful"
            elif self._searches_in_vain < _MOST_SEARCHES_IN_VAIN and self._has_room():
                outlook = self._space.outlook(state)
                self._searches_in_vain += outlook == "undecided"
            self._known[state] = outlook
        return self._known[state]
