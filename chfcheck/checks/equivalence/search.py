"""Trying contexts, smallest first and then at random, until one tells the fragments apart."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from inspect import unwrap
from itertools import count, islice
from random import Random
from typing import Any, NamedTuple

from chfcheck.checks.equivalence.choices import Choices, RandomChoices, smallest_first
from chfcheck.checks.equivalence.contexts import Context, shrink, weight
from chfcheck.checks.equivalence.generators import ClientGenerator, ContextGenerator
from chfcheck.checks.equivalence.observers import Experiment, distinguishing_traces
from chfcheck.checks.equivalence.pairs import Pair, Use
from chfcheck.checks.equivalence.signature import Signature
from chfcheck.checks.equivalence.verdicts import Oracle, Verdicts, verdicts_of
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.search.watchdog import enforced

# Budgets are counted in states and steps, not seconds, so that a seed fixes the result.
_DEFAULT_WORK = 120_000
_WEIGHT_OF_A_SMALL_WITNESS, _PATIENCE_FOR_EACH, _MOST_PATIENCE = 22, 250, 12_000
_WORK_FOR_SHRINKING = 20_000
_STATES_FOR_A_TEST, _STATES_TO_CONFIRM = 1500, 20_000
_FEW_STATES = 100
_ROOM_TO_GROW = 6
_TRACES_TESTED = 3
_OUTPUTS_COMPARED = 40
_SMALLEST_FIRST, _WORK_FOR_THE_SMALLEST = 30, 15_000
_REPEATS_AT_MOST = 300
# What an action does before it gets stuck shows only if it is forked, and its calls are logged.
_FORK_AND_LOG = ("fork", "once")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """With neither `count` nor `seconds`, the search ends after a fixed amount of work."""

    count: int | None = None
    seconds: float | None = None
    max_size: int = 24
    seed: int = 0
    max_states: int | None = None
    """For each program. By default the first contexts get thousands, and later ones hundreds."""
    limits: Limits = field(default_factory=Limits)
    """On the time and memory of each program."""
    reduce: Reduce = "auto"
    """For confirming a witness."""
    variant: VariantSource | None = None
    exceptions: Use = "auto"

    @property
    def rules(self) -> Variant:
        return self.variant.load() if self.variant else STANDARD


@dataclass(frozen=True)
class Witness:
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

    @property
    def is_settled(self) -> bool:
        """Otherwise a limit left one semantics undecided, and the search goes on."""
        return self.is_confirmed or self.is_disputed


class OutputDifference(NamedTuple):
    context: Context
    text: str
    by_left: bool
    """Which of the two has a successful run that prints the text; the other has none."""


@dataclass
class Result:
    witness: Witness | None = None
    tried: int = 0
    undecided: int = 0
    largest: int = 0
    stopped: str = "exhausted"
    """Why the search ended: found, count, work, time, exhausted or interrupted."""
    output: OutputDifference | None = None
    bugs: Sequence[str] = ()
    seconds: float = field(default=0.0, compare=False)

    @property
    def status(self) -> str:
        if self.witness and self.witness.is_confirmed:
            return "told-apart"
        if self.witness and self.witness.is_disputed:
            return "disagree"
        return "unknown" if self.witness or 2 * self.undecided > self.tried else "not-found"


# The search


def find_context(
    pair: Pair, settings: Settings, progress: Callable[[Result], None] | None = None
) -> Result:
    """An interrupt ends the search, and what it found until then is kept."""
    oracle = Oracle(pair, settings.rules, settings.limits)
    search = _Search(pair, settings, oracle)
    try:
        with enforced(replace(settings.limits, timeout=math.inf)):
            search.run(progress)
    except KeyboardInterrupt:
        search.result.stopped = "interrupted"
    search.result.seconds = time.monotonic() - search.started
    search.result.bugs = oracle.bugs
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
    def __init__(self, pair: Pair, settings: Settings, oracle: Oracle) -> None:
        self.result, self.started = Result(), time.monotonic()
        self._pair, self._settings, self._oracle = pair, settings, oracle
        self._signature = Signature(pair)
        self._sides: Sequence[str] = _changed_sides(oracle.variant)
        self._prints = any(map(prints, pair.nodes))
        self._limits = oracle.limits
        self._least_states = 0

    def run(self, progress: Callable[[Result], None] | None) -> None:
        result, oracle, settings = self.result, self._oracle, self._settings
        patience = math.inf
        scheduled = experiments(self._signature, settings, lambda: oracle.work)
        for experiment, probe, states in scheduled:
            reason = self._reason_to_stop() if result.tried else None
            if reason or oracle.work >= patience:
                result.stopped = reason or result.stopped
                break
            states = settings.max_states or max(states, self._least_states)
            candidate = self._try(experiment, probe, states)
            if candidate and (witness := self._confirmed(candidate)):
                result.witness = witness
                if witness.is_settled and patience == math.inf:
                    # A large context is worth a little more search for a smaller one.
                    excess = weight(witness.context)[0] - _WEIGHT_OF_A_SMALL_WITNESS
                    patience = oracle.work + min(_PATIENCE_FOR_EACH * excess, _MOST_PATIENCE)
            if progress:
                progress(result)
        if result.witness and result.witness.is_settled:
            result.stopped = "found"

    def _reason_to_stop(self) -> str | None:
        settings = self._settings
        if settings.count is None and settings.seconds is None:
            return "work" if self._oracle.work >= _DEFAULT_WORK else None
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
        result, oracle = self.result, self._oracle
        result.tried += 1
        result.largest = max(result.largest, experiment.size)
        oracle.limits = replace(self._limits, timeout=self._seconds_for_a_program())
        decided = True
        for side in self._sides:
            left, right = found = oracle.explore(probe, side, states)
            decided &= verdicts_of(found).decided
            if result.tried == 1 and left.complete and right.complete:
                # Fragments that are large in the smallest context are so in every context.
                self._least_states = _ROOM_TO_GROW * max(len(left.graph), len(right.graph))
            differences = distinguishing_traces(left.graph, right.graph, self._pair.has_main)
            tests = [t for trace in differences[:_TRACES_TESTED] for t in experiment.tests(trace)]
            if verdicts_of(found).failures:
                tests.append(experiment.quiet())
            for test in tests:
                verdicts = oracle.decide(test, side, max(states, self._states_for_a_test))
                if verdicts.failures:
                    return _Candidate(test, side, verdicts)
        result.undecided += not decided
        if self._prints and not result.output and result.tried <= _OUTPUTS_COMPARED:
            self._compare_outputs(experiment.quiet(), states)
        return None

    def _confirmed(self, candidate: _Candidate) -> Witness | None:
        """The candidate shrunk and decided afresh, if that is better than the witness so far."""
        context, side, verdicts = candidate
        oracle, best = self._oracle, self.result.witness
        to_beat = weight(best.context)[0] if best and best.is_settled else math.inf
        if weight(context)[0] > 2 * to_beat:
            return None
        oracle.limits, enough = self._limits, oracle.work + _WORK_FOR_SHRINKING
        # Where states never run out, exploring more of them only takes longer.
        states = self._states_for_a_test
        if oracle.decide(context, side, min(states, _FEW_STATES)) == verdicts:
            states = min(states, _FEW_STATES)

        def is_witness(smaller: Context) -> bool:
            if oracle.work > enough:
                return False
            found = oracle.decide(smaller, side, states)
            return bool(found.failures) and (found.decided or not verdicts.decided)

        context = shrink(context, self._signature, is_witness)
        if weight(context)[0] >= to_beat:
            return None
        assert context.is_legal(self._pair), f"an ill-typed context was built: {context.show('[]')}"
        room = self._settings.max_states or max(_STATES_TO_CONFIRM, 10 * self._least_states)
        for most in (min(2 * states, room), room):
            witness = Witness(context, oracle.confirm(context, self._settings.reduce, most))
            is_decided = all(found.decided for found in witness.verdicts.values())
            if witness.is_settled and (is_decided or not verdicts.decided):
                break
        return witness if witness.is_settled or (witness.sides and to_beat == math.inf) else None

    def _compare_outputs(self, context: Context, states: int) -> None:
        left, right = self._oracle.outputs(context, self._sides[0], states)
        for ours, theirs in ((left, right), (right, left)):
            if theirs.exact and (text := ours.not_in(theirs)) is not None:
                self.result.output = OutputDifference(context, text, ours is left)
                return


# The order in which experiments are made


@dataclass(eq=False)
class _Strategy:
    generator: type[ContextGenerator]
    choices: Iterator[Choices]
    share: int
    """Of the work."""
    states: tuple[int, int]
    """For the first program, and at least. The later an experiment comes, the fewer it gets."""
    made: int = 0
    work: int = 0


def experiments(
    signature: Signature, settings: Settings, work: Callable[[], int]
) -> Iterator[tuple[Experiment, Context, int]]:
    """Each at most once, with its probe and how many states that deserves.

    After the smallest, the strategies take turns so that each has its share of the `work` done.
    """

    def at_random(name: str) -> Iterator[Choices]:
        """The name is part of the seed, so another name gives other contexts."""
        random = Random(f"{settings.seed}/{name}")
        return (RandomChoices(random, settings.max_size) for _ in count())

    size = settings.max_size
    smallest = _Strategy(ContextGenerator, smallest_first(size), 3, (2000, 150))
    strategies = [smallest, _Strategy(ContextGenerator, at_random("scripts"), 6, (1000, 150))]
    if signature.has_state:
        strategies += [
            _Strategy(ContextGenerator, smallest_first(size, _FORK_AND_LOG), 4, (1000, 150)),
            _Strategy(ClientGenerator, smallest_first(size), 8, (3000, 600)),
            _Strategy(ClientGenerator, at_random("dialogues"), 1, (600, 600)),
        ]
    seen: set[Hashable] = set()
    while strategies:
        strategy = min(strategies, key=lambda strategy: strategy.work / strategy.share)
        is_early = smallest.made < _SMALLEST_FIRST and smallest.work < _WORK_FOR_THE_SMALLEST
        if is_early and smallest in strategies:
            strategy = smallest
        for choices in islice(strategy.choices, _REPEATS_AT_MOST):
            experiment = strategy.generator(signature, choices).experiment()
            if (probe := experiment.probe()).key() not in seen:
                seen.add(probe.key())
                strategy.made += 1
                (first, least), before = strategy.states, work()
                yield experiment, probe, max(first // strategy.made, least)
                strategy.work += work() - before
                break
        else:
            strategies.remove(strategy)
