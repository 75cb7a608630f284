"""Why a thread of a process has no step, in plain words."""

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Binding, MVar, Process, Thread
from calculus.reduction import CHF
from calculus.terms import PRIMITIVES, UNIT, Lit, Prim, Var
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.search.protocol import Obstacle


def obstacles_of(process: Process, stuck: list[str], variant: Variant) -> list[Obstacle]:
    """The main thread comes first. A state of the machine is explained through ρ."""
    focus = Decomposer(Store(dict(process.components), Names()), CONTEXTS).focus
    foci = sorted([focus(thread) for thread in stuck], key=lambda at: not at.is_main)
    return [_wait(at, variant) or _obstacle(at, process) for at in foci]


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
