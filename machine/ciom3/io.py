"""The monadic rules of CIOM3.

An action is a value (operator, cells). Under an entry that waits for one, (perform) hands it to
the operator's rule. `return` has none: the entry has a second rule for that.
"""

from __future__ import annotations

from dataclasses import dataclass

from calculus.terms import UNIT, Expr, Return, hint_of
from machine.ciom3.evaluation import enter, takeApp
from machine.ciom3.state import (
    ALIAS,
    ENDED,
    FALSE,
    THE_UNIT,
    TRUE,
    Cell,
    Event,
    MVar,
    Next,
    Rule,
    Stack,
    Step,
    Thread,
    Value,
    holding,
)


@dataclass(frozen=True, slots=True, eq=False)
class Operation:
    """The head of an action."""

    rule: Rule | None
    term: Expr
    """Only its form and its place count."""
    then: Rule | None = None
    """The rule that is given its first operand, if it forces that."""


_RETURN = Operation(None, Return(UNIT))


def perform(action: Value, S: Stack) -> Next:
    """(a, S)  →  (a, S), with the rule for the action a chosen"""
    return action[0].rule or S[1], action, S


def returning(p: Cell, S: Stack) -> Next:
    return S[1], (_RETURN, (p,)), S


def running(p: Cell, S: Stack) -> Next:
    """(p, S), or (a, S) if p holds the action a already"""
    if (action := p.value) is None:
        return enter, p, S
    return action[0].rule or S[1], action, S


def pushBind(action: Value, S: Stack) -> Next:
    """(p >>= q, S)  →  (p, #>>=(q):S)"""
    p, q = action[1]
    return running(p, (perform, lunit, q, S))


def lunit(action: Value, S: Stack) -> Next:
    """(return p, #>>=(q):S)  →  (q, #app(p):S)

    If q holds a function of one argument, it goes on as (takeApp) does.
    """
    _, _, q, S = S
    if (v := q.value) is not None and v[0].arity == 1:
        return v[0].body.code, action[1] + v[1], S
    return enter, q, (takeApp, action[1], S)


def pushOperand(action: Value, S: Stack) -> Next:
    """(m p qs, S)  →  (p, #m(qs):S)

    m is an operator that forces its first operand, such as takeMVar or putStr.
    """
    operation, ps = action
    S = operation.then, operation, ps[1:], S
    return (enter, ps[0], S) if (v := ps[0].value) is None else (S[0], v, S)


@Event
def newMVar(s: Step, action: Value, S: Stack) -> Next:
    """(newMVar p, S)  →  (return m, S), m m p"""
    return returning(holding(MVar(action[1][0], hint_of(action[0].term, "mvar"))), S)


@Event
def takeMVar(s: Step, m: MVar, S: Stack) -> Next | None:
    """(m, #take:S), m m p  →  (return p, S), m m −"""
    if p := s.content(m):
        s.write(m, None)
        return returning(p, S[3])


@Event
def putMVar(s: Step, m: MVar, S: Stack) -> Next | None:
    """(m, #put(p):S), m m −  →  (return (), S), m m p"""
    if not s.content(m):
        s.write(m, S[2][0])
        return returning(THE_UNIT, S[3])


@Event
def readMVar(s: Step, m: MVar, S: Stack) -> Next | None:
    """(m, #read:S), m m p  →  (return p, S), m m p"""
    if p := s.content(m):
        return returning(p, S[3])


@Event
def tryTakeMVar(s: Step, m: MVar, S: Stack) -> Next:
    """(m, #tryTake:S), m m p  →  (return (Just p), S), m m −

    With m m −, it returns Nothing.
    """
    if p := s.content(m):
        s.write(m, None)
    return returning(_maybe(p), S[3])


@Event
def tryPutMVar(s: Step, m: MVar, S: Stack) -> Next:
    """(m, #tryPut(p):S), m m −  →  (return True, S), m m p

    If m is full it stays as it is, and the result is False.
    """
    if s.content(m):
        return returning(holding(FALSE), S[3])
    s.write(m, S[2][0])
    return returning(holding(TRUE), S[3])


@Event
def tryReadMVar(s: Step, m: MVar, S: Stack) -> Next:
    """(m, #tryRead:S), m m p  →  (return (Just p), S), m m p

    With m m −, it returns Nothing.
    """
    return returning(_maybe(s.content(m)), S[3])


def _maybe(p: Cell | None) -> Cell:
    return holding(("Just", (p,)) if p else ("Nothing", ()))


@Event
def putStr(s: Step, text: str, S: Stack) -> Next:
    """(t, #output:S)  →  (return (), S)

    The step writes t.
    """
    s.output = text
    return returning(THE_UNIT, S[3])


@Event
def fork(s: Step, action: Value, S: Stack) -> Next:
    """(future p, S)  →  (return q, S), and a new thread (p, []) with the future q"""
    s.spawned = Thread((enter, action[1][0], BOTTOM), hint_of(action[0].term, "thread"))
    return returning(s.spawned.future, S)


@Event
def unIO(s: Step, action: Value, S: Stack) -> Next:
    """The thread (return p, []) with the future q  →  q ↦ p"""
    future = s.thread.future
    future.code, future.env = ALIAS, action[1][0]
    return ENDED


@Event
def final(s: Step, action: Value, S: Stack) -> None:
    """The main thread (return p, []) has no step."""


BOTTOM = perform, unIO, None, None
BOTTOM_OF_MAIN = perform, final, None, None
