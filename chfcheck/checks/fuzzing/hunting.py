"""One batch of a campaign: which programs are made, and which of them get the costly checks.

A batch keeps the programs that reach something new, and edits them. It depends on no other batch,
so a seed gives the same result however the batches are shared out.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count
from random import Random

from calculus.machinery.errors import LimitExceeded
from calculus.processes import Module
from calculus.terms import PRIMITIVES
from chfcheck.checks.fuzzing.checks import OUTPUTS, VERDICTS, Checks, Tally
from chfcheck.checks.fuzzing.edits import edited
from chfcheck.checks.fuzzing.hints import hints_from
from chfcheck.checks.fuzzing.probes import Probes
from chfcheck.checks.fuzzing.seeds import Frequency, generate, wide_grammar
from chfcheck.checks.fuzzing.shrinking import size
from chfcheck.checks.fuzzing.states import as_program
from chfcheck.checks.fuzzing.styles import Style
from chfcheck.checks.fuzzing.walks import Walk, Walker
from chfcheck.checks.fuzzing.watching import Watch, changes_in
from chfcheck.checks.simulation.closures import sample_run
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.variants import VariantError, VariantSource
from chfcheck.languages.chf.variants.variant import STANDARD
from chfcheck.search.watchdog import enforced

_FIRST = 20
"""So many are from the plain grammar. Without a variant, all of them get the costly checks."""
_UNTIL_ALL_HAVE_FIRED = 200
"""Up to here, so does each that fires a new rule."""
_TRIES_FOR_A_RULE = 3
_STEPS_ON_CIOM3 = 200
_ONE_COSTLY_IN = 200
_ONE_COSTLY_UNDER_A_VARIANT_IN = 300
_BATCHES = [5, 5, 5, 5, 180, 200]
_LARGEST_BATCH = 400
_LARGEST_KEPT = 150
_BRIEF_CHECKS = 40


def batches(programs: int | None) -> Iterator[range]:
    first = 0
    for index in count():
        last = first + (_BATCHES[index] if index < len(_BATCHES) else _LARGEST_BATCH)
        if programs is not None and first >= programs:
            return
        yield range(first, last if programs is None else min(last, programs))
        first = last


@lru_cache(maxsize=4)
def probes_of(source: VariantSource) -> Probes:
    """On what the variant changes or, without one, on all of the rules."""
    variant = source.load()
    if variant is STANDARD:
        return Probes(
            [f for field in ("calculus", "machine") for f in getattr(variant, field).values()], {}
        )
    changed = [change.function for change in changes_in(variant) if change.function]
    return Probes(changed, {source.name: source.text} if source.text else {})


@dataclass
class Glance:
    """What the cheap pass makes of a program."""

    walks: Sequence[Walk] = ()
    differs: bool = False
    """Whether a changed function differed from the standard one."""
    is_odd: bool = False
    """Whether two runs that should be alike were not."""
    sights: frozenset[Hashable] = frozenset()
    rules: frozenset[tuple[str, str]] = frozenset()
    """Those that the machines used, by side."""


class Hunter:
    def __init__(
        self, source: VariantSource, checks: Checks, seed: int, exceptions: Frequency
    ) -> None:
        self._checks, self._seed, self._exceptions = checks, seed, exceptions
        self._variant, self._probes = checks.variant, probes_of(source)
        self._watch = Watch(self._variant)
        self._walker = Walker(self._watch)
        self._standard = Walker(Watch(STANDARD)) if checks.against_standard else None
        self._vocabulary = PRIMITIVES if checks.against_standard else self._variant.vocabulary
        self._hints = hints_from(self._watch.changes, self._probes)
        self._kept: list[Module] = []
        self._differing: list[Module] = []
        """Where a difference has done no harm, an edit may let it show."""
        self._lucky: list[tuple[bool, int]] = []
        """The scenes in which a changed function has applied, or better still differed."""
        self._scene: tuple[bool, int] | None = None
        self._seen: set[Hashable] = set()
        self._tried: Counter[Hashable] = Counter()
        self._alarms: Counter[Hashable] = Counter()
        self.tally = Tally()

    def failing(self, numbers: range, deadline: float) -> tuple[int, Module] | None:
        """The first of these programs that fails, or a state of it that does."""
        try:
            for number in numbers:
                if self.tally.programs and time.time() > deadline:
                    break
                try:
                    if failing := self._try(number, is_last=number == numbers[-1]):
                        return number, failing
                except VariantError as error:
                    error.message += f" (on program {number} of seed {self._seed})"
                    raise
            return None
        finally:
            self.tally.applied += self._watch.applied
            self.tally.differed += self._watch.differed

    def _try(self, number: int, is_last: bool) -> Module | None:
        module, tally = self._program(number), self.tally
        tally.programs += 1
        applied = self._watch.applied.total()
        try:
            glance = self.glance(module, number)
        except Exception:
            # The rule may only have met what an earlier wrong step left, and that is the failure.
            if self._checks.run(module, tally):
                return module
            Walker(Watch(self._variant, guards_all=True)).walks(module, number)
            raise
        tally.reached |= self._probes.reached
        if self._scene and self._watch.applied.total() > applied:
            self._lucky += [self._scene] * (8 if glance.differs else 1)
        is_new = not glance.sights <= self._seen
        self._seen |= glance.sights
        if (is_new or glance.differs) and size(module) <= _LARGEST_KEPT:
            (self._differing if glance.differs else self._kept).append(module)
        is_suspect = self._is_suspect(glance)
        is_due = is_suspect or self._is_due(number, glance) or (is_last and not tally.checked)
        failure = self._checks.run(module, tally) if is_due else None
        if self._standard or (failure and failure.by not in (VERDICTS, OUTPUTS)):
            return module if failure else None
        # The lemmas may have stopped short of the step that differs, and they tell the most.
        states = [walk.before_difference for walk in reversed(glance.walks)]
        checks = self._checks if is_suspect else self._brief_checks()
        if checks and (state := next(filter(None, states), None)):
            process = as_program(state, module, self._variant.vocabulary)
            if process and checks.simulation(process).failure:
                return process
        return module if failure else None

    def _brief_checks(self) -> Checks | None:
        """For the few steps after a difference that is not worth the costly checks."""
        limits, seen = self._checks.limits, len(self._differing)
        if seen > _BRIEF_CHECKS and self.tally.programs % 8:
            return None
        return replace(self._checks, limits=replace(limits, max_states=limits.max_states // 6))

    def may_fail(self, module: Module) -> bool:
        """Unless no step of a few runs differs from the standard rules'."""
        walker = Walker(watch := Watch(self._variant, guards_all=True))
        with suppress(LimitExceeded), enforced(self._checks.limits):
            for seed in (0, 1, 2):
                if not watch.differences:
                    walker.walks(module, seed)
        return bool(watch.differences)

    def glance(self, module: Module, number: int) -> Glance:
        watch, probes = self._watch, self._probes
        probes.reached.clear()
        before, applied = watch.differences, +watch.applied
        try:
            with enforced(self._checks.limits), probes.attached():
                walks = self._walker.walks(module, number)
            if self._standard and watch.differences != before:
                walks += self._standard.walks(module, number)[:1]
        except LimitExceeded:
            return Glance(differs=watch.differences != before)
        is_odd = any(walks[0].contradicts(walk) for walk in walks[1:])
        sights: set[Hashable] = {*probes.reached}
        if not watch.changes or watch.applied != applied:
            sights |= {sight for walk in walks for sight in walk.sights}
        rules = set() if watch.changes else {("ciom1", str(rule)) for rule in walks[1].sights}
        is_wanted = self._variant.ciom3 or number < _UNTIL_ALL_HAVE_FIRED or number % 3 == 0
        if is_wanted and self._checks.closures and not watch.changes:
            used, is_at_odds = self._on_closures(module, walks[1])
            rules |= {("ciom3", rule) for rule in used}
            is_odd |= is_at_odds
        differs = watch.differences != before
        return Glance(walks, differs, is_odd, frozenset(sights), frozenset(rules))

    def _is_due(self, number: int, glance: Glance) -> bool:
        """A sample gets the costly checks whatever the cheap pass has seen."""
        period = _ONE_COSTLY_UNDER_A_VARIANT_IN if self._watch.changes else _ONE_COSTLY_IN
        if (number + 1) % period == 0:
            return True
        is_aimed = bool(self._watch.changes or self._variant.ciom3)
        if number < _FIRST and (glance.differs or not is_aimed):
            return True
        if number < _UNTIL_ALL_HAVE_FIRED and self._checks.lemmas and not is_aimed:
            rules = glance.rules - self.tally.fired.keys()
            self._tried.update(rules)
            if any(self._tried[rule] <= _TRIES_FOR_A_RULE for rule in rules):
                return True
        # A slip in CIOM3's sharing or trimming changes no output.
        return self._variant.ciom3 is not None and number % 8 == 0

    def _on_closures(self, module: Module, beside: Walk) -> tuple[set[str], bool]:
        """The rules of a run on CIOM3, and whether it is at odds with the run on CIOM1."""
        try:
            with enforced(self._checks.limits):
                run = sample_run(ChfProgram(module, self._variant), _STEPS_ON_CIOM3)
        except LimitExceeded:
            return set(), False
        except Exception:
            # It is for the costly checks to say where CIOM3 went wrong.
            return set(), True
        printed = "".join([text for _, text in beside.events])
        is_alike = printed.startswith(run.output) or run.output.startswith(printed)
        return run.rules, run.threads == 1 and not is_alike

    def _is_suspect(self, glance: Glance) -> bool:
        """Where a difference is common and has done no harm, ever fewer of its like are tried."""
        if not glance.differs and not glance.is_odd:
            return False
        way = frozenset(self._probes.reached) if glance.differs else None
        self._alarms[kind := (glance.is_odd, glance.differs, way)] += 1
        self._alarms[glance.is_odd, glance.differs] += 1
        times, in_all = self._alarms[kind], self._alarms[glance.is_odd, glance.differs]
        if glance.is_odd and glance.differs:
            return in_all <= 12 or in_all % 16 == 0
        return (times == 1 and in_all <= 128) or in_all in (1, 2, 4, 16, 64, 256)

    def _program(self, number: int) -> Module:
        self._scene = None
        if number < _FIRST or number % 4 == 0:
            index = number if number < _FIRST else _FIRST + (number - _FIRST) // 4
            return generate(self._seed, index, self._vocabulary, self._exceptions)
        fraction = Random(f"{self._seed}/wide/{number}").random

        def pick(count: int) -> int:
            return int(fraction() * count)

        if parents := (not pick(3) and self._differing) or (not pick(3) and self._kept):
            latest = parents[-1 - pick(min(len(parents), 8))] if pick(2) else None
            parent = latest or parents[pick(len(parents))]
            return edited(parent, Style(pick, self._hints), 1 + pick(4), self._vocabulary)
        if self._lucky and pick(2):
            throws, scene = self._lucky[pick(len(self._lucky))]
        else:
            throws, scene = (
                self._exceptions == "always" or (self._exceptions != "never" and not pick(3)),
                pick(1 << 16),
            )
        self._scene = throws, scene
        grammar = wide_grammar(throws, pick, self._vocabulary, self._hints)
        edits = pick(4) if self._hints.forms else pick(2) * (1 + pick(3))
        return edited(grammar.scene(scene), grammar.style, edits, self._vocabulary)
