"""Bugs in σ. The lemmas start from its result, so other checks have to catch these."""

from calculus.machinery.nodes import Node
from calculus.processes import Binding, MVar
from calculus.terms import Action, App, Con, Expr, Lam, Letrec, Lit, Seq, Var, is_atom
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import Variant
from translations.sigma import SIGMA, Sigma, constructor

BUGS = Changes()


@BUGS.replaces(sigma="atom")
def sigma_leaves_literals(e: Node, sigma: Sigma) -> Node | None:
    """A literal counts as an atom, and gets no name."""
    return e if is_atom(e) or isinstance(e, Lit) else None


@BUGS.builds()
def sigma_stops_at_abstractions() -> Variant:
    """The body of an abstraction is not translated."""
    return Variant(sigma=SIGMA.adding(abstraction=lambda e, _: e if isinstance(e, Lam) else None))


@BUGS.replaces(sigma="application")
def sigma_captures(e: Node, sigma: Sigma) -> Node | None:
    """The name of an argument is literally x, as in the paper, and is not fresh."""
    if isinstance(e, App):
        return Letrec((("x", sigma(e.argument)),), App(sigma(e.function), Var("x")))


@BUGS.replaces(sigma="application")
def sigma_forces_arguments(e: Node, sigma: Sigma) -> Node | None:
    """An argument is named by a strict let, as in the A-normal form of a strict language."""
    if isinstance(e, App):
        x, call = sigma.fresh(), sigma.fresh()
        bindings = (x, sigma(e.argument)), (call, App(sigma(e.function), Var(x)))
        return Letrec(bindings, Seq(Var(x), Var(call)))


@BUGS.replaces(sigma="constructor")
def sigma_skips_actions(e: Node, sigma: Sigma) -> Node | None:
    """The arguments of monadic operators get no names."""
    return constructor(e, sigma) if isinstance(e, Con) else None


@BUGS.replaces(sigma="constructor")
def sigma_reverses_fields(e: Node, sigma: Sigma) -> Node | None:
    """A constructor's arguments are collected in the opposite order."""
    return constructor(Con(e.name, e.arguments[::-1]) if isinstance(e, Con) else e, sigma)


@BUGS.replaces(sigma="constructor")
def sigma_uses_one_name(e: Node, sigma: Sigma) -> Node | None:
    """One fresh name is drawn, and serves for all the arguments."""
    if isinstance(e, Con | Action) and (parts := e.parts()):
        x = sigma.fresh()
        return Letrec(((x, sigma(parts[-1])),), e.rebuild([Var(x) for _ in parts]))


@BUGS.replaces(sigma="seq")
def sigma_names_first_of_seq(e: Node, sigma: Sigma) -> Node | None:
    """The first argument of seq gets the name, and not the second."""
    if isinstance(e, Seq):
        return sigma.naming(e, [0])


@BUGS.replaces(sigma="seq")
def sigma_drops_seq(e: Node, sigma: Sigma) -> Node | None:
    """seq e1 e2 becomes letrec x = e1 in e2, which evaluates nothing."""
    if isinstance(e, Seq):
        return Letrec(((sigma.fresh(), sigma(e.first)),), sigma(e.second))


@BUGS.replaces(sigma="mvar")
def sigma_skips_content(component: Node, sigma: Sigma) -> Node | None:
    """The content of an MVar gets a name, but is not translated itself."""
    match component:
        case MVar(Expr() as e):
            y = sigma.fresh()
            sigma.bindings[y] = Binding(e)
            return MVar(Var(y))


@BUGS.replaces(sigma="mvar")
def sigma_loses_content(component: Node, sigma: Sigma) -> Node | None:
    """x m e becomes x m y, but the binding of y is not added to the process."""
    match component:
        case MVar(Expr() as e) if not sigma.stays(e):
            return MVar(Var(sigma.fresh()))


@BUGS.builds()
def sigma_skips_throw() -> Variant:
    """The exception of a throw gets no name."""
    return Variant(sigma=SIGMA.without("pure"))
