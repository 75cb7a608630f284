"""What is in an MVar, and what is thrown, as a trace shows it."""

from __future__ import annotations

from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Binding, Components, Process, Thread
from calculus.reduction import CHF
from calculus.terms import UNIT, Con, Expr, Lit, Seq, Throw, Var, is_unit

_GAP = Con("…")
_DEEPEST_VALUE = 3
_LONGEST_CHAIN = 1000
_MOST_STEPS = 5000


def show_value(e: Expr, components: Components) -> str:
    """As far as it has been computed. Empty if that says nothing."""
    from calculus.notation.printer import show_expression

    known = _evaluated(e, components)
    return "" if known is _GAP or is_unit(known) else show_expression(known, unicode=True)


def show_exception(e: Expr, process: Process) -> str:
    """Throwing evaluates nothing, so that is done here, on a copy of the process."""
    store = Store(dict(process.components), Names([*process.names(), *e.free()]))
    store.components[name := store.names.fresh("exception")] = Binding(e)
    _force(Var(name), store, _DEEPEST_VALUE)
    return show_value(Var(name), store.components)


def _force(e: Expr, store: Store, depth: int) -> None:
    """What throws, waits or takes long stays as it is."""
    thread, steps = store.names.fresh("forcing"), CHF.stepper(store, disjoint=True)
    store.components[thread] = Thread(Seq(e, UNIT))
    for _ in range(_MOST_STEPS):
        if not (options := steps(thread)) or options[0].at.pending is Throw.primitive:
            break
        store.apply(options[0].effect.writes)
    if depth and isinstance(value := _value(e, store.components), Con):
        for part in value.arguments:
            _force(part, store, depth - 1)


def _evaluated(e: Expr, components: Components, depth: int = _DEEPEST_VALUE) -> Expr:
    """With a gap in place of what has not been computed."""
    e = _value(e, components)
    if isinstance(e, Con) and e.arguments and depth:
        return e.rebuild([_evaluated(part, components, depth - 1) for part in e.arguments])
    is_name = isinstance(e, Var) and not isinstance(components.get(e.name), Binding)
    return e if is_name or (isinstance(e, Lit | Con) and not e.parts()) else _GAP


def _value(e: Expr, components: Components) -> Expr:
    """What a variable is bound to in the end, or the name of an MVar or a future."""
    for _ in range(_LONGEST_CHAIN):
        if not isinstance(e, Var):
            break
        binding = components.get(e.name)
        if not isinstance(binding, Binding):
            return e if binding else _GAP
        e = _GAP if binding.context else binding.inner
    return e
