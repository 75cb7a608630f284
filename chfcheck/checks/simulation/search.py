"""Checking the lemmas and the invariants on the states that the machine reaches.

States are identified up to renaming and (gc) only. The explorer also inlines x = y, which would
hide every fault in the copying of variables.
"""

from __future__ import annotations

from collections import Counter, deque
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, Protocol, runtime_checkable

from calculus.datatypes import Type
from calculus.machinery.errors import InputError, LimitExceeded
from calculus.processes import Module
from calculus.typecheck.inference import check_module
from chfcheck.languages.chf.reductions.cells import Shapes
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.explorer import Progress
from chfcheck.search.limits import MEMORY, STATES, TIME, Limits, poll, within
from chfcheck.search.protocol import ReplayError, Semantics, Step
from reports.simulation import Counterexample
from translations import lemmas
from translations.invariants import Breach, Invariants, type_breach
from translations.lemmas import Violation
from translations.matching import Move, Pair, Sides

# Inferring types costs as much as all the other checks of several states. An ill-typed state
# mostly leads to a dead end, so the dead ends are typed, and a sample of the rest.
_STATES_FOR_EACH_TYPING = 32


@runtime_checkable
class Translated(Protocol):
    """A program whose sides are joined by σ and ρ, so that they can be compared step by step."""

    @property
    def module(self) -> Module: ...

    @property
    def variant(self) -> Variant: ...

    @property
    def rules(self) -> Sides: ...

    def semantics(self, name: str) -> Semantics[State]: ...

    def left_out(self, side: str) -> str: ...


@dataclass
class Simulation:
    states: int = 0
    machine_steps: int = 0
    calculus_steps: int = 0
    closure_steps: int = 0
    """Those of CIOM3."""
    fired: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How many steps were matched, by side and rule."""
    limit: str | None = None
    """What left states unchecked."""
    violation: Violation | None = None
    """The first one found. Its states are without their garbage."""
    run: list[Step[State]] = field(default_factory=list)
    """The machine's plain steps from the start to the state of the violation."""
    slip: Counterexample | None = None
    """Where the lemmas hold, but CIOM3 does not keep in step with CIOM1."""

    @property
    def failure(self) -> Violation | Counterexample | None:
        return self.violation or self.slip


def simulate(
    program: Translated, limits: Limits, nearest: float = inf, progress: Progress | None = None
) -> Simulation:
    """So many `nearest` states come first, and then whole runs, which make more of a bound."""
    search = _Search(program, limits.max_states, nearest, progress)
    try:
        with within(limits):
            search.run()
    except LimitExceeded as exceeded:
        search.result.limit = exceeded.limit
    except MemoryError:
        search.result.limit = MEMORY
    except _Violated as found:
        search.result.violation, search.result.limit = found.violation, None
        search.result.run = _replay(program, found.trail)
    return search.result


@dataclass(slots=True, eq=False, repr=False)
class _Trail:
    """A run of the machine: the number of its last step among those on offer, and the rest."""

    choice: int
    earlier: _Trail | None


class _Visit(NamedTuple):
    pair: Pair
    key: bytes
    trail: _Trail | None


@dataclass
class _Violated(Exception):
    violation: Violation
    trail: _Trail | None


