"""The choices that a page holds: all of them, or those near the run and a way on from each.

The bounds are counts, so the answer is the same on any machine.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, takewhile
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.outlooks import outlooks_of
from chfcheck.explain.traces.choices import StepChoices
from chfcheck.explain.traces.foresight import Foresight
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits, poll
from chfcheck.search.protocol import Step
from reports.graph.data import Outlook
from reports.trace.data import ChoicePoint, Choices, Option, Snapshot

_POINTS_OF_A_WHOLE_GRAPH, _WORK_ON_A_WHOLE_GRAPH = 800, 60_000
_POINTS_NEAR_A_RUN, _WORK_NEAR_A_RUN = 3000, 160_000
# States get all of their options only until so much is used. The remainder is for ways on.
_SHARE_FOR_THE_RISKY, _SHARE_FOR_THE_REST = 0.85, 0.4
_LONGEST_WAY_ON = 200


def choices_along(
    space: StepChoices, run: Sequence[Step[Any]], snapshot: Callable[..., Snapshot]
) -> Choices:
    def check(states: int) -> None:
        if space.work > _WORK_ON_A_WHOLE_GRAPH or space.unfinished:
            raise LimitExceeded("size")

    exploration = explore(space, Limits(max_states=_POINTS_OF_A_WHOLE_GRAPH), check)
    if exploration.complete and not space.unfinished:
        outlooks = dict(enumerate(outlooks_of(exploration)))
        options = {number: space.options(number) for number in outlooks}
        along, whole = list(space.passed_by(run)), set(outlooks)
    else:
        near = _Neighbourhood(space)
        along = near.grow(space.passed_by(run))
        outlooks, options, whole = near.outlooks, near.options, near.whole - space.unfinished
    numbers: dict[int | None, int] = {old: new for new, old in enumerate(outlooks)}
    crossings = [
        ChoicePoint(
            outlook,
            snapshot(*space.stops[old]),
            [each._replace(target=numbers.get(each.target)) for each in options.get(old, [])],
            whole=old in whole,
        )
        for old, outlook in outlooks.items()
    ]
    passed = [numbers.get(old) for old in along]
    return Choices(crossings, passed + [None] * (len(run) + 1 - len(passed)))


class _Neighbourhood:
    """The states of the run get all of their options, then those at risk, and then the rest."""

    def __init__(self, space: StepChoices) -> None:
        self.outlooks: dict[int, Outlook] = {}
        """Of each state that is held."""
        self.options: dict[int, list[Option]] = {}
        self.whole: set[int] = set()
        self._space, self._work_before = space, space.work
        self._ending: set[int] = set()
        """The states from which the options that are held lead as far as any can."""
        self._foresight = Foresight(space, self._has_room)
        self._waiting: list[tuple[bool, int, int]] = []

    def grow(self, passed: Iterable[int | None]) -> list[int | None]:
        """Returns as much of the run as is held."""
        along: list[int | None] = []
        passed = list(takewhile(lambda _: self._has_room(_SHARE_FOR_THE_RISKY), passed))
        self._foresight.along([number for number, _ in groupby(passed) if number is not None])
        for number in takewhile(lambda _: not along or self._has_room(), passed):
            if number is not None:
                self._hold(number, along[-1] if along else None, distance=0)
            along.append(number)
        run = list(self.outlooks)
        for number in takewhile(lambda _: self._has_room(), run):
            self._open(number, distance=0)
        for number in run:
            self._lead_on_from(number, distance=0)
        while self._waiting:
            is_calm, distance, number = heapq.heappop(self._waiting)
            if not self._has_room(_SHARE_FOR_THE_REST if is_calm else _SHARE_FOR_THE_RISKY):
                break
            self._open(number, distance)
            self._lead_on_from(number, distance)
        return along

    def _has_room(self, share: float = 1) -> bool:
        poll()
        work = self._space.work - self._work_before
        return max(work / _WORK_NEAR_A_RUN, len(self.outlooks) / _POINTS_NEAR_A_RUN) < share

    def _hold(self, number: int, parent: int | None, distance: int) -> None:
        if number in self.outlooks:
            return
        outlook = self.outlooks[number] = self._foresight.outlook(number, parent)
        if outlook == "successful":
            self._ending.add(number)
            self.whole.add(number)
        else:
            heapq.heappush(self._waiting, (outlook != "at-risk", distance, number))

    def _open(self, number: int, distance: int) -> None:
        if number not in self.whole:
            self.whole.add(number)
            self.options[number] = self._space.options(number)
            for target in self._targets(number):
                self._hold(target, number, distance + 1)

    def _targets(self, number: int) -> list[int]:
        return [each.target for each in self.options.get(number, []) if each.target is not None]

    def _lead_on_from(self, number: int, distance: int) -> None:
        for target in self._targets(number):
            self._find_a_way_on(target, distance + 1)

    def _find_a_way_on(self, start: int, distance: int) -> None:
        """The first thread that gets anywhere goes next, so that different ways soon join."""
        way = [start]
        while way[-1] not in self._ending:
            if len(way) == _LONGEST_WAY_ON or not self._has_room():
                return
            if (target := self._first_move(way, distance + len(way))) is not None:
                way.append(target)
            elif self.outlooks[start] == "doomed":
                break
            else:
                return
        self._ending.update(way)

    def _first_move(self, way: Sequence[int], distance: int) -> int | None:
        """One that neither goes round in a circle nor throws success away."""
        here, tried = way[-1], []
        for option in self._space.offered(here):
            tried.append(option)
            if len(tried) > len(self.options.get(here, [])):
                self.options[here] = tried
            if option.target is not None and option.target not in way:
                self._hold(option.target, here, distance)
                if self.outlooks[option.target] != "doomed" or self.outlooks[here] == "doomed":
                    return option.target
        self.whole.add(here)
        return None
