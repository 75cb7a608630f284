"""Getting the verdict of one side by whatever is quickest, and then its outputs.

A breadth-first search comes to success last, and the order of output multiplies its states. So in
its interludes, scouts look for a run that settles a question, and searches are tried that ignore
output, or values that nothing seems to need.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import islice
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration, Progress, at_most, explore
from chfcheck.search.levels import LEAST_SECONDS_TO_SUM_UP, Reduce, checked, search
from chfcheck.search.limits import ANSWERED, GROWTH, Limits
from chfcheck.search.outputs import is_silent
from chfcheck.search.protocol import Contradiction, Forgetting, Growing, Muting, Racing, Semantics
from chfcheck.search.sampling import Outcome, Replay
from chfcheck.search.scouting import Scouts
from chfcheck.search.tuning import tuning
from chfcheck.search.watchdog import enforced

Left = Callable[[float], Limits]
"""The limits from now on, with at least so many seconds."""


class Inquiry:
    def __init__(
        self, semantics: Semantics[Any], reduce: Reduce, left: Left, progress: Progress
    ) -> None:
        self._semantics, self._reduce, self._left = semantics, reduce, left
        self._progress = progress
        self._scouts = Scouts(semantics) if left(0).spot_runs != 0 else None
        self._has_tried_muting = self._has_tried_forgetting = False
        self._whole: Exploration[Any] | None = None
        """A search of the same side that was made in an interlude, and left nothing open."""
        self.searches: list[Exploration[Any]] = []
        """Those that have ended."""
        self.may: bool | None = None
        self.should: bool | None = None
        self.grows: list[str] | None = None
        """Along the deepest run of a search that did not end."""

    @property
    def runs(self) -> dict[Outcome, Replay]:
        """Those of scouts that have answered a question."""
        return self._scouts.replayed if self._scouts else {}

    def search(self, wants_outputs: bool) -> Exploration[Any]:
        """Returns the search that has the outputs. Raises Contradiction."""
        self._has_tried_muting = not wants_outputs
        found = self._search(wants_outputs)
        if found.limit and self._races(found) and self._left(0).timeout > 0:
            self._search_muted()
        with suppress(LimitExceeded), enforced(self._left(LEAST_SECONDS_TO_SUM_UP)):
            self._scout(found.effort, urgent=["success", "dead end"])
        if found.limit not in (None, ANSWERED, GROWTH):
            with suppress(LimitExceeded), enforced(self._left(3 * LEAST_SECONDS_TO_SUM_UP)):
                self._look_for_growth(found)
        return found

    def _look_for_growth(self, found: Exploration[Any]) -> None:
        path = found.graph.path_to(len(found.graph) - 1) if found.graph else []
        if isinstance(self._semantics, Growing) and len(path) >= tuning().least_depth_for_growth:
            run = list(islice(found.space.replay(path), tuning().steps_for_growth))
            self.grows = self._semantics.growing(run)

    def _search(self, is_heard: bool) -> Exploration[Any]:
        semantics = self._semantics
        if not is_heard and isinstance(semantics, Muting):
            semantics = semantics.hearing("none")

        def interlude(so_far: Exploration[Any], is_late: bool) -> None:
            self._interlude(so_far, is_late, is_heard)

        found = search(semantics, self._reduce, self._left(0), self._progress, interlude)
        if self._whole:
            self._learn(found.may, found.should)
            found, self._whole = checked(semantics, self._whole, self._left(0)), None
        self.searches.append(found)
        self._learn(found.may, found.should)
        return found

    def _search_forgetting(self, so_far: Exploration[Any]) -> None:
        """Raises LimitExceeded if that leaves nothing to do. It may cost as much again."""
        if self._has_tried_forgetting or not isinstance(so_far.space, Forgetting):
            return
        if len(so_far.graph.path_to(len(so_far.graph) - 1)) < tuning().values_before_forgetting:
            return
        if space := so_far.space.forgetting():
            self._has_tried_forgetting = True
            if (found := explore(space, self._left(0), at_most(so_far.effort, space))).complete:
                self._whole = found
                raise LimitExceeded(ANSWERED)

    def _search_muted(self) -> None:
        if not self._has_tried_muting and not self._is_decided:
            self._has_tried_muting = True
            self._search(is_heard=False)

    def _interlude(self, so_far: Exploration[Any], is_late: bool, is_heard: bool) -> None:
        """Raises LimitExceeded if the search has no more to give."""
        self._learn(so_far.may, so_far.should)
        # A search that has had no choice is a run itself.
        if is_late or len(so_far.graph.frontier()) > 1:
            self._scout(so_far.effort, urgent=["success"] if is_late else [])
        if self.may is not False:
            self._search_forgetting(so_far)
        if so_far.effort < tuning().effort_before_giving_up and not is_late:
            return
        if is_heard and self._races(so_far) >= (1 if is_late else len(so_far.graph) / 4):
            self._search_muted()
        if self._is_decided:
            if not is_heard or is_silent(so_far.space) or not self.may:
                raise LimitExceeded(ANSWERED)
            is_long = is_late or so_far.effort >= 2 * tuning().effort_before_giving_up
            if self.grows is None and is_long:
                self._look_for_growth(so_far)
            if self.grows:
                raise LimitExceeded(GROWTH)

    def _races(self, found: Exploration[Any]) -> int:
        spaces = [each.space for each in (found, found.other) if each]
        return sum(space.races_to_print for space in spaces if isinstance(space, Racing))

    def _scout(self, effort: int, urgent: Collection[Outcome]) -> None:
        """It costs a small part of the search's effort, but for what is `urgent`."""
        answers: dict[Outcome, bool | None] = {"success": self.may, "dead end": self.should}
        wanted = [outcome for outcome, answer in answers.items() if answer is None]
        if not self._scouts or not wanted:
            return
        share = effort // tuning().effort_per_spot_step
        fuel = tuning().first_scout_steps + share // 2
        # Half of the time may be left, and a longer replay would take more than the search did.
        longest = math.inf if "dead end" in urgent else fuel + effort
        try:
            budget = effort // tuning().effort_per_scout_step
            self._scouts.look_for(wanted, budget, fuel, longest if urgent else fuel + share)
            if last := [outcome for outcome in wanted if outcome in urgent]:
                budget = tuning().scout_steps_when_undecided + share
                self._scouts.look_for(last, budget, max(fuel, budget // 4), longest)
        finally:
            self._learn("success" in self.runs or None, False if "dead end" in self.runs else None)

    def _learn(self, may: bool | None, should: bool | None) -> None:
        should = False if may is False else should
        if {may, self.may} == {True, False} or {should, self.should} == {True, False}:
            raise Contradiction("it differs from a plain run, or from a search without output")
        self.may = self.may if may is None else may
        self.should = self.should if should is None else should

    @property
    def _is_decided(self) -> bool:
        return self.may is not None and self.should is not None
