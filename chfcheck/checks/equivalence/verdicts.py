"""Deciding the two programs that a context makes, and what a difference between them refutes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from calculus.machinery.errors import LimitExceeded
from calculus.processes import Module
from calculus.terms import is_basic
from chfcheck.checks.equivalence.contexts import Context
from chfcheck.checks.equivalence.observers import MARK
from chfcheck.checks.equivalence.pairs import Pair
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.reductions.cells import Cell
from chfcheck.languages.chf.reductions.interleaving import Edge, InterleavingSpace
from chfcheck.languages.chf.reductions.memo import Outcome
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.explorer import Exploration, explore
from chfcheck.search.levels import Fallback, Reduce, checked_outputs, levels_within, search
from chfcheck.search.limits import MEMORY, TIME, Limits
from chfcheck.search.outputs import Outputs
from chfcheck.search.protocol import Level, Semantics
from chfcheck.search.spot import spot_checked
from chfcheck.search.tuning import in_bulk

T = TypeVar("T")

# A state can stand for hundreds of private steps, so steps are bounded along with states.
_STEPS_AT_LEAST, _STEPS_FOR_EACH_STATE = 400, 5
_SMALL_STATE = 48
_WORK_TO_START = 5
_MOST_REMEMBERED = 40_000


class Verdict(NamedTuple):
    may: bool | None
    should: bool | None


class Failure(NamedTuple):
    """P ≤χ Q fails: in the context, P is χ-convergent and Q is not."""

    convergence: str
    """may or should"""
    left_converges: bool


class Verdicts(NamedTuple):
    left: Verdict
    right: Verdict

    @property
    def decided(self) -> bool:
        return None not in (*self.left, *self.right)

    @property
    def failures(self) -> list[Failure]:
        """Only two answers that are both proved can differ."""
        return [
            Failure(convergence, ours)
            for convergence, ours, theirs in zip(Verdict._fields, *self, strict=True)
            if ours is not None and theirs is not None and ours != theirs
        ]


Explorations = tuple[Exploration[Any], Exploration[Any]]


def verdicts_of(explorations: Explorations) -> Verdicts:
    return Verdicts(*[Verdict(found.may, found.should) for found in explorations])


class _ReusedSpace(InterleavingSpace):
    """Serves one program after another, and keeps what it has learnt of the rules.

    The two programs of a context share most of their steps, and so do similar contexts.
    """

    probing = True
    _cells_of_small_states = 0

    @property
    def effort(self) -> int:
        """Most states of a probe are small, and their cells cost less than others."""
        return super().effort - self._cells_of_small_states // 20

    def _finish(self, edge: Edge, cells: list[Cell], threads: list[int]) -> Edge:
        before = self._cells_handled
        super()._finish(edge, cells, threads)
        if len(cells) <= _SMALL_STATE:
            self._cells_of_small_states += self._cells_handled - before
        return edge

    def restart(self, start: State, allowance: int) -> None:
        self._start, self._most_effort = start, self.effort + allowance
        for name, component in start.components.items():
            for used in (name, *component.free()):
                self._shapes.names.reserve(used)

    def edges(self, state: bytes) -> list[Edge]:
        """A probe prints from one thread at a time, so no other step need overtake its printing."""
        cells = self._shapes.cells(state)
        threads = self._shapes.threads(cells)
        for thread in threads if self.probing else ():
            outcomes, names = self._steps.outcomes(cells, thread)
            if len(outcomes) == 1 and outcomes[0].run.output.startswith(MARK):
                edge = Edge([])
                running = self._apply(edge, outcomes[0], cells, names, threads)
                return [self._finish(edge, cells, running)]
        return super().edges(state)

    def _apply(
        self, edge: Edge, outcome: Outcome, cells: list[Cell], names: list[int], threads: list[int]
    ) -> list[int]:
        if self.effort > self._most_effort:
            raise LimitExceeded("steps")
        return super()._apply(edge, outcome, cells, names, threads)


class Oracle:
    """Explores at `private`, which assumes nothing that a variant could break."""

    def __init__(self, pair: Pair, variant: Variant, limits: Limits) -> None:
        self.pair, self.variant, self.limits = pair, variant, limits
        self.work = 0
        """All that it has done, in units of about one step of the rules."""
        self._spaces: dict[tuple[str, Level, bool], _ReusedSpace] = {}
        self._fallbacks: dict[tuple[str, Reduce], Fallback] = {}

    @property
    def bugs(self) -> list[str]:
        return [bug for fallback in self._fallbacks.values() for bug in fallback.bugs]

    def explore(self, context: Context, side: str, max_states: int) -> Explorations:
        """With the fragments silenced, so that all that is printed is a probe's observations."""
        probe = partial(self._probe, max_states, True)
        left, right = self._each(context.programs(self.pair.silent), side, "private", probe)
        return left, right

    def outputs(self, context: Context, side: str, max_states: int) -> list[Outputs]:
        def work(semantics: Semantics[Any], reduce: Reduce) -> Outputs:
            found = self._probe(max_states, False, semantics, reduce)
            return checked_outputs(found, replace(self.limits, max_states=max_states))

        return self._each(context.programs(self.pair), side, "private", work)

    def decide(self, context: Context, side: str, max_states: int) -> Verdicts:
        return verdicts_of(self.explore(context, side, max_states))

    def confirm(self, context: Context, reduce: Reduce, max_states: int) -> dict[str, Verdicts]:
        """On each semantics, as `check` would: each program afresh, with nothing remembered."""
        afresh = partial(search, limits=replace(self.limits, max_states=max_states))
        verdicts = {}
        for side in ChfProgram.sides:
            left, right = self._each(context.programs(self.pair), side, reduce, afresh)
            verdicts[side] = verdicts_of((left, right))
        return verdicts

    def _each(
        self,
        modules: Iterable[Module],
        side: str,
        reduce: Reduce,
        work: Callable[[Semantics[Any], Reduce], T],
    ) -> list[T]:
        fallback = self._fallbacks.setdefault((side, reduce), Fallback(reduce))
        programs = [ChfProgram(module, self.variant.muted) for module in modules]
        return [fallback.attempt(program.semantics(side), work) for program in programs]

    def _probe(
        self, max_states: int, probing: bool, semantics: Semantics[Any], reduce: Reduce
    ) -> Exploration[Any]:
        assert isinstance(semantics, ChfSemantics)
        level, start = levels_within(semantics, reduce)[-1], semantics.start()
        # A program that cannot catch runs on other rules than one that can.
        key = semantics.name, level, is_basic(start.components.values())
        space = self._spaces.pop(key, None)
        space = space or _ReusedSpace(semantics.rules, start, level, silent=False)
        space.restart(start, _STEPS_AT_LEAST + _STEPS_FOR_EACH_STATE * max_states)
        space.probing = probing
        found = explore(space, replace(self.limits, max_states=max_states))
        if space.effort < _MOST_REMEMBERED and found.limit not in (TIME, MEMORY):
            self._spaces[key] = space
        size = sum([1 for c in start.components.values() for _ in c.walk()])
        self.work += found.effort + _WORK_TO_START + size // 3
        with in_bulk():
            return spot_checked(semantics, found, self.limits.spot_runs)
