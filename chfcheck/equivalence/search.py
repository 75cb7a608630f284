"""Trying contexts, smallest first and then at random, until one tells the fragments apart."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from random import Random
from typing import NamedTuple

from calculus.terms import PutStr
from chfcheck.equivalence.choices import Choices, RandomChoices, smallest_first
from chfcheck.equivalence.contexts import Context
from chfcheck.equivalence.experiments import Experiment, design
from chfcheck.equivalence.inhabitants import Material
from chfcheck.equivalence.observations import leads
from chfcheck.equivalence.pairs import Pair
from chfcheck.equivalence.settings import Settings
from chfcheck.equivalence.shrinking import shrink
from chfcheck.equivalence.verdicts import Judge, Verdicts, verdicts_of
from chfcheck.search.outputs import outputs_of
from chfcheck.variant import STANDARD, Variant

# Budgets are counted in states and steps, not seconds, so that a seed fixes the result.
_DEFAULT_COUNT = 1500
_DEFAULT_WORK = 60_000
_WORK_FOR_SHRINKING = 40_000
_SMALLEST_FIRST = 50
_STATES_AT_FIRST, _STATES_AT_LEAST, _STATES_TO_CONFIRM = 2000, 150, 20_000
_LEADS_FOLLOWED = 3
_REPEATS_AT_MOST = 300
_OUTPUTS_COMPARED = 40


@dataclass(frozen=True)
class Hit:
    """A context in which the verdicts differ on at least one semantics."""

    context: Context
    verdicts: dict[str, Verdicts]

    @property
    def sides(self) -> list[str]:
        """Those on which the verdicts differ."""
        return [side for side, verdicts in self.verdicts.items() if verdicts.failures]

    @property
    def is_confirmed(self) -> bool:
        """Whether one and the same approximation fails on every semantics."""
        first, *others = self.verdicts.values()
        return any(all(f in other.failures for other in others) for f in first.failures)

    @property
    def is_disputed(self) -> bool:
        """Whether the semantics contradict each other on one of the two programs."""
        return any(Verdicts(*one).failures for one in zip(*self.verdicts.values(), strict=True))


class OutputDifference(NamedTuple):
    context: Context
    text: str
    by_left: bool
    """Which of the two has a successful run that prints the text; the other has none."""


@dataclass
class Result:
    hit: Hit | None = None
    tried: int = 0
    undecided: int = 0
    largest: int = 0
    complete_up_to: int = 0
    """Every context of at most this size was tried."""
    stopped: str = "exhausted"
    """Why the search ended: found, count, work, time, exhausted or interrupted."""
    output: OutputDifference | None = None
    seconds: float = field(default=0.0, compare=False)

    @property
    def status(self) -> str:
        if self.hit and self.hit.is_confirmed:
            return "told-apart"
        if self.hit and self.hit.is_disputed:
            return "disagree"
        return "unknown" if self.hit or 2 * self.undecided > self.tried else "not-found"


def find_context(
    pair: Pair, settings: Settings, progress: Callable[[Result], None] | None = None
) -> Result:
    """An interrupt ends the search, and what it found until then is kept."""
    search = _Search(pair, settings, Judge(pair, settings.rules, settings.limits))
    try:
        search.run(progress)
    except KeyboardInterrupt:
        search.result.stopped = "interrupted"
    search.result.seconds = time.monotonic() - search.started
    return search.result


def changed_sides(variant: Variant) -> list[str]:
    """Where to search: the semantics that the variant changes, or else the calculus."""
    parts = {"chf": ("calculus", "contexts"), "ciom1": ("machine", "final", "sigma")}
    return [
        side
        for side, names in parts.items()
        if any(getattr(variant, name) is not getattr(STANDARD, name) for name in names)
    ] or ["chf"]


class _Search:
    def __init__(self, pair: Pair, settings: Settings, judge: Judge) -> None:
        self.result, self.started = Result(), time.monotonic()
        self._pair, self._settings, self._judge = pair, settings, judge
        self._material = Material(pair)
        self._sides: Sequence[str] = changed_sides(judge.variant)
        self._prints = any(isinstance(node, PutStr) for node in pair.nodes)
        self._seen: set[Hashable] = set()
        self._limits = judge.limits

    def run(self, progress: Callable[[Result], None] | None) -> None:
        result = self.result
        for experiment, probe in self._experiments():
            if result.tried and (reason := self._reason_to_stop()):
                result.stopped = reason
                return
            result.tried += 1
            result.largest = max(result.largest, experiment.size)
            self._judge.limits = replace(self._limits, timeout=self._seconds_for_a_program())
            self._try(experiment, probe)
            if result.hit and result.status != "unknown":
                result.stopped = "found"
                return
            if progress:
                progress(result)

    def _reason_to_stop(self) -> str | None:
        settings = self._settings
        if settings.count is None and settings.seconds is None:
            spent = self.result.tried >= _DEFAULT_COUNT or self._judge.work >= _DEFAULT_WORK
            return "work" if spent else None
        if settings.count is not None and self.result.tried >= settings.count:
            return "count"
        return "time" if self._seconds_left() <= 0 else None

    def _seconds_left(self) -> float:
        allowed = math.inf if self._settings.seconds is None else self._settings.seconds
        return self.started + allowed - time.monotonic()

    def _seconds_for_a_program(self) -> float:
        return min(self._limits.timeout, max(self._seconds_left(), 0.25))

    def _experiments(self) -> Iterator[tuple[Experiment, Context]]:
        """Each at most once. They end when there seem to be no more."""
        settings, result = self._settings, self.result
        in_order, random = smallest_first(settings.max_size), Random(settings.seed)
        repeats = 0
        while repeats < _REPEATS_AT_MOST:
            # After the smallest, one in four is still taken in order of size.
            is_in_order = result.tried < _SMALLEST_FIRST or (result.tried + repeats) % 4 == 0
            choices: Choices | None = RandomChoices(random, settings.max_size)
            if is_in_order and (choices := next(in_order, None)) is None:
                result.complete_up_to = result.largest
                return
            assert choices is not None
            experiment = design(self._material, choices)
            if is_in_order:
                result.complete_up_to = min(experiment.size - 1, result.largest)
            probe = experiment.probe()
            repeats = repeats + 1 if probe.key() in self._seen else 0
            if not repeats:
                self._seen.add(probe.key())
                yield experiment, probe

    def _try(self, experiment: Experiment, probe: Context) -> None:
        assert probe.is_legal(self._pair), f"an ill-typed context was built: {probe.show('[.]')}"
        states = self._settings.max_states or max(
            _STATES_AT_FIRST // self.result.tried, _STATES_AT_LEAST
        )
        decided = True
        for side in self._sides:
            found = self._judge.explore(probe, side, states)
            decided &= verdicts_of(found).decided
            tests = [experiment.test(lead) for lead in islice(leads(*found), _LEADS_FOLLOWED)]
            if verdicts_of(found).failures:
                tests.append(experiment.quiet())
            for test in tests:
                verdicts = self._judge.decide(test, side, states)
                if verdicts.failures and self._accept(test, side, verdicts, states):
                    return
        self.result.undecided += not decided
        if self._prints and not self.result.output and self.result.tried <= _OUTPUTS_COMPARED:
            self._compare_outputs(experiment.quiet(), states)

    def _accept(self, context: Context, side: str, verdicts: Verdicts, states: int) -> bool:
        """Shrinks and confirms. If the other semantics stays undecided, the search goes on."""
        judge = self._judge
        judge.limits, enough = self._limits, judge.work + _WORK_FOR_SHRINKING

        def tells(smaller: Context) -> bool:
            if judge.work > enough:
                return False
            found = judge.decide(smaller, side, states)
            return bool(found.failures) and (found.decided or not verdicts.decided)

        context = shrink(context, self._material, tells)
        assert context.is_legal(self._pair), f"shrinking broke a context: {context.show('[.]')}"
        room = self._settings.max_states or _STATES_TO_CONFIRM
        hit = Hit(context, judge.confirm(context, self._settings.reduce, room))
        if hit.sides:
            self.result.hit = hit
        return hit.is_confirmed or hit.is_disputed

    def _compare_outputs(self, context: Context, states: int) -> None:
        found = self._judge.explore(context, self._sides[0], states)
        left, right = [outputs_of(one, replace(self._limits, max_states=states)) for one in found]
        for ours, theirs in ((left, right), (right, left)):
            if theirs.exact and (text := ours.not_in(theirs)) is not None:
                self.result.output = OutputDifference(context, text, ours is left)
                return
