"""What the main thread of a context does: a list of steps, each with an observation.

A script is first run as a probe, which prints each observation. Where two fragments differ in what
can be observed, the script is cut down to a test that prints nothing and turns that difference into
one of convergence. So no context has to guess the number, or the path of constructors, to expect.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculus.machinery.names import WILDCARD, Names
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
    PutStr,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.equivalence.contexts import BOTTOM, DONE
from chfcheck.languages.chf.building import conditional, then

MARK = "="
"""Starts each text that a probe prints, so that none is empty. The fragments are silenced."""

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
class Menu:
    """Observes which of the moves is made, and makes it, again and again. No step follows it."""

    moves: Sequence[Sequence[Step]]


Step = Do | Force | Measure | Branch | Menu


class Lead(NamedTuple):
    """Observations that one fragment allows or, with `is_dead_end`, can get stuck after."""

    observations: Observations
    is_dead_end: bool


def as_action(steps: Sequence[Step], prints: bool) -> Expr:
    """All of the script: with `prints`, the probe."""

    def tell(text: str, rest: Expr) -> Expr:
        return _followed(PutStr(Lit(MARK + text)), rest) if prints else rest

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
                rest = _followed(PutStr(Prim("++", (Lit(MARK), text))), rest)
            case Measure(literal):
                rest = Seq(literal, rest)
            case Branch(scrutinee, arms):
                alts = [Alt(c, xs, tell(c, as_action(inner, prints))) for c, xs, inner in arms]
                rest = _followed(Case(scrutinee, tuple(alts)), rest)
            case Menu(moves) if prints and moves:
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


def as_test(steps: Sequence[Step], lead: Lead, token: Var | None = None) -> Expr:
    """The script as far as the lead goes.

    The test may-converges only if those observations can be made. For a dead end, it
    should-converges only if the script never gets stuck on the way to the observation after them.
    With a `token`, main can finish by itself until the script has come that far.
    """
    otherwise = DONE if lead.is_dead_end else BOTTOM

    def along(steps: Sequence[Step], expected: Observations) -> Expr:
        if not steps or not (expected or lead.is_dead_end):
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
            case Menu(moves):
                return along([*moves[int(seen)], step], remaining)

    test = along(steps, lead.observations)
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
