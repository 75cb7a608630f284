"""Observers: what the main thread of a context does, as a list of steps with an observation each.

An observer is first run as a probe, which prints each observation. Where a trace of observations
distinguishes two fragments, the observer is cut down to a test that prints nothing and turns that
difference into one of convergence. So no context has to guess the number, or the path of
constructors, to expect.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculus.machinery.names import MAIN, WILDCARD, Names
from calculus.processes import Components, Thread
from calculus.terms import (
    UNIT,
    Alt,
    Bind,
    Case,
    Con,
    Expr,
    Future,
    Lam,
    Letrec,
    Lit,
    Literal,
    NewMVar,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.equivalence.contexts import BOTTOM, DONE, Context
from chfcheck.languages.chf.building import conditional, then, write
from chfcheck.search.graph import Graph

MARK = "="
"""Starts each text that a probe prints, so that none is empty. The fragments are silenced."""

_MOST_VISITS = 1500
Observations = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Do:
    """Observes that the action ends, unless it is a fork, which always does."""

    name: str
    action: Expr


@dataclass(frozen=True, eq=False)
class Force:
    """Observes that the function has a value."""

    function: Expr


@dataclass(frozen=True, eq=False)
class Measure:
    """Observes an Int or, with `is_text`, a String."""

    literal: Expr
    is_text: bool = False


class Arm(NamedTuple):
    constructor: str
    variables: tuple[str, ...]
    steps: Sequence[Step]


@dataclass(frozen=True, eq=False)
class Branch:
    """Observes a constructor, and takes the steps of its arm."""

    scrutinee: Expr
    arms: Sequence[Arm]


@dataclass(frozen=True, eq=False)
class Choice:
    """Observes which of the moves is made, and makes it, again and again. No step follows it."""

    moves: Sequence[Sequence[Step]]


Step = Do | Force | Measure | Branch | Choice


class DistinguishingTrace(NamedTuple):
    """Observations that one fragment allows or, with `is_dead_end`, can get stuck after."""

    observations: Observations
    is_dead_end: bool


@dataclass(frozen=True, eq=False)
class Experiment:
    components: Components
    hole: str | None
    observer: Sequence[Step] | None
    thread: str
    """The one that runs the observer: main, unless the fragments bring their own."""
    token: Var
    """A name that is not in use."""
    size: int

    def probe(self) -> Context:
        return self._around(as_action(self.observer or (), prints=True))

    def quiet(self) -> Context:
        return self._around(as_action(self.observer or (), prints=False))

    def tests(self, trace: DistinguishingTrace) -> list[Context]:
        """The second allows for dead ends that both fragments have earlier in the observer."""
        tokens = [None, self.token] if trace.is_dead_end and self.thread == MAIN else [None]
        return [self._around(as_test(self.observer or (), trace, token)) for token in tokens]

    def _around(self, action: Expr) -> Context:
        if self.observer is None:
            return Context(self.components, self.hole)
        thread = Thread(action, is_main=self.thread == MAIN)
        return Context({self.thread: thread, **self.components}, self.hole)


def as_action(steps: Sequence[Step], prints: bool) -> Expr:
    """All of the observer: with `prints`, the probe."""

    def tell(text: str, rest: Expr) -> Expr:
        return _followed(write(Lit(MARK + text)), rest) if prints else rest

    rest: Expr = DONE
    for step in reversed(steps):
        match step:
            case Do(name, Future() as fork):
                rest = Bind(fork, Lam(name, rest))
            case Do(name, action):
                rest = Bind(action, Lam(name, tell("", rest)))
            case Force(function):
                rest = Seq(function, tell("", rest))
            case Measure(literal, is_text) if prints:
                text = literal if is_text else Prim("show", (literal,))
                rest = _followed(write(Prim("++", (Lit(MARK), text))), rest)
            case Measure(literal):
                rest = Seq(literal, rest)
            case Branch(scrutinee, arms):
                alts = [Alt(c, xs, tell(c, as_action(inner, prints))) for c, xs, inner in arms]
                rest = _followed(Case(scrutinee, tuple(alts)), rest)
            case Choice(moves) if prints and moves:
                rest = _taking_turns(
                    [tell(str(i), as_action(m, True)) for i, m in enumerate(moves)]
                )
    return rest


def _taking_turns(moves: Sequence[Expr]) -> Expr:
    """A thread for each move, of which the one that wins a lock is next."""
    fresh = Names([x for move in moves for x in move.free()]).fresh
    lock, again = Var(fresh("lock")), Var(fresh("again"))
    names = [fresh("mover") for _ in moves]
    # Naming the threads fixes their order in a state, which spares the search from sorting them.
    action: Expr = Seq(Var(names[0]), Return(Con("threads", tuple([Var(x) for x in names]))))
    action = then(PutMVar(lock, UNIT), action)
    for name, move in zip(names, moves, strict=True):
        turn = then(TakeMVar(lock), then(move, then(PutMVar(lock, UNIT), again)))
        action = Bind(Future(Letrec(((again.name, turn),), again)), Lam(name, action))
    return Bind(NewMVar(UNIT), Lam(lock.name, then(TakeMVar(lock), action)))


def _followed(action: Expr, rest: Expr) -> Expr:
    return action if rest is DONE else then(action, rest)


def as_test(steps: Sequence[Step], trace: DistinguishingTrace, token: Var | None = None) -> Expr:
    """The observer as far as the trace goes.

    The test may-converges only if those observations can be made. For a dead end, it
    should-converges only if the observer never gets stuck on the way to the observation after them.
    With a `token`, main can finish by itself until the observer has come that far.
    """
    otherwise = DONE if trace.is_dead_end else BOTTOM

    def along(steps: Sequence[Step], expected: Observations) -> Expr:
        if not steps or not (expected or trace.is_dead_end):
            return DONE
        step, *later = steps
        if isinstance(step, Do) and isinstance(step.action, Future):
            return Bind(step.action, Lam(step.name, along(later, expected)))
        if not expected:
            last = as_action([_without_arms(step)], prints=False)
            return then(TakeMVar(token), then(last, PutMVar(token, UNIT))) if token else last
        seen, remaining = expected[0], expected[1:]
        match step:
            case Do(name, action):
                return Bind(action, Lam(name, along(later, remaining)))
            case Force(function):
                return Seq(function, along(later, remaining))
            case Measure(literal, is_text):
                test = Prim("==", (literal, Lit(seen if is_text else _number(seen))))
                return conditional(test, along(later, remaining), otherwise)
            case Branch(scrutinee, arms):
                alts = [
                    Alt(c, xs, along([*inner, *later], remaining) if c == seen else otherwise)
                    for c, xs, inner in arms
                ]
                return Case(scrutinee, tuple(alts))
            case Choice(moves):
                return along([*moves[int(seen)], step], remaining)

    test = along(steps, trace.observations)
    if token is None:
        return test
    return Bind(NewMVar(UNIT), Lam(token.name, then(Future(test), TakeMVar(token))))


def _without_arms(step: Step) -> Step:
    if isinstance(step, Branch):
        return Force(step.scrutinee)
    return Do(WILDCARD, step.action) if isinstance(step, Do) else step


def _number(text: str) -> Literal:
    """A wrong number only makes a test that tells nothing."""
    from decimal import Decimal

    return int(Decimal(text)) if text.isascii() and text.removeprefix("-").isdigit() else 0


# Comparing the traces of two probes, by the subset construction


class _StateSet(NamedTuple):
    """The states in which a probe can be after some observations."""

    states: frozenset[int]
    is_exact: bool
    """No unexplored state lies on the way, so there are no others."""


def distinguishing_traces(
    left: Graph[Any], right: Graph[Any], to_success: bool
) -> list[DistinguishingTrace]:
    """What one of the two allows and the other does not: possible runs first, shortest first.

    With `to_success` the observer is not in the main thread, so a run counts only if main finishes.
    """
    if not left or not right:
        return []
    probes = _Determinised(left), _Determinised(right)
    start = tuple([probe.start() for probe in probes])
    visits: list[tuple[Observations, tuple[_StateSet, ...]]] = [((), start)]
    seen, found = {start}, []
    for so_far, both in visits:
        possible = [
            probe.succeeds(where) if to_success else bool(where.states)
            for probe, where in zip(probes, both, strict=True)
        ]
        stuck = [probe.gets_stuck(where) for probe, where in zip(probes, both, strict=True)]
        for is_dead_end, answers in ((False, possible), (True, stuck)):
            if any(answers) and not all(answers) and both[answers.index(False)].is_exact:
                found.append(DistinguishingTrace(so_far, is_dead_end))
        if any(possible) if to_success else not all(possible):
            continue
        moves = [probe.moves(where) for probe, where in zip(probes, both, strict=True)]
        for observation in sorted({*moves[0], *moves[1]}):
            after = tuple(
                [
                    probe.closure(targets.get(observation, ()), where.is_exact)
                    for probe, targets, where in zip(probes, moves, both, strict=True)
                ]
            )
            is_new = after not in seen and any(where.is_exact for where in after)
            if is_new and len(seen) < _MOST_VISITS:
                seen.add(after)
                visits.append(((*so_far, observation), after))
    return sorted(found, key=lambda trace: trace.is_dead_end)


class _Determinised:
    """The state graph of a probe, as a deterministic automaton over observations."""

    def __init__(self, graph: Graph[Any]) -> None:
        self._silent: list[list[int]] = [[] for _ in range(len(graph))]
        self._observed: dict[int, list[tuple[str, int]]] = {}
        for state in range(len(graph)):
            for text, target in graph.edges(state):
                if text.startswith(MARK):
                    self._observed.setdefault(state, []).append((text[len(MARK) :], target))
                else:
                    self._silent[state].append(target)
        self._frontier, self._successes = set(graph.frontier()), set(graph.successes)
        (self._goes_on,) = graph.reaching([*self._observed, *self._successes, *self._frontier])

    def start(self) -> _StateSet:
        return self.closure([0], is_exact=True)

    def closure(self, states: Iterable[int], is_exact: bool) -> _StateSet:
        """With all that follow from the states unobserved."""
        reached = set(states)
        pending = list(reached)
        while pending:
            new = [state for state in self._silent[pending.pop()] if state not in reached]
            reached.update(new)
            pending += new
        return _StateSet(frozenset(reached), is_exact and reached.isdisjoint(self._frontier))

    def moves(self, where: _StateSet) -> dict[str, list[int]]:
        targets: dict[str, list[int]] = {}
        for state in where.states & self._observed.keys():
            for observation, target in self._observed[state]:
                targets.setdefault(observation, []).append(target)
        return targets

    def succeeds(self, where: _StateSet) -> bool:
        return not where.states.isdisjoint(self._successes)

    def gets_stuck(self, where: _StateSet) -> bool:
        return not all(self._goes_on[state] for state in where.states)
