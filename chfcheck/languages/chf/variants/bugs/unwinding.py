"""Bugs in the machine's rules for exceptions, masks and throwTo."""

from dataclasses import replace

from calculus.machinery.store import Effect
from calculus.processes import Binding, Identity
from calculus.terms import MASKED, UNIT, Catch, Lit, Mask, MaskLevel, MyThreadId, Return, Throw, Var
from chfcheck.languages.chf.variants.changes import Changes
from machine.atomics import ThrowToFrame
from machine.exceptions import failOp, forkIO, popGuard, throwTo, unwind, unwound
from machine.state import (
    CatchFrame,
    HeapFrame,
    IdFrame,
    MaskFrame,
    State,
    Suspended,
    Thread,
    entries,
    stack_of,
)

BUGS = Changes()


def _thunks(s: State) -> list[str]:
    return [top.variable.name for top in entries(s.stack) if isinstance(top, HeapFrame)]


def _target(s: State) -> tuple[State, Throw] | None:
    """The other thread that this one is about to throw to."""
    match s.stack, s.control, s.io_stack:
        case (), Var(t), (ThrowToFrame(y), _) if t != s.identity and (z := s.owner_of(t)):
            return z, Throw(y)


@BUGS.replaces(machine="failOp")
def fail_op_keeps_frame(s: State) -> Effect | None:
    """The #op frame stays under the throw."""
    if (effect := failOp(s)) and isinstance(thread := effect.writes[s.thread], Thread):
        return Effect({**effect.writes, s.thread: replace(thread, stack=s.stack)})


@BUGS.replaces(machine="unwind")
def unwind_drops_heap_frame(s: State) -> Effect | None:
    """#heap(x) is popped like any other frame, and the binding of x is lost."""
    if effect := unwind(s):
        return Effect({x: c for x, c in effect.writes.items() if x not in _thunks(s)})


@BUGS.replaces(machine="unwind")
def unwind_runs_handler_unmasked(s: State) -> Effect | None:
    """No #mask is pushed for the handler."""
    match (effect := unwind(s)) and effect.writes[s.thread]:
        case Thread(io_stack=(MaskFrame(), IO)) as thread if effect:
            return Effect({**effect.writes, s.thread: replace(thread, io_stack=IO)})
    return effect


@BUGS.replaces(machine="resume")
def resume_drops_frames(s: State) -> Effect | None:
    """An interrupted thunk goes on without the stack that it had."""
    return s.to(s.control.control, s.stack) if isinstance(s.control, Suspended) else None


@BUGS.replaces(machine="pushCatch")
def push_catch_at_the_bottom(s: State) -> Effect | None:
    """The handler goes under what is to follow the `catch`, and guards that too."""
    match s.stack, s.control:
        case (), Catch(x, h):
            return s.to_io(x, stack_of([*entries(s.io_stack), CatchFrame(h)]))


@BUGS.replaces(machine="pushMask")
def push_mask_never_lowers(s: State) -> Effect | None:
    """`unmasked` under a mask stays masked."""
    match s.stack, s.control:
        case (), Mask() as e:
            return s.to_io(e.parts()[0], (MaskFrame(Lit(max(e.level, s.level))), s.io_stack))


@BUGS.replaces(machine="popGuard")
def pop_guard_lacks_mask(s: State) -> Effect | None:
    """No rule pops a #mask."""
    return None if s.io_stack and isinstance(s.io_stack[0], MaskFrame) else popGuard(s)


@BUGS.replaces(machine="maskLevel")
def mask_level_is_not_named(s: State) -> Effect | None:
    """The level is returned as a literal, which is no atom."""
    match s.stack, s.control:
        case (), MaskLevel():
            return s.to_io(Return(Lit(s.level)), s.io_stack)


@BUGS.replaces(machine="forkIO")
def fork_io_inherits_handlers(s: State) -> Effect | None:
    """A new thread gets the #catch frames of its parent."""
    if effect := forkIO(s):
        handlers = [top for top in entries(s.io_stack) if isinstance(top, CatchFrame)]
        z, child = next((x, c) for x, c in effect.writes.items() if x != s.thread)
        assert isinstance(child, Thread)
        return Effect(
            {**effect.writes, z: replace(child, io_stack=stack_of(handlers, child.io_stack))}
        )


@BUGS.replaces(machine="myThreadId")
def my_thread_id_on_top(s: State) -> Effect | None:
    """#id goes on top of the IO-stack, so the thread counts as ended when the call returns."""
    match s.stack, s.control:
        case (), MyThreadId():
            t = s.fresh("tid")
            return s.to_io(
                Return(Var(t)), (IdFrame(Var(t)), s.io_stack), {t: Identity(Var(s.thread))}
            )


@BUGS.replaces(machine="throwTo")
def throw_to_stores_kill(s: State) -> Effect | None:
    """The thunks that the target was in become the exception, and throw it to whoever asks."""
    if (effect := throwTo(s)) and (target := _target(s)):
        z, thrown = target
        return Effect({**effect.writes, **dict.fromkeys(_thunks(z), Binding(thrown))})
    return effect


@BUGS.replaces(machine="throwTo")
def throw_to_hits_ready_taker(s: State) -> Effect | None:
    """A masked thread can be hit at any operation on an MVar, even one that need not wait."""
    match _target(s), s.io_stack:
        case (z, thrown), (_, IO) if z.level == MASKED and z.pending and z.pending.mvar is not None:
            return s.to_io(Return(UNIT), IO, unwound(z, thrown))
    return throwTo(s)


@BUGS.replaces(machine="throwTo")
def throw_to_self_heeds_mask(s: State) -> Effect | None:
    """A masked thread that throws to itself waits for ever."""
    is_own = isinstance(s.control, Var) and s.control.name == s.identity
    return None if is_own and s.level else throwTo(s)
