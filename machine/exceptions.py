"""Exceptions, masks, and throwing to another thread, on the machine (an extension).

The guards #catch(h), #mask(l) and #id(t) are entries of the IO-stack. Its level l is that of its
topmost #mask: 0 is unmasked, 1 masked and 2 uninterruptible.
"""

from calculus.datatypes import FAILURE
from calculus.machinery.isolation import in_isolation
from calculus.machinery.store import Effect, Writes
from calculus.machinery.table import Table
from calculus.operators import compute, failure
from calculus.processes import Binding, Identity
from calculus.terms import (
    MASKED,
    UNIT,
    UNMASKED,
    VALUES,
    App,
    Atomically,
    Catch,
    Con,
    Expr,
    ForkIO,
    Lit,
    Mask,
    MaskLevel,
    MyThreadId,
    Return,
    Throw,
    Var,
    hint_of,
)
from machine.atomics import ThrowToFrame
from machine.state import (
    CatchFrame,
    Frame,
    HeapFrame,
    IdFrame,
    MaskFrame,
    OpFrame,
    Stack,
    State,
    Suspended,
    Thread,
    entries,
    level_in,
    stack_of,
)
from machine.transitions import Rules

# For IOM1


def failOp(s: State) -> Effect | None:
    """(H, l, #op(l1, …, lk, []):S)  →  (H ∪ {x ↦ Failure y, y ↦ t}, throw x, S)

    The operator has no value on the literals l1, …, lk, l, and t says why.
    """
    match s.control, s.stack:
        case Lit(last), (OpFrame(op, ls, ()) as top, S):
            literals = [*[literal.value for literal in ls], last]
            if not compute(op, literals):
                x, y, t = s.fresh("failure"), s.fresh("why"), Lit(failure(op, literals))
                heap = {x: Binding(Con(FAILURE.name, (Var(y),))), y: Binding(t)}
                return s.to(Throw(Var(x), place=top.place), S, heap)


def unwind(s: State) -> Effect | None:
    """(H, M, throw x, S, I′ ++ #catch(h):I)  →  (H ∪ H′, M, h x, [], #mask(l):I)

    I′ has no #catch, and l is the level of I but at least 1. For each #heap(y) in S, H′ binds y to
    ⟨e, S′⟩, the part of the evaluation that lay above it. With no handler the thread y ends as
    y ↦ throw x, and main stays at throw x.
    """
    match s.control:
        case Throw() as thrown if s.stack or s.io_stack or not s.is_main:
            if writes := unwound(s, thrown):
                return Effect(writes)


def resume(s: State) -> Effect | None:
    """(H, ⟨e, S′⟩, S)  →  (H, e, S′ ++ S)"""
    match s.control:
        case Suspended(e, frames):
            return s.to(e, stack_of(frames, s.stack))


def pushCatch(s: State) -> Effect | None:
    """(H, M, catch x h, [], I)  →  (H, M, x, [], #catch(h):I)"""
    match s.stack, s.control:
        case (), Catch(x, h):
            return s.to_io(x, (CatchFrame(h, place=s.place), s.io_stack))


def pushMask(s: State) -> Effect | None:
    """(H, M, masked x, [], I)  →  (H, M, x, [], #mask(1):I)

    Likewise `unmasked` gives level 0, and `uninterruptible` 2. Any #mask on top of I is dropped
    where no throw could tell.
    """
    match s.stack, s.control:
        case (), Mask() as e:
            return s.to_io(e.parts()[0], _masking(s, e.level, s.io_stack))


def popGuard(s: State) -> Effect | None:
    """(H, M, return x, [], g:I)  →  (H, M, return x, [], I)

    g is #catch(h), #mask(l) or #id(t). With the last, t id y becomes t id −.
    """
    match s.stack, s.control, s.io_stack:
        case (), Return(), (CatchFrame() | MaskFrame(), IO):
            return s.to_io(s.control, IO)
        case (), Return(), (IdFrame(Var(t)), IO) if s.mvar(t):
            return s.to_io(s.control, IO, {t: Identity(None)})


def maskLevel(s: State) -> Effect | None:
    """(H, M, maskLevel, [], I)  →  (H ∪ {z ↦ l}, M, return z, [], I)

    l is the level of I.
    """
    match s.stack, s.control:
        case (), MaskLevel():
            z = s.fresh("level")
            return s.to_io(Return(Var(z)), s.io_stack, {z: Binding(Lit(s.level))})


# For CIOM1


def forkIO(s: State) -> Effect | None:
    """(x, forkIO y, [], I)  →  (x, return t, [], I), (z, y, [], [#mask(l), #id(t)]), t id z

    l is the level of I. At level 0 there is no #mask.
    """
    match s.stack, s.control:
        case (), ForkIO(y):
            z, t = s.fresh(hint_of(s.control, "thread")), s.fresh("tid")
            guards = [*[MaskFrame(Lit(s.level))] * bool(s.level), IdFrame(Var(t))]
            child = Thread(y, (), stack_of(guards))
            return s.to_io(Return(Var(t)), s.io_stack, {z: child, t: Identity(Var(z))})


