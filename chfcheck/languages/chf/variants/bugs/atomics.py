"""Bugs in the rules that look at MVars without waiting, and in transactions, on either side."""

from calculus.atomics import tryput, tryread, trytake
from calculus.machinery.focus import Focus
from calculus.machinery.isolation import in_isolation
from calculus.machinery.store import Effect
from calculus.processes import MVar
from calculus.terms import (
    FALSE,
    TRUE,
    Atomically,
    Return,
    SameMVar,
    Throw,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
    Var,
)
from chfcheck.languages.chf.variants.changes import Changes
from machine import atomics
from machine.atomics import LeftFrame, RightFrame
from machine.state import State, TakeFrame

BUGS = Changes()


def _without_mvars(effect: Effect | None) -> Effect | None:
    return effect and Effect({x: c for x, c in effect.writes.items() if not isinstance(c, MVar)})


@BUGS.replaces(calculus="trytake")
def trytake_stays_full(at: Focus) -> Effect | None:
    """A take that succeeds leaves the MVar full."""
    return _without_mvars(trytake(at))


@BUGS.replaces(calculus="tryput")
def tryput_overwrites(at: Focus) -> Effect | None:
    """A put that reports failure replaces the content all the same."""
    match at.action:
        case TryPutMVar(Var(x), e) if effect := tryput(at):
            return Effect({**effect.writes, x: MVar(e)})


@BUGS.replaces(calculus="tryread")
def tryread_waits(at: Focus) -> Effect | None:
    """On an empty MVar it waits, as readMVar does."""
    match at.action:
        case TryReadMVar(Var(x)) if at.content(x):
            return tryread(at)


@BUGS.replaces(calculus="same")
def same_compares_states(at: Focus) -> Effect | None:
    """Two MVars are the same if both are full, or both empty."""
    match at.redex:
        case SameMVar(Var(x), Var(y)) if at.mvar(x) and at.mvar(y):
            return at.plug(TRUE if at.is_empty(x) == at.is_empty(y) else FALSE)


@BUGS.replaces(calculus="atomic")
def atomic_undoes_nothing(at: Focus) -> Effect | None:
    """A transaction that throws keeps what it has done to MVars."""
    match at.action:
        case Atomically(e) if run := in_isolation(at, e):
            if isinstance(end := run.end.action, Return | Throw):
                return at.plug(end, run.writes)


@BUGS.replaces(machine="pushOperand")
def push_operand_pushes_take(s: State) -> Effect | None:
    """tryTakeMVar pushes #take."""
    match s.stack, s.control:
        case (), TryTakeMVar(x):
            return s.to_io(x, (TakeFrame(), s.io_stack))
    return atomics.pushOperand(s)


@BUGS.replaces(machine="tryTakeMVar")
def try_take_mvar_waits(s: State) -> Effect | None:
    """On an empty MVar it waits, as takeMVar does."""
    is_empty = isinstance(s.control, Var) and s.is_empty(s.control.name)
    return None if is_empty else atomics.tryTakeMVar(s)


@BUGS.replaces(machine="tryPutMVar")
def try_put_mvar_only_looks(s: State) -> Effect | None:
    """A put that reports success leaves the MVar empty."""
    return _without_mvars(atomics.tryPutMVar(s))


@BUGS.replaces(machine="tryReadMVar")
def try_read_mvar_empties(s: State) -> Effect | None:
    """A read leaves the MVar empty, like a take."""
    if (effect := atomics.tryReadMVar(s)) and isinstance(s.control, Var):
        return Effect({**effect.writes, s.control.name: MVar(None)})


@BUGS.replaces(machine="pushSame")
def push_same_right_to_left(s: State) -> Effect | None:
    """The second operand is evaluated first."""
    match s.control:
        case SameMVar(e1, e2):
            return s.to(e2, (LeftFrame(e1), s.stack))


@BUGS.replaces(machine="nextSame")
def next_same_takes_any_name(s: State) -> Effect | None:
    """The first operand counts as evaluated once it is a variable, even that of a thunk."""
    match s.control, s.stack:
        case Var(), (LeftFrame(e), S):
            return s.to(e, (RightFrame(s.control), S))


@BUGS.replaces(machine="takeSame")
def take_same_is_negated(s: State) -> Effect | None:
    """The result says whether the MVars differ."""
    match s.control, s.stack:
        case Var(y), (RightFrame(Var(x)), S) if s.store.is_mvar(y):
            return s.to(FALSE if x == y else TRUE, S)


@BUGS.replaces(machine="atomically")
def atomically_is_not_isolated(s: State) -> Effect | None:
    """The action runs step by step, among the other threads."""
    match s.stack, s.control:
        case (), Atomically(x):
            return s.to_io(x, s.io_stack)


@BUGS.replaces(machine="atomically")
def atomically_never_commits(s: State) -> Effect | None:
    """The MVars are put back also when the transaction returns."""
    match s.stack, s.control:
        case (), Atomically(x) if (run := in_isolation(s, x)) and atomics.atomically(s):
            return s.to_io(run.end.control, s.io_stack, run.undone)
