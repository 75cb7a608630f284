"""Exceptions, masks and ThreadIds on CIOM3. Each guard is an entry that waits for an action."""

from __future__ import annotations

from typing import Any, NamedTuple

from calculus.machinery.errors import Place
from calculus.terms import MASKED, UNMASKED, hint_of
from machine.ciom3.evaluation import enter, resume, takeApp, update
from machine.ciom3.io import BOTTOM, perform, putMVar, readMVar, returning, takeMVar
from machine.ciom3.state import (
    ALIAS,
    ENDED,
    THE_UNIT,
    Cell,
    Event,
    Next,
    Stack,
    Step,
    Thread,
    ThreadId,
    Value,
    above_bottom,
    holding,
    pushed,
)

Thrown = tuple[Cell, Place | None]


class Masking(NamedTuple):
    """What #mask(l) holds."""

    level: int
    outside: int
    place: Place | None


@Event
def pushCatch(s: Step, action: Value, S: Stack) -> Next:
    """(catch p h, S)  →  (p, #catch(h):S)"""
    operation, (p, h) = action
    return enter, p, (perform, popCatch, (h, operation.term.place), S)


@Event
def popCatch(s: Step, action: Value, S: Stack) -> Next:
    """(return p, #catch(h):S)  →  (return p, S)"""
    return returning(action[1][0], S[3])


@Event
def pushMask(s: Step, action: Value, S: Stack) -> Next:
    """(masked p, S)  →  (p, #mask(1):S)

    Likewise for the levels 0 and 2. A #mask on top of S is dropped where no throw could tell.
    """
    operation, (p,) = action
    return enter, p, _masking(s.thread, operation.term.level, operation.term.place, S)


@Event
def popMask(s: Step, action: Value, S: Stack) -> Next:
    """(return p, #mask(l):S)  →  (return p, S)"""
    s.thread.level = S[2].outside
    return returning(action[1][0], S[3])


@Event
def maskLevel(s: Step, action: Value, S: Stack) -> Next:
    """(maskLevel, S)  →  (return l, S)

    l is the level of S.
    """
    return returning(holding(s.thread.level), S)


@Event
def forkIO(s: Step, action: Value, S: Stack) -> Next:
    """(forkIO p, S)  →  (return t, S), and a new thread (p, [#mask(l), #id(t)])

    l is the level of S. At level 0 there is no #mask.
    """
    t = ThreadId(None, "tid")
    guards: Stack = perform, popId, t, BOTTOM
    if level := s.thread.level:
        guards = perform, popMask, Masking(level, UNMASKED, None), guards
    s.spawned = t.content = Thread((enter, action[1][0], guards), hint_of(action[0].term, "thread"))
    s.spawned.level, s.spawned.identity = level, t
    return returning(holding(t), S)


@Event
def myThreadId(s: Step, action: Value, S: Stack) -> Next:
    """(myThreadId, S ++ [#id(t)])  →  (return t, S ++ [#id(t)])

    A thread that has no #id yet gets a fresh t.
    """
    if s.thread.identity is None:
        s.thread.identity = ThreadId(s.thread, "tid")
        entries, bottom = above_bottom(S)
        S = pushed(entries, (perform, popId, s.thread.identity, bottom))
    return returning(holding(s.thread.identity), S)


@Event
def popId(s: Step, action: Value, S: Stack) -> Next:
    """(return p, [#id(t)])  →  (return p, []), and t names no thread"""
    s.write(S[2], None)
    s.thread.identity = None
    return returning(action[1][0], S[3])


@Event
def unwind(s: Step, thrown: Thrown, S: Stack) -> Next | None:
    """(throw p, S′ ++ #catch(h):S)  →  (h, #app(p):#mask(l):S)

    S′ has no #catch, and l is the level of S but at least 1. Each #heap(q) in S′ leaves in q the
    part of the evaluation that lay above it. With no handler, the thread's future throws p, and
    main stays at throw p.
    """
    if not is_aborted(s.thread):
        return _unwound(s, s.thread, thrown)


def is_aborted(thread: Thread) -> bool:
    return thread.is_main and thread.rule is unwind and not thread.stack[-1]


@Event
def throwTo(s: Step, t: ThreadId, S: Stack) -> Next | None:
    """(t, #throwTo(p):S)  →  (return (), S), and the thread of t unwinds as for throw p

    That thread must be at level 0, or at level 1 and blocked, or have ended, or be this one.
    """
    thrown = S[2][0], S[1].term.place
    if t is s.thread.identity:
        return _unwound(s, s.thread, thrown)
    if target := s.content(t):
        s.read.append(target)
        if target.level > MASKED or (target.level == MASKED and not is_blocked(s, target)):
            return None
        target.rule, target.x, target.stack = _unwound(s, target, thrown)
        s.hit = target
    return returning(THE_UNIT, S[3])


def is_blocked(s: Step, thread: Thread) -> bool:
    """It waits for an MVar, or to throw. Waiting for a thunk or a future does not count."""
    rule, x = thread.rule, thread.x
    if rule is throwTo:
        return x is not thread.identity and s.content(x) is not None
    if rule is takeMVar or rule is readMVar or rule is putMVar:
        return (s.content(x) is None) != (rule is putMVar)
    return type(rule) is Event and rule.waits is not None and rule.waits(s, x)


def _unwound(s: Step, thread: Thread, thrown: Thrown) -> Next:
    S = _suspend(thread.rule, thread.x, thread.stack)
    while S[-1]:
        if S[0] is perform and S[1] is popMask:
            thread.level = S[2].outside
        elif S[0] is perform and S[1] is popCatch:
            h, _ = S[2]
            S = _masking(thread, max(thread.level, MASKED), None, S[3])
            return enter, h, (takeApp, (thrown[0],), S)
        S = S[-1]
    if thread.identity:
        s.write(thread.identity, None)
        thread.identity = None
    if thread.is_main:
        return unwind, thrown, S
    thread.future.code, thread.future.env = resume, (unwind, thrown, [])
    return ENDED


def _suspend(rule: Any, x: Any, S: Stack) -> Stack:
    """Puts back the thunks under evaluation. Returns the stack from the first action's entry."""
    above: list[Any] = []
    while S[0] is not perform:
        if S[0] is update:
            p = S[1]
            if rule is update:
                p.value = x
            else:
                p.code, p.env = (
                    (ALIAS, x) if rule is enter and not above else (resume, (rule, x, above))
                )
            rule, x, above = enter, p, []
        else:
            above.append(S[:-1])
        S = S[-1]
    return S


def _masking(thread: Thread, level: int, place: Place | None, S: Stack) -> Stack:
    """#mask(level):S"""
    while S[1] is popMask and (S[2].level or not level):
        thread.level, S = S[2].outside, S[3]
    outside, thread.level = thread.level, level
    return perform, popMask, Masking(level, outside, place), S
