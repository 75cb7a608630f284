"""Bugs in the calculus's rules for exceptions, masks and throwTo."""

from calculus.contexts import G
from calculus.exceptions import fail, myid, raised, throw, throwto
from calculus.machinery.focus import Focus, level_of
from calculus.machinery.store import Effect
from calculus.processes import Binding, Identity, Thread
from calculus.terms import (
    MASKED,
    UNIT,
    Catch,
    Catching,
    Expr,
    ForkIO,
    Lit,
    Mask,
    Masking,
    MaskLevel,
    Prim,
    Return,
    Running,
    Throw,
    ThrowTo,
    Var,
)
from chfcheck.languages.chf.variants.changes import Changes

BUGS = Changes()


@BUGS.replaces(calculus="fail")
def fail_only_on_error(at: Focus) -> Effect | None:
    """Only `error` throws, and a division by zero is still stuck."""
    return fail(at) if isinstance(at.redex, Prim) and at.redex.operator == "error" else None


@BUGS.replaces(calculus="throw")
def throw_runs_handler_unmasked(at: Focus) -> Effect | None:
    """A handler runs at the level of its `catch`."""
    match (effect := throw(at)) and effect.writes[at.thread]:
        case Thread(inner=Masking(handling, _)) as thread:
            return Effect({at.thread: thread.holding(thread.context, handling)})
    return effect


@BUGS.replaces(calculus="throw")
def throw_only_from_io(at: Focus) -> Effect | None:
    """A throw in pure code is stuck."""
    return throw(at) if at.action else None


@BUGS.replaces(calculus="catch")
def catch_forgets_handler(at: Focus) -> Effect | None:
    """The action runs with no guard around it."""
    match at.action:
        case Catch(e, _):
            return at.plug(e)


@BUGS.replaces(calculus="mask")
def mask_is_always_interruptible(at: Focus) -> Effect | None:
    """`uninterruptible` gives level 1, as `masked` does."""
    match at.action:
        case Mask() as e:
            return at.plug(Masking(e.parts()[0], Lit(min(e.level, MASKED))))


@BUGS.replaces(calculus="leave")
def leave_keeps_identity(at: Focus) -> Effect | None:
    """The ThreadId of a thread that returns still names it."""
    match at.action:
        case Catching(Return() as e) | Masking(Return() as e) | Running(Return() as e):
            return at.plug(e)


@BUGS.replaces(calculus="level")
def level_sees_one_guard(at: Focus) -> Effect | None:
    """Only a mask directly around `maskLevel` counts."""
    if isinstance(at.action, MaskLevel):
        z, around = at.fresh("level"), at.context and at.context.node
        level = level_of(around) if isinstance(around, Masking) else 0
        return at.plug(Return(Var(z)), {z: Binding(Lit(level))})


@BUGS.replaces(calculus="forkio")
def forkio_starts_unmasked(at: Focus) -> Effect | None:
    """A new thread does not inherit the mask."""
    match at.action:
        case ForkIO(e):
            z, t = at.fresh("thread"), at.fresh("tid")
            return at.plug(Return(Var(t)), {z: Thread(Running(e, Var(t))), t: Identity(Var(z))})


@BUGS.replaces(calculus="myid")
def myid_returns_future(at: Focus) -> Effect | None:
    """A thread's own name serves as its ThreadId."""
    return myid(at) and at.plug(Return(Var(at.thread)))


@BUGS.replaces(calculus="throwto")
def throwto_ignores_masks(at: Focus) -> Effect | None:
    """A thread can be hit at any level."""
    match at.action:
        case ThrowTo(Var(t), e) if t != at.identity and (z := at.owner_of(t)):
            return at.plug(Return(UNIT), raised(z, Throw(e)))
    return throwto(at)


@BUGS.replaces(calculus="throwto")
def throwto_waits_for_the_dead(at: Focus) -> Effect | None:
    """A throw to a thread that has ended never returns."""
    match at.action:
        case ThrowTo(Var(t)) if at.is_empty(t):
            return None
    return throwto(at)


@BUGS.replaces(contexts="G")
def context_g_lacks_masking(e: Expr) -> int | None:
    """M lacks masking M l, so nothing runs under a mask."""
    return None if isinstance(e, Masking) else G(e)
