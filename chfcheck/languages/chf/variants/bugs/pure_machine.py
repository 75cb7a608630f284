"""Bugs in the rules of M1."""

from collections.abc import Mapping
from typing import Any

from calculus.machinery.nodes import Node
from calculus.machinery.store import Effect
from calculus.processes import Binding
from calculus.terms import Action, App, Case, Con, Expr, Lam, Letrec, Lit, Seq, Var
from chfcheck.languages.chf.variants.changes import Changes
from machine import m1
from machine.state import AppFrame, CaseFrame, HeapFrame, SeqFrame, State, entries, stack_of

BUGS = Changes()


def _replaced(node: Node, atoms: Mapping[str, Expr], under_binders: bool = False) -> Any:
    """Substitution that renames no binder, and with `under_binders` does not stop at one."""
    if isinstance(node, Var):
        return atoms.get(node.name, node)
    inner = {x: y for x, y in atoms.items() if under_binders or x not in node.binders()}
    return node.rebuild([_replaced(part, inner, under_binders) for part in node.parts()])


@BUGS.replaces(machine="pushApp")
def push_app_at_bottom(s: State) -> Effect | None:
    """The argument is appended to the stack, and not put on top."""
    match s.control:
        case App(e, x):
            return s.to(e, stack_of([*entries(s.stack), AppFrame(x)]))


@BUGS.replaces(machine="pushSeq")
def push_seq_swaps(s: State) -> Effect | None:
    """The second argument of seq is evaluated first."""
    match s.control:
        case Seq(Var() as e, x):
            return s.to(x, (SeqFrame(e), s.stack))
    return m1.pushSeq(s)


@BUGS.replaces(machine="pushAlts")
def push_alts_drops_stack(s: State) -> Effect | None:
    """The scrutinee starts on a new stack, and the old one is lost."""
    match s.control:
        case Case(e, alts):
            return s.to(e, (CaseFrame(alts), ()))


@BUGS.replaces(machine="takeApp")
def take_app_captures(s: State) -> Effect | None:
    """Substitution renames no binder, so an inner one can capture the argument."""
    match s.control, s.stack:
        case Lam(x, e), (AppFrame(y), S):
            return s.to(_replaced(e, {x: y}), S)


@BUGS.replaces(machine="takeApp")
def take_app_ignores_shadowing(s: State) -> Effect | None:
    """Substitution goes on under an inner binder of the same name."""
    match s.control, s.stack:
        case Lam(x, e), (AppFrame(y), S):
            return s.to(_replaced(e, {x: y}, under_binders=True), S)


@BUGS.replaces(machine="takeSeq")
def take_seq_accepts_variables(s: State) -> Effect | None:
    """A variable counts as a value, so seq does not evaluate it."""
    match s.stack, s.control:
        case (SeqFrame(y), S), Lam() | Con() | Lit() | Var():
            return s.to(y, S)


@BUGS.replaces(machine="takeSeq")
def take_seq_skips_literals(s: State) -> Effect | None:
    """A literal does not count as a value."""
    return None if isinstance(s.control, Lit) else m1.takeSeq(s)


@BUGS.replaces(machine="branch")
def branch_reverses_fields(s: State) -> Effect | None:
    """The pattern's variables get the fields in the opposite order."""
    match s.control, s.stack:
        case Con(c, xs), (CaseFrame(alts), S):
            for alt in [alt for alt in alts if alt.constructor == c]:
                return s.to(alt.body.substitute(dict(zip(alt.variables, xs[::-1], strict=True))), S)


@BUGS.replaces(machine="branch")
def branch_keeps_frame(s: State) -> Effect | None:
    """The alternatives stay on the stack after one of them is chosen."""
    match s.control, s.stack:
        case Con(c, xs), (CaseFrame(alts), _):
            for alt in [alt for alt in alts if alt.constructor == c]:
                return s.to(alt.body.substitute(dict(zip(alt.variables, xs, strict=True))), s.stack)


@BUGS.replaces(machine="enter")
def enter_keeps_binding(s: State) -> Effect | None:
    """No black-holing: the binding stays in the heap while it is evaluated."""
    match s.control:
        case Var(y) if m1.enter(s) and (e := s.binding(y)):
            return s.to(e, (HeapFrame(Var(y)), s.stack))


@BUGS.replaces(machine="enter")
def enter_without_update(s: State) -> Effect | None:
    """Call by name: a binding is evaluated afresh at each use."""
    match s.control:
        case Var(y) if m1.enter(s) and (e := s.binding(y)):
            return s.to(e, s.stack)


@BUGS.replaces(machine="update")
def update_forgets_binding(s: State) -> Effect | None:
    """#heap(y) is popped, but the value is not written back."""
    match s.stack:
        case (HeapFrame(), S) if m1.update(s):
            return s.to(s.control, S)


@BUGS.replaces(machine="update")
def update_skips_variables(s: State) -> Effect | None:
    """As in Sestoft's machine, a variable is no value, so a name for an MVar is a dead end."""
    return None if isinstance(s.control, Var) else m1.update(s)


@BUGS.replaces(machine="update")
def update_skips_actions(s: State) -> Effect | None:
    """A monadic operator is no value, so a shared action cannot be run."""
    return None if isinstance(s.control, Action) else m1.update(s)


@BUGS.replaces(machine="update", harmless="on x = x the machine then loops, just as (cp) does")
def update_accepts_itself(s: State) -> Effect | None:
    """(update) lacks the condition that the variable differs from y."""
    match s.stack, s.control:
        case (HeapFrame(Var(y)), S), Var() as v:
            return s.to(v, S, heap={y: Binding(v)})
    return m1.update(s)


@BUGS.replaces(machine="mkBinds")
def mk_binds_keeps_names(s: State) -> Effect | None:
    """The bindings go into the heap without being renamed."""
    match s.control:
        case Letrec(bindings, e):
            return s.to(e, s.stack, heap={x: Binding(ex) for x, ex in bindings})


@BUGS.replaces(machine="mkBinds")
def mk_binds_not_mutual(s: State) -> Effect | None:
    """Each right-hand side gets the new name of its own binding, but not those of the others."""
    match s.control:
        case Letrec(bindings, e):
            nu = s.nu(*[x for x, _ in bindings])
            heap = {nu[x]: Binding(ex.substitute({x: Var(nu[x])})) for x, ex in bindings}
            return s.to(nu(e), s.stack, heap)
