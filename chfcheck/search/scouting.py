"""Looking for a run that answers a question: a success, or a dead end."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.limits import MEMORY, TIME
from chfcheck.search.protocol import Scouted, Semantics
from chfcheck.search.sampling import Outcome, Replay, Sample, Sampler
from chfcheck.search.tuning import tuning

_FIRST_RUNS = 3
"""Youngest first, oldest first and lockstep, which are made whatever the budget."""


class Scouts:
    """Runs from the start. One counts only once it has been replayed on the plain rules."""

    def __init__(self, semantics: Semantics[Any]) -> None:
        self._semantics = semantics
        self._runs = 0
        self._found: dict[Outcome, Sample] = {}
        self.replayed: dict[Outcome, Replay] = {}

    def look_for(self, outcomes: list[Outcome], budget: int, fuel: int, most_steps: float) -> None:
        """The first run has the `fuel`. One whose replay is longer is kept for later."""
        left = budget
        for _ in range(tuning().most_scouts):
            if self._found.keys() >= {*outcomes} or (left <= 0 and self._runs >= _FIRST_RUNS):
                break
            if not self._sampler or self._sampler.is_spent:
                break
            sample = self._sampler.run(fuel)
            left, self._runs = left - sample.effort, self._runs + 1
            fuel *= 2 if sample.outcome == "unfinished" and self._runs >= _FIRST_RUNS else 1
            if self._found.setdefault(sample.outcome, sample) is sample:
                self._replay(outcomes, most_steps)
        self._replay(outcomes, most_steps)

    @cached_property
    def _sampler(self) -> Sampler | None:
        semantics, start = self._semantics, self._semantics.start()
        if not isinstance(semantics, Scouted):
            return None
        return Sampler.scouting(semantics, start) or Sampler(semantics, start)

    def _replay(self, outcomes: list[Outcome], most_steps: float) -> None:
        for outcome in outcomes:
            sample = self._found.get(outcome)
            if not sample or outcome in self.replayed or sample.steps > most_steps:
                continue
            try:
                self.replayed[outcome] = sample.replayed(tuning().spot_steps + 8 * sample.steps)
            except LimitExceeded as exceeded:
                if exceeded.limit in (TIME, MEMORY):
                    raise
                # Where the machine is stuck, the calculus may copy round a cycle of variables.
                del self._found[outcome]
