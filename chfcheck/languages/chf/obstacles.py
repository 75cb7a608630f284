"""Why a thread of a process has no step, in plain words."""

from collections.abc import Sequence
from typing import cast

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.isolation import in_isolation
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Binding, Component, MVar, Process, Thread
from calculus.reduction import CHF
from calculus.terms import PRIMITIVES, UNINTERRUPTIBLE, UNIT, Atomically, Lit, Prim, Throw, Var
from chfcheck.languages.chf.events import rehearsed, throw_of
from chfcheck.languages.chf.values import show_exception
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.endings import listed
from chfcheck.search.protocol import Obstacle
from machine import state as machine


def is_aborted(thread: Component | None) -> bool:
    """Whether it is the main thread, of either side, and an exception has ended it."""
    match thread:
        case Thread(inner=Throw(), context=None) | machine.Thread(Throw(), (), ()):
            return thread.is_main
    return False


def obstacles_of(process: Process, stuck: list[str], variant: Variant) -> list[Obstacle]:
    """The main thread comes first. A state of the machine is explained through ρ."""
    focus = Decomposer(Store(dict(process.components), Names()), CONTEXTS, CHF).focus
    foci = sorted([focus(thread) for thread in stuck], key=lambda at: not at.is_main)
    return [
        _wait(at, variant) or _control(at, process, variant) or _obstacle(at, process)
        for at in foci
    ]


def _wait(at: Focus, variant: Variant) -> Obstacle | None:
    """For an MVar, if the primitive would go ahead once that one, or each, was the other way."""
    if not (primitive := at.redex.primitive) or primitive.mvar is None:
        return None
    rules = CHF if primitive.name in PRIMITIVES else variant.sides.calculus
    forced = [at.redex.parts()[index] for index in primitive.forced]
    names = [e.name for e in forced if isinstance(e, Var) and at.mvar(e.name)]
    for flipped in [*[[x] for x in names], names] if names else ():
        changed = {x: MVar(None if at.content(x) else UNIT) for x in flipped}
        if rules.stepper(Store(at.store.components | changed, Names(names)))(at.thread):
            x = flipped[0]
            now, awaits = ("full", "emptied") if at.content(x) else ("empty", "filled")
            reason = f"waits to {primitive.waits} the {now} MVar {x}"
            return Obstacle(at.thread, reason, primitive.verb, x, awaits, primitive.waits)


def _control(at: Focus, process: Process, variant: Variant) -> Obstacle | None:
    match at.action:
        case Throw(e) if is_aborted(at.component):
            reason = f"ends with the uncaught exception {show_exception(e, process) or '…'}"
            return Obstacle(at.thread, reason, "exception", line=at.place.line if at.place else 0)
        case Atomically():
            store = Store(at.store.components, Names(process.names()))
            return _in_transaction(variant.sides.calculus.view(store, at.thread), variant)
    if (throwing := throw_of(at)) and (target := at.owner_of(throwing[0])) and target.level:
        how = "masked uninterruptibly" if target.level == UNINTERRUPTIBLE else "masked"
        reason = f"waits to throw to {target.thread}, which is {how}"
        return Obstacle(at.thread, reason, "throw", target.thread)


def _in_transaction(at: Focus, variant: Variant) -> Obstacle:
    end, used = at, list[str]()
    while isinstance(end.action, Atomically):
        trial = end.rules.view(Store(end.store.components, end.store.names.copy()), end.thread)
        if not in_isolation(trial, end.action.action):
            reason = "is stuck in a transaction that loops, prints, forks or uses a ThreadId"
            return Obstacle(at.thread, reason)
        uses, view = rehearsed(end, end.action.action)
        end, used = cast(Focus, view), used + [use.subject for use in uses]
    if not (wait := _wait(end, variant)):
        inner = _obstacle(end, Process(end.store.components))
        if inner.kind not in ("future", "black hole"):
            # On the machine only: the calculus would go on.
            return Obstacle(at.thread, "waits for a thunk that is under evaluation", "transaction")
        return inner._replace(thread=at.thread, reason=f"{inner.reason}, in a transaction")
    if end.place is None and at.is_empty(wait.subject):
        # The library has made one step of `readChan`, which to the user is no transaction.
        return wait._replace(thread=at.thread)
    # Those that the transaction has made itself are out of everyone's reach.
    read = tuple([x for x in dict.fromkeys([*used, wait.subject]) if at.mvar(x)])
    only, awaits = (read[0], "changed") if len(read) == 1 else ("", "")
    return Obstacle(at.thread, retrying(read), "retry", only, awaits, read=read)


def retrying(names: Sequence[str]) -> str:
    if not names:
        return "retries, and has read nothing that could change"
    return f"retries until {listed(list(dict.fromkeys(names)), 'or')} changes"


def _obstacle(at: Focus, process: Process) -> Obstacle:
    reason, kind, subject = "is stuck: no rule applies", "stuck", ""
    match at.redex:
        case Var(x) if isinstance(process.components.get(x), Thread):
            reason, kind, subject = f"waits for the future {x}", "future", x
        case Var(x) if _needs_itself(x, process):
            reason, kind, subject = f"is in a black hole: {x} needs itself", "black hole", x
        case Prim("error", (Lit(message),)):
            reason, kind = f"fails with the error: {message}", "error"
        case Prim(operator, operands) if all(isinstance(e, Lit) for e in operands):
            zero = isinstance(last := operands[-1], Lit) and len(operands) == 2 and last.value == 0
            fault = "divides by zero" if zero else f"applies {operator} where it has no value"
            reason, kind = fault, "error"
        case _ if at.owner != at.thread:
            reason = f"waits for {at.owner}, which is under evaluation"
            kind, subject = "thunk", at.owner
    return Obstacle(at.thread, reason, kind, subject)


def _needs_itself(x: str, process: Process) -> bool:
    """For a variable at which a chain of bindings ends: whether the chain has closed on itself."""
    binding = process.components.get(x)
    return isinstance(binding, Binding) and (CONTEXTS["L"](binding.expr) or binding.expr == Var(x))
