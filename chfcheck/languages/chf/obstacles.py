"""Why a thread of a process has no step, in plain words."""

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Binding, Process, Thread
from calculus.reduction import CHF
from calculus.terms import PRIMITIVES, Lit, Prim, Var
from chfcheck.languages.chf.behaviour import behaviour
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.protocol import Obstacle


def obstacles_of(process: Process, stuck: list[str], variant: Variant) -> list[Obstacle]:
    """The main thread comes first. A state of the machine is explained through ρ."""
    focus = Decomposer(Store(dict(process.components), Names()), CONTEXTS).focus
    foci = sorted([focus(thread) for thread in stuck], key=lambda at: not at.is_main)
    return [_wait(at, variant) or _obstacle(at, process) for at in foci]


def _wait(at: Focus, variant: Variant) -> Obstacle | None:
    """For an MVar, if the primitive would go ahead once that was the other way."""
    if not (primitive := at.redex.primitive) or primitive.mvar is None:
        return None
    operand = at.redex.parts()[primitive.mvar]
    if not isinstance(operand, Var) or not (mvar := at.mvar(x := operand.name)):
        return None
    rules = CHF if primitive.name in PRIMITIVES else variant.sides.calculus
    when_full, when_empty, _ = behaviour(primitive, rules)
    if not (when_empty if mvar.content else when_full):
        return None
    now, awaits = ("full", "emptied") if mvar.content else ("empty", "filled")
    reason = f"waits to {primitive.waits} the {now} MVar {x}"
    return Obstacle(at.thread, reason, primitive.verb, x, awaits, primitive.waits)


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
