"""Bugs in the monadic rules of the calculus."""

from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.processes import Binding, MVar, Thread
from calculus.terms import UNIT, App, Bind, Future, NewMVar, PutMVar, Return, Seq, TakeMVar, Var
from chfcheck.languages.chf.variants.changes import Changes

BUGS = Changes()


@BUGS.replaces(calculus="lunit")
def lunit_forces_result(at: Focus) -> Effect | None:
    """>>= evaluates the result before it passes it on."""
    match at.action:
        case Bind(Return(e1), e2):
            return at.plug(Seq(e1, App(e2, e1)))


@BUGS.replaces(calculus="lunit")
def lunit_drops_context(at: Focus) -> Effect | None:
    """The context M is lost, and with it the actions that were to follow."""
    match at.action:
        case Bind(Return(e1), e2):
            return Effect({at.thread: Thread(App(e2, e1), at.is_main)})


@BUGS.replaces(calculus="tmvar")
def tmvar_stays_full(at: Focus) -> Effect | None:
    """A take does not empty the MVar, so two threads can hold one lock."""
    match at.action:
        case TakeMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e))


@BUGS.replaces(calculus="tmvar")
def tmvar_never_blocks(at: Focus) -> Effect | None:
    """A take from an empty MVar returns () instead of waiting."""
    match at.action:
        case TakeMVar(Var(x)) if at.mvar(x):
            return at.plug(Return(at.content(x) or UNIT), {x: MVar(None)})


@BUGS.replaces(calculus="pmvar")
def pmvar_overwrites(at: Focus) -> Effect | None:
    """A put does not wait for the MVar to be empty."""
    match at.action:
        case PutMVar(Var(x), e) if at.mvar(x):
            return at.plug(Return(UNIT), {x: MVar(e)})


@BUGS.replaces(calculus="pmvar")
def pmvar_returns_content(at: Focus) -> Effect | None:
    """A put returns what it has put, and not ()."""
    match at.action:
        case PutMVar(Var(x), e) if at.is_empty(x):
            return at.plug(Return(e), {x: MVar(e)})


@BUGS.replaces(calculus="nmvar")
def nmvar_starts_empty(at: Focus) -> Effect | None:
    """newMVar behaves like newEmptyMVar."""
    match at.action:
        case NewMVar():
            x = at.fresh("mvar")
            return at.plug(Return(Var(x)), {x: MVar(None)})


@BUGS.replaces(calculus="nmvar")
def nmvar_reuses_name(at: Focus) -> Effect | None:
    """The ν is forgotten, so every new MVar is the same one."""
    match at.action:
        case NewMVar(e):
            return at.plug(Return(Var("mvar")), {"mvar": MVar(e)})


@BUGS.replaces(calculus="fork")
def fork_inherits_main(at: Focus) -> Effect | None:
    """A thread that main forks is a main thread too."""
    match at.action:
        case Future(e):
            z = at.fresh("thread")
            return at.plug(Return(Var(z)), {z: Thread(e, at.is_main)})


@BUGS.replaces(calculus="fork")
def fork_runs_in_place(at: Focus) -> Effect | None:
    """The caller runs the future's action itself, and no thread is made."""
    match at.action:
        case Future(e):
            return at.plug(e)


@BUGS.replaces(calculus="unIO")
def unio_binds_action(at: Focus) -> Effect | None:
    """A finished future is bound to `return e`, and not to e."""
    match at.action:
        case Return() if at.context is None and not at.is_main:
            return Effect({at.thread: Binding(at.redex)})


@BUGS.replaces(calculus="unIO")
def unio_drops_result(at: Focus) -> Effect | None:
    """A finished thread just goes away, as after forkIO."""
    match at.action:
        case Return() if at.context is None and not at.is_main:
            return Effect({at.thread: None})


@BUGS.replaces(calculus="unIO", harmless="a successful process takes no step")
def unio_ends_main(at: Focus) -> Effect | None:
    """(unIO) lacks the condition that the thread is not main."""
    match at.action:
        case Return(e) if at.context is None:
            return Effect({at.thread: Binding(e)})