class _Search:
    def __init__(
        self, program: Translated, max_states: int, nearest: float, progress: Progress | None
    ) -> None:
        self.result = Simulation()
        self._program, self._max_states = program, max_states
        self._nearest, self._progress = nearest, progress
        self._sides = program.rules
        self._invariants = Invariants()
        self._types: dict[str, Type] | None = None
        self._visited: set[bytes] = set()
        self._pending: deque[_Visit] = deque()
        self._offered: set[bytes] = set()

    def run(self) -> None:
        start = self._program.semantics("ciom1").start()
        self._start = Pair(self._sides, start.components, start.names)
        self._shapes = Shapes(self._sides.machine, start.names)
        self._types = _types_of(self._program)
        if breach := self._invariants.of_state(start.components):
            raise _Violated(Violation(*breach, self._start), None)
        self._pending.append(self._identify(self._start, None))
        while self._pending:
            visit = self._pending.popleft()
            if visit.key in self._visited:
                continue
            if self.result.states >= self._max_states:
                raise LimitExceeded(STATES)
            try:
                self._unwind(visit)
            except LimitExceeded as exceeded:
                if exceeded.limit in (TIME, MEMORY):
                    raise
                self.result.limit = exceeded.limit

    def _unwind(self, visit: _Visit) -> None:
        """Checks the state, and those that follow it by silent steps for as long as there are any.

        They all have the same image, so Lemma 4.7 holds of each if it holds of the last.
        """
        chain: set[bytes] = set()
        while True:
            chain.add(visit.key)
            try:
                successors, silent = self._check(visit)
            except InputError:
                # No rule need be ready for an ill-typed state, so the blame lies further back.
                if self._ill_typed(visit.pair):
                    raise self._first_ill_typed(visit) from None
                raise
            if silent is None or silent.key in chain:
                break
            if silent.key in self._visited:
                return self._go_on(successors)
            if self.result.states >= self._max_states:
                break
            visit = silent
        for thread in visit.pair.threads:
            for reduction in visit.pair.reductions(thread):
                _require(lemmas.calculus_step_is_matched(visit.pair, reduction), visit)
                self.result.calculus_steps += 1
                self.result.fired[reduction.side, reduction.rule] += 1
        self._go_on(successors)

    def _go_on(self, successors: list[_Visit]) -> None:
        """Beyond the nearest states, puts one successor first. Threads take turns irregularly."""
        new = [s for s in successors if s.key not in self._visited]
        if new and self.result.states > self._nearest:
            self._pending.appendleft(new[self.result.machine_steps % len(new)])

    def _check(self, visit: _Visit) -> tuple[list[_Visit], _Visit | None]:
        """All but Lemma 4.7. Returns the successors, and the first that a silent step leads to."""
        poll()
        at, result = visit.pair, self.result
        self._visited.add(visit.key)
        if self._progress:
            self._progress(result.states)
        _require(lemmas.success_is_shared(at), visit)
        successors, silent = [], None
        for choice, (move, after) in enumerate([] if at.is_final else at.transitions):
            if breach := self._invariants.of_step(at.state, move):
                _require(_blaming(breach, at, move), visit)
            is_silent = at.is_silent(move, after)
            if not is_silent:
                _require(lemmas.machine_step_is_matched(at, move, after), visit)
            result.machine_steps += 1
            result.fired[move.side, move.rule] += 1
            successors.append(successor := self._identify(after, _Trail(choice, visit.trail)))
            if is_silent and silent is None:
                silent = successor
            if successor.key not in self._offered:
                self._offered.add(successor.key)
                self._pending.append(successor)
        if (not successors or result.states % _STATES_FOR_EACH_TYPING == 0) and self._ill_typed(at):
            raise self._first_ill_typed(visit)
        result.states += 1
        return successors, silent

    def _identify(self, pair: Pair, trail: _Trail | None) -> _Visit:
        cells, names = self._shapes.pack_state(pair.state)
        key, _ = self._shapes.canonical(cells, range(len(pair.threads)))
        if not (live := set(names)).issuperset(pair.state):
            pair = Pair(self._sides, {x: c for x, c in pair.state.items() if x in live}, pair.names)
        return _Visit(pair, key, trail)

    def _ill_typed(self, at: Pair) -> Breach | None:
        if self._types is None:
            return None
        return type_breach(at.image, self._program.module.declarations, self._types)

    def _first_ill_typed(self, last: _Visit) -> _Violated:
        """Finds the step that broke the types, on the way to a state that has them broken."""
        visit = self._identify(self._start, None)
        if breach := self._ill_typed(visit.pair):
            return _Violated(Violation(*breach, visit.pair), None)
        for choice in _choices(last.trail):
            move, after = visit.pair.transitions[choice]
            if breach := self._ill_typed(after):
                return _Violated(_blaming(breach, visit.pair, move), visit.trail)
            visit = self._identify(after, _Trail(choice, visit.trail))
        raise ReplayError("a run that ended ill-typed does not do so again")


def _require(violation: Violation | None, visit: _Visit) -> None:
    if violation:
        raise _Violated(violation, visit.trail)


def _blaming(breach: Breach, at: Pair, move: Move) -> Violation:
    message = f"after the machine's ({move.rule}) in {move.thread}, {breach.message}"
    answers = [[reduction] for reduction in at.reductions(move.thread)]
    return Violation(breach.claim, message, at, move, answers)


def _types_of(program: Translated) -> dict[str, Type] | None:
    """None for a program that only a polymorphic type system accepts."""
    try:
        return check_module(program.module)
    except InputError:
        return None


def _choices(trail: _Trail | None) -> list[int]:
    choices = []
    while trail:
        choices.append(trail.choice)
        trail = trail.earlier
    return choices[::-1]


def _replay(program: Translated, trail: _Trail | None) -> list[Step[State]]:
    semantics = program.semantics("ciom1")
    state, run = semantics.start(), []
    for choice in _choices(trail):
        steps = semantics.steps(state)
        if choice >= len(steps):
            raise ReplayError("a step is lost when the garbage is kept")
        run.append(steps[choice])
        state = steps[choice].state
    return run
