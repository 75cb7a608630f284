"""Trying contexts, smallest first and then at random, until one tells the fragments apart."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from inspect import unwrap
from typing import Any, NamedTuple

from calculus.terms import PutStr
from chfcheck.checks.equivalence.contexts import Context
from chfcheck.checks.equivalence.experiments import Experiment
from chfcheck.checks.equivalence.material import Material
from chfcheck.checks.equivalence.observations import leads
from chfcheck.checks.equivalence.pairs import Pair
from chfcheck.checks.equivalence.results import Hit, OutputDifference, Result
from chfcheck.checks.equivalence.settings import Settings
from chfcheck.checks.equivalence.shrinking import shrink, weight
from chfcheck.checks.equivalence.streams import experiments
from chfcheck.checks.equivalence.verdicts import Judge, Verdicts, verdicts_of
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.search.watchdog import enforced

# Budgets are counted in states and steps, not seconds, so that a seed fixes the result.
_DEFAULT_WORK = 120_000
_WEIGHT_OF_A_SMALL_HIT, _PATIENCE_FOR_EACH, _MOST_PATIENCE = 22, 250, 12_000
_WORK_FOR_SHRINKING = 20_000
_STATES_FOR_A_TEST, _STATES_TO_CONFIRM = 1500, 20_000
_FEW_STATES = 100
_ROOM_TO_GROW = 6
_LEADS_FOLLOWED = 3
_OUTPUTS_COMPARED = 40


def find_context(
    pair: Pair, settings: Settings, progress: Callable[[Result], None] | None = None
) -> Result:
    """An interrupt ends the search, and what it found until then is kept."""
    judge = Judge(pair, settings.rules, settings.limits)
    search = _Search(pair, settings, judge)
    try:
        with enforced(replace(settings.limits, timeout=math.inf)):
            search.run(progress)
    except KeyboardInterrupt:
        search.result.stopped = "interrupted"
    search.result.seconds = time.monotonic() - search.started
    search.result.bugs = judge.bugs
    return search.result


def _changed_sides(variant: Variant) -> list[str]:
    """Where to search: the semantics that the variant changes, or else the calculus."""

    def rules(of: Variant) -> dict[str, object]:
        return {
            "chf": [_unguarded(of.calculus), _unguarded(of.contexts)],
            "ciom1": [_unguarded(of.machine), _unguarded(of.sigma), unwrap(of.final)],
        }

    ours, standard = rules(variant), rules(STANDARD)
    return [side for side in ours if ours[side] != standard[side]] or ["chf"]


def _unguarded(table: Mapping[str, Any]) -> list[tuple[str, object]]:
    return [(name, unwrap(function)) for name, function in table.items()]


class _Candidate(NamedTuple):
    """A context that tells the fragments apart on one semantics, not yet shrunk or confirmed."""

    context: Context
    side: str
    verdicts: Verdicts


class _Search:
    def __init__(self, pair: Pair, settings: Settings, judge: Judge) -> None:
        self.result, self.started = Result(), time.monotonic()
        self._pair, self._settings, self._judge = pair, settings, judge
        self._material = Material(pair)
        self._sides: Sequence[str] = _changed_sides(judge.variant)
        self._prints = any(isinstance(node, PutStr) for node in pair.nodes)
        self._limits = judge.limits
        self._least_states = 0

    def run(self, progress: Callable[[Result], None] | None) -> None:
        result, judge, settings = self.result, self._judge, self._settings
        patience = math.inf
        for experiment, probe, states in experiments(self._material, settings, lambda: judge.work):
            reason = self._reason_to_stop() if result.tried else None
            if reason or judge.work >= patience:
                result.stopped = reason or result.stopped
                break
            states = settings.max_states or max(states, self._least_states)
            candidate = self._try(experiment, probe, states)
            if candidate and (hit := self._confirmed(candidate)):
                result.hit = hit
                if hit.is_settled and patience == math.inf:
                    # A large context is worth a little more search for a smaller one.
                    excess = weight(hit.context)[0] - _WEIGHT_OF_A_SMALL_HIT
                    patience = judge.work + min(_PATIENCE_FOR_EACH * excess, _MOST_PATIENCE)
            if progress:
                progress(result)
        if result.hit and result.hit.is_settled:
            result.stopped = "found"

    def _reason_to_stop(self) -> str | None:
        settings = self._settings
        if settings.count is None and settings.seconds is None:
            return "work" if self._judge.work >= _DEFAULT_WORK else None
        if settings.count is not None and self.result.tried >= settings.count:
            return "count"
        return "time" if self._seconds_left() <= 0 else None

    @property
    def _states_for_a_test(self) -> int:
        return self._settings.max_states or max(_STATES_FOR_A_TEST, self._least_states)

    def _seconds_left(self) -> float:
        allowed = math.inf if self._settings.seconds is None else self._settings.seconds
        return self.started + allowed - time.monotonic()

    def _seconds_for_a_program(self) -> float:
        return min(self._limits.timeout, max(self._seconds_left(), 0.25))

    def _try(self, experiment: Experiment, probe: Context, states: int) -> _Candidate | None:
        result, judge = self.result, self._judge
        result.tried += 1
        result.largest = max(result.largest, experiment.size)
        judge.limits = replace(self._limits, timeout=self._seconds_for_a_program())
        decided = True
        for side in self._sides:
            left, right = found = judge.explore(probe, side, states)
            decided &= verdicts_of(found).decided
            if result.tried == 1 and left.complete and right.complete:
                # Fragments that are large in the smallest context are so in every context.
                self._least_states = _ROOM_TO_GROW * max(len(left.graph), len(right.graph))
            differences = leads(left.graph, right.graph, self._pair.has_main)
            tests = [t for lead in differences[:_LEADS_FOLLOWED] for t in experiment.tests(lead)]
            if verdicts_of(found).failures:
                tests.append(experiment.quiet())
            for test in tests:
                verdicts = judge.decide(test, side, max(states, self._states_for_a_test))
                if verdicts.failures:
                    return _Candidate(test, side, verdicts)
        result.undecided += not decided
        if self._prints and not result.output and result.tried <= _OUTPUTS_COMPARED:
            self._compare_outputs(experiment.quiet(), states)
        return None

    def _confirmed(self, candidate: _Candidate) -> Hit | None:
        """The candidate shrunk and decided afresh, if that is better than the hit so far."""
        context, side, verdicts = candidate
        judge, best = self._judge, self.result.hit
        to_beat = weight(best.context)[0] if best and best.is_settled else math.inf
        if weight(context)[0] > 2 * to_beat:
            return None
        judge.limits, enough = self._limits, judge.work + _WORK_FOR_SHRINKING
        # Where states never run out, exploring more of them only takes longer.
        states = self._states_for_a_test
        if judge.decide(context, side, min(states, _FEW_STATES)) == verdicts:
            states = min(states, _FEW_STATES)

        def tells(smaller: Context) -> bool:
            if judge.work > enough:
                return False
            found = judge.decide(smaller, side, states)
            return bool(found.failures) and (found.decided or not verdicts.decided)

        context = shrink(context, self._material, tells)
        if weight(context)[0] >= to_beat:
            return None
        assert context.is_legal(self._pair), f"an ill-typed context was built: {context.show('[]')}"
        room = self._settings.max_states or max(_STATES_TO_CONFIRM, 10 * self._least_states)
        for most in (min(2 * states, room), room):
            hit = Hit(context, judge.confirm(context, self._settings.reduce, most))
            is_decided = all(found.decided for found in hit.verdicts.values())
            if hit.is_settled and (is_decided or not verdicts.decided):
                break
        return hit if hit.is_settled or (hit.sides and to_beat == math.inf) else None

    def _compare_outputs(self, context: Context, states: int) -> None:
        left, right = self._judge.outputs(context, self._sides[0], states)
        for ours, theirs in ((left, right), (right, left)):
            if theirs.exact and (text := ours.not_in(theirs)) is not None:
                self.result.output = OutputDifference(context, text, ours is left)
                return
