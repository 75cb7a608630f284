"""M1, the machine for pure expressions (Fig. 3a).

Each rule is given a state (H, e, S). It returns what it changes, or None if it does not apply.
As in the paper, x and y are variables (or the atom ()), v is a value and S a stack.
"""

from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.processes import Binding
from calculus.terms import VALUES, Action, App, Case, Con, Lam, Letrec, Lit, Seq, Var
from machine.extensions import PURE_EXTENSION_RULES
from machine.state import AppFrame, CaseFrame, HeapFrame, SeqFrame, State, Thread
from machine.transitions import Machine, Rules


def pushApp(s: State) -> Effect | None:
    """(H, e x, S)  →  (H, e, #app(x):S)"""
    match s.control:
        case App(e, x):
            return s.to(e, (AppFrame(x), s.stack))


def pushSeq(s: State) -> Effect | None:
    """(H, seq e x, S)  →  (H, e, #seq(x):S)"""
    match s.control:
        case Seq(e, x):
            return s.to(e, (SeqFrame(x), s.stack))


def pushAlts(s: State) -> Effect | None:
    """(H, case e of alts, S)  →  (H, e, #case(alts):S)"""
    match s.control:
        case Case(e, alts):
            return s.to(e, (CaseFrame(alts), s.stack))


def takeApp(s: State) -> Effect | None:
    """(H, λx.e, #app(y):S)  →  (H, e[y/x], S)"""
    match s.control, s.stack:
        case Lam(x, e), (AppFrame(y), S):
            return s.to(e.substitute({x: y}), S)


def takeSeq(s: State) -> Effect | None:
    """(H, v, #seq(y):S)  →  (H, y, S)

    v is an abstraction, a constructor application or a literal.
    """
    match s.stack, s.control:
        case (SeqFrame(y), S), Lam() | Con() | Lit():
            return s.to(y, S)


def branch(s: State) -> Effect | None:
    """(H, c x1…xn, #case(… (c y1…yn → e) …):S)  →  (H, e[x1/y1, …, xn/yn], S)"""
    match s.control, s.stack:
        case Con(c, xs), (CaseFrame(alts), S):
            for alt in alts:
                if alt.constructor == c:
                    return s.to(alt.body.substitute(dict(zip(alt.variables, xs, strict=True))), S)


def enter(s: State) -> Effect | None:
    """(H ∪ {y ↦ e}, y, S)  →  (H, e, #heap(y):S)

    S does not start with #heap, where (update) applies instead.
    """
    match s.control, s.stack:
        case Var(), (HeapFrame(), _):
            return None
        case Var(y), S if e := s.binding(y):
            return s.to(e, (HeapFrame(Var(y)), S), heap={y: None})


def update(s: State) -> Effect | None:
    """(H, v, #heap(y):S)  →  (H ∪ {y ↦ v}, v, S)

    v is an abstraction, a constructor application, a monadic operator, a literal, or a variable
    other than y.
    """
    match s.stack, s.control:
        case (HeapFrame(Var(y)), S), Lam() | Con() | Action() | Lit() as v:
            return s.to(v, S, heap={y: Binding(v)})
        case (HeapFrame(Var(y)), S), Var(x) as v if x != y:
            return s.to(v, S, heap={y: Binding(v)})


def mkBinds(s: State) -> Effect | None:
    """(H, letrec x1 = e1, …, xn = en in e, S)  →  (H ∪ {x1 ↦ e1, …, xn ↦ en}, e, S)"""
    match s.control:
        case Letrec(bindings, e):
            nu = s.nu(*[x for x, _ in bindings])
            return s.to(nu(e), s.stack, heap={nu[x]: Binding(nu(ex)) for x, ex in bindings})


def is_final(thread: Thread) -> bool:
    """(H, v, []), where v is a value"""
    return isinstance(thread.control, VALUES) and not thread.stack


PAPER_RULES: Rules = Table(
    pushApp=pushApp,
    pushSeq=pushSeq,
    pushAlts=pushAlts,
    takeApp=takeApp,
    takeSeq=takeSeq,
    branch=branch,
    enter=enter,
    update=update,
    mkBinds=mkBinds,
)

M1 = Machine(PAPER_RULES.adding(**PURE_EXTENSION_RULES), is_final)
