"""Bugs in the rules of IOM1 and CIOM1, and in their final states."""

from calculus.machinery.store import Effect
from calculus.processes import Binding, MVar
from calculus.terms import UNIT, App, Bind, Future, NewMVar, PutMVar, Return, TakeMVar, Var
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import Variant
from machine.state import BindFrame, PutFrame, State, TakeFrame, Thread, entries, stack_of

BUGS = Changes()


@BUGS.replaces(machine="newMVar")
def new_mvar_returns_content(s: State) -> Effect | None:
    """x and y are mixed up: the result is the content, and not the new MVar."""
    match s.stack, s.control:
        case (), NewMVar(x):
            return s.to_io(Return(x), s.io_stack, {s.fresh("mvar"): MVar(x)})


@BUGS.replaces(machine="takeMVar")
def take_mvar_stays_full(s: State) -> Effect | None:
    """A take does not empty the MVar, so two threads can hold one lock."""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (TakeFrame(), IO) if y := s.content(x):
            return s.to_io(Return(y), IO)


@BUGS.replaces(machine="takeMVar")
def take_mvar_ignores_stack(s: State) -> Effect | None:
    """(takeMVar) lacks the condition S = [], so it can fire before an update."""
    match s.control, s.io_stack:
        case Var(x), (TakeFrame(), IO) if y := s.content(x):
            return s.to_io(Return(y), IO, {x: MVar(None)})


@BUGS.replaces(machine="putMVar")
def put_mvar_overwrites(s: State) -> Effect | None:
    """A put does not wait for the MVar to be empty."""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (PutFrame(y), IO) if s.mvar(x):
            return s.to_io(Return(UNIT), IO, {x: MVar(y)})


@BUGS.replaces(machine="putMVar")
def put_mvar_keeps_frame(s: State) -> Effect | None:
    """#put(y) stays on the IO-stack after the put."""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (PutFrame(y), _) if s.is_empty(x):
            return s.to_io(Return(UNIT), s.io_stack, {x: MVar(y)})


@BUGS.replaces(machine="pushTake")
def push_take_at_bottom(s: State) -> Effect | None:
    """#take is appended to the IO-stack, and not put on top."""
    match s.stack, s.control:
        case (), TakeMVar(x):
            return s.to_io(x, stack_of([*entries(s.io_stack), TakeFrame()]))


@BUGS.replaces(machine="pushPut")
def push_put_swaps(s: State) -> Effect | None:
    """The content is evaluated, and the MVar is pushed."""
    match s.stack, s.control:
        case (), PutMVar(x, y):
            return s.to_io(y, (PutFrame(x), s.io_stack))


@BUGS.replaces(machine="pushBind")
def push_bind_at_bottom(s: State) -> Effect | None:
    """The IO-stack is a queue, so nested continuations run in the wrong order."""
    match s.stack, s.control:
        case (), Bind(x, y):
            return s.to_io(x, stack_of([*entries(s.io_stack), BindFrame(y)]))


@BUGS.replaces(machine="pushBind")
def push_bind_ignores_stack(s: State) -> Effect | None:
    """(pushBind) lacks the condition S = [], so evaluating an action starts to run it."""
    match s.control:
        case Bind(x, y):
            return s.to_io(x, (BindFrame(y), s.io_stack))


@BUGS.replaces(machine="lunit")
def machine_lunit_swaps(s: State) -> Effect | None:
    """The result is applied to the continuation."""
    match s.stack, s.control, s.io_stack:
        case (), Return(x), (BindFrame(y), IO):
            return s.to_io(App(x, y), IO)


@BUGS.replaces(machine="unIO")
def machine_unio_ignores_io_stack(s: State) -> Effect | None:
    """(unIO) lacks the condition I = [], so a thread can end at its first return."""
    match s.stack, s.control:
        case (), Return(y) if not s.is_main:
            return Effect({s.thread: Binding(y)})


@BUGS.replaces(machine="unIO")
def machine_unio_ignores_stack(s: State) -> Effect | None:
    """(unIO) lacks the condition S = [], so a thread can end with an update pending."""
    match s.control, s.io_stack:
        case Return(y), () if not s.is_main:
            return Effect({s.thread: Binding(y)})


@BUGS.replaces(machine="fork")
def machine_fork_copies_io_stack(s: State) -> Effect | None:
    """As after a Unix fork, the child goes on with its parent's continuations too."""
    match s.stack, s.control:
        case (), Future(y):
            z = s.fresh("thread")
            return s.to_io(Return(Var(z)), s.io_stack, {z: Thread(y, (), s.io_stack)})


@BUGS.replaces(machine="fork")
def machine_fork_is_lazy(s: State) -> Effect | None:
    """The future goes into the heap as a thunk, and no thread is made."""
    match s.stack, s.control:
        case (), Future(y):
            z = s.fresh("thread")
            return s.to_io(Return(Var(z)), s.io_stack, {z: Binding(y)})


@BUGS.builds()
def final_ignores_io_stack() -> Variant:
    """The machine stops at main's first return, whatever is on the IO-stack."""
    return Variant(final=lambda main: isinstance(main.control, Return) and not main.stack)


@BUGS.builds()
def final_ignores_stack() -> Variant:
    """The machine stops at main's last return, even with an update pending."""
    return Variant(final=lambda main: isinstance(main.control, Return) and not main.io_stack)
