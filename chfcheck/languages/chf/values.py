"""What is in an MVar, and what is thrown, as a trace shows it."""

from __future__ import annotations

from calculus.datatypes import FAILURE
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Binding, Components, Process, Thread
from calculus.reduction import CHF
from calculus.terms import UNIT, Char, Con, Expr, Lit, Seq, Throw, Var, is_unit
from chfcheck.languages.source import THROWN

_GAP = Con("…")
_DEEPEST_VALUE, _DEEPEST_EXCEPTION = 3, 5
_LONGEST_CHAIN = 1000
_LONGEST_TEXT = 60
_MOST_STEPS = 5000


def show_value(e: Expr, components: Components) -> str:
    """As far as it has been computed. Empty if that says nothing."""
    return _shown(_evaluated(e, components))


def show_exception(e: Expr, process: Process) -> str:
    """Throwing evaluates nothing, so that is done here, on a copy of the process."""
    store = Store(dict(process.components), Names([*process.names(), *e.free()]))
    return _shown(_forced(e, store, _DEEPEST_EXCEPTION))


def _shown(known: Expr) -> str:
    from calculus.notation.printer import show_expression

    return "" if known is _GAP or is_unit(known) else show_expression(known, unicode=True)


def _forced(e: Expr, store: Store, depth: int) -> Expr:
    match value := _head(e, store):
        case Con(name, (content,)) if name.startswith(THROWN) and not value.place and depth:
            # Haskell's exceptions are packed by their types. A newtype has no other constructor.
            inner = _forced(content, store, depth - 1)
            is_data = isinstance(inner, Con) and inner.name not in ("Cons", "Nil", _GAP.name)
            return inner if is_data else Con(name.removeprefix(THROWN), (inner,))
        case Con(FAILURE.name, (why,)) if not value.place:
            # An operator threw it, so the user wrote no constructor.
            return _forced(why, store, depth)
        case Con("Cons") if text := _text(value, store):
            return Lit(text)
        case Con(_, parts) if parts and depth:
            return value.rebuild([_forced(part, store, depth - 1) for part in parts])
    return _evaluated(value, store.components, 0)


def _text(e: Expr, store: Store) -> str:
    """The start of a list, if it is one of characters."""
    text = ""
    while isinstance(e, Con) and e.name == "Cons" and len(text) < _LONGEST_TEXT:
        first = _head(e.arguments[0], store)
        if not (isinstance(first, Lit) and isinstance(first.value, Char)):
            break
        text, e = text + first.value, _head(e.arguments[1], store)
    return text if not text or (isinstance(e, Con) and e.name == "Nil") else text + "…"


def _head(e: Expr, store: Store) -> Expr:
    """Its weak head normal form. What throws, waits or takes long stays as it is."""
    x, thread = store.names.fresh("part"), store.names.fresh("forcing")
    store.components |= {x: Binding(e), thread: Thread(Seq(Var(x), UNIT))}
    steps = CHF.stepper(store, disjoint=True)
    for _ in range(_MOST_STEPS):
        if not (options := steps(thread)) or options[0].at.pending is Throw.primitive:
            break
        store.apply(options[0].effect.writes)
    return _value(Var(x), store.components)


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