def myThreadId(s: State) -> Effect | None:
    """(x, myThreadId, [], I ++ [#id(t)])  →  (x, return t, [], I ++ [#id(t)])

    A thread that has no #id yet, as main and futures have not, gets a fresh t with t id x.
    """
    match s.stack, s.control:
        case (), MyThreadId() if t := s.identity:
            return s.to_io(Return(Var(t)), s.io_stack)
        case (), MyThreadId():
            t = s.fresh("tid")
            IO = stack_of([*entries(s.io_stack), IdFrame(Var(t))])
            return s.to_io(Return(Var(t)), IO, {t: Identity(Var(s.thread))})


def throwTo(s: State) -> Effect | None:
    """(x, t, [], #throwTo(y):I), t id z, (z, e, S, I′)  →  (x, return (), [], I), z unwound by y

    z unwinds as if e were throw y, except that its thunks keep e. It must be interruptible: at
    level 0, or at level 1 and blocked. If t id −, nobody unwinds. If z is x, it does at any level.
    """
    match s.stack, s.control, s.io_stack:
        case (), Var(t), (ThrowToFrame(y) as top, IO):
            thrown = Throw(y, place=top.place)
            if t == s.identity:
                return Effect(writes) if (writes := unwound(s, thrown)) else None
            if s.is_empty(t):
                return s.to_io(Return(UNIT), IO)
            if (z := s.owner_of(t)) and is_interruptible(z):
                return s.to_io(Return(UNIT), IO, unwound(z, thrown))


def unwound(s: State, thrown: Throw) -> Writes | None:
    """What raising the exception in the thread changes."""
    _, heap = suspended(s.control, s.stack)
    IO = s.io_stack
    while IO:
        top, IO = IO
        if isinstance(top, CatchFrame):
            handling = App(top.handler, thrown.exception, place=top.place)
            IO = _masking(s, max(level_in(IO), MASKED), IO)
            return {s.thread: Thread(handling, (), IO, s.is_main), **heap}
    ended = {s.thread: Thread(thrown, is_main=True) if s.is_main else Binding(thrown), **heap}
    if t := s.identity:
        return {**ended, t: Identity(None)} if s.mvar(t) else None
    return ended


def suspended(e: Expr, S: Stack) -> tuple[Expr, dict[str, Binding]]:
    """An evaluation without its stack: what is left of it, and the thunks that it was in."""
    heap: dict[str, Binding] = {}
    above: list[Frame] = []
    for top in entries(S):
        if isinstance(top, HeapFrame):
            heap[top.variable.name] = Binding(Suspended(e, tuple(above)) if above else e)
            e, above = top.variable, []
        else:
            above.append(top)
    return Suspended(e, tuple(above)) if above else e, heap


def is_interruptible(s: State) -> bool:
    return s.level == UNMASKED or (s.level == MASKED and _is_blocked(s))


def _is_blocked(s: State) -> bool:
    """It waits for an MVar, or to throw. Waiting for a thunk or a future does not count."""
    match s.stack, s.control, s.io_stack:
        case (), Var(t), (ThrowToFrame(), _):
            return t != s.identity and s.content(t) is not None
        case (), Atomically(x), _:
            run = in_isolation(s, x)
            return run is not None and _is_blocked(run.end)
        case (), e, (top, _) if top.primitive and top.primitive.mvar is not None:
            # A variant's operation may force further operands after its MVar.
            is_evaluated = s.store.is_mvar(e.name) if isinstance(e, Var) else isinstance(e, VALUES)
            return is_evaluated and not s.has_step()
    return False


def _masking(s: State, level: int, IO: Stack) -> Stack:
    """#mask(level):IO"""
    while IO and isinstance(IO[0], MaskFrame) and (IO[0].level.value or not level):
        IO = IO[1]
    return MaskFrame(Lit(level), place=s.place), IO


EXCEPTION_RULES: Rules = Table(
    failOp=failOp,
    unwind=unwind,
    resume=resume,
    pushCatch=pushCatch,
    pushMask=pushMask,
    popGuard=popGuard,
    maskLevel=maskLevel,
)

THREAD_RULES: Rules = Table(forkIO=forkIO, myThreadId=myThreadId, throwTo=throwTo)

STANDS_FOR = {
    "failOp": ("fail",),
    "unwind": ("throw",),
    "pushCatch": ("catch",),
    "pushMask": ("mask",),
    "popGuard": ("leave",),
    "maskLevel": ("level",),
    "forkIO": ("forkio",),
    "myThreadId": ("myid",),
    "throwTo": ("throwto",),
}
