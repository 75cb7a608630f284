"""Bugs in the functional rules of the calculus."""

from calculus import rules
from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.processes import Binding
from calculus.terms import VALUES, Action, Alt, App, Case, Con, Expr, Lam, Letrec, Lit, Seq, Var
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import STANDARD, Variant

BUGS = Changes()

_BY_GCP = "only work is lost: (gcp) is correct, and in ρ(S) every argument is an atom"


@BUGS.replaces(calculus="cp")
def cp_skips_variables(at: Focus) -> Effect | None:
    """Only abstractions are copied, so x = y is a dead end."""
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Lam):
            return at.plug(v)


@BUGS.replaces(calculus="cp")
def cp_moves(at: Focus) -> Effect | None:
    """The binding is used up, so a second use of it finds nothing."""
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Lam | Var):
            return at.plug(v, {x: None})


@BUGS.builds()
def cp_copies_thunks() -> Variant:
    """Call by name: an unevaluated binding is copied, and its result is not shared."""

    def cp(at: Focus) -> Effect | None:
        match at.redex:
            case Var(x) if (e := at.binding(x)) and not isinstance(e, Con | Action | Lit):
                return at.plug(e)

    return Variant(
        calculus=STANDARD.calculus.replacing(cp=cp),
        contexts=STANDARD.contexts.replacing(L=lambda bound: False),
    )


@BUGS.replaces(calculus="cpcx")
def cpcx_skips_actions(at: Focus) -> Effect | None:
    """Monadic operators do not count as constructors, so a shared action cannot be run."""
    match at.redex:
        case Var(x) if not isinstance(at.binding(x), Action):
            return rules.cpcx(at)


@BUGS.replaces(calculus="cpcx")
def cpcx_uses_one_name(at: Focus) -> Effect | None:
    """One fresh name is drawn, and serves for all the arguments."""
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Con | Action | Lit):
            y = at.fresh("y")
            copy = v.rebuild([Var(y) for _ in v.parts()])
            shared = {y: Binding(v.parts()[-1])} if v.parts() else {}
            return at.plug(copy, {x: Binding(copy), **shared})


@BUGS.replaces(calculus="cpcx", harmless=_BY_GCP)
def cpcx_copies_arguments(at: Focus) -> Effect | None:
    """A constructor application is copied whole, without sharing its arguments first."""
    match at.redex:
        case Var(x) if isinstance(v := at.binding(x), Con | Action | Lit):
            return at.plug(v)


@BUGS.replaces(calculus="mkbinds")
def mkbinds_keeps_names(at: Focus) -> Effect | None:
    """The bindings become global without being renamed, and replace any of the same name."""
    match at.redex:
        case Letrec(bindings, e):
            return at.plug(e, {x: Binding(ex) for x, ex in bindings})


@BUGS.replaces(calculus="mkbinds")
def mkbinds_not_recursive(at: Focus) -> Effect | None:
    """The new names reach the body but not the right-hand sides, as for a plain let."""
    match at.redex:
        case Letrec(bindings, e):
            nu = at.nu(*[x for x, _ in bindings])
            return at.plug(nu(e), {nu[x]: Binding(ex) for x, ex in bindings})


@BUGS.replaces(calculus="lbeta")
def lbeta_keeps_name(at: Focus) -> Effect | None:
    """The parameter becomes global without being renamed."""
    match at.redex:
        case App(Lam(x, e1), e2):
            return at.plug(e1, {x: Binding(e2)})


@BUGS.replaces(calculus="lbeta")
def lbeta_captures_argument(at: Focus) -> Effect | None:
    """The parameter's scope takes in the argument, as in letrec x = e2 in e1."""
    match at.redex:
        case App(Lam(x, e1), e2):
            nu = at.nu(x)
            return at.plug(nu(e1), {nu[x]: Binding(nu(e2))})


@BUGS.replaces(calculus="lbeta")
def lbeta_forces_argument(at: Focus) -> Effect | None:
    """Call by value: the argument is evaluated before the body."""
    match at.redex:
        case App(Lam(x, e1), e2):
            nu = at.nu(x)
            return at.plug(Seq(Var(nu[x]), nu(e1)), {nu[x]: Binding(e2)})


@BUGS.replaces(calculus="lbeta", harmless=_BY_GCP)
def lbeta_substitutes(at: Focus) -> Effect | None:
    """Plain β: the argument is substituted, and not shared."""
    match at.redex:
        case App(Lam(x, e1), e2):
            return at.plug(e1.substitute({x: e2}))


@BUGS.replaces(calculus="case")
def case_reverses_fields(at: Focus) -> Effect | None:
    """The pattern's variables get the fields in the opposite order."""
    match at.redex:
        case Case(Con(c, es), alts):
            return _choose(at, [alt for alt in alts if alt.constructor == c], es[::-1])


@BUGS.replaces(calculus="case")
def case_matches_by_arity(at: Focus) -> Effect | None:
    """The first alternative with the right number of variables is taken."""
    match at.redex:
        case Case(Con(_, es), alts):
            return _choose(at, [alt for alt in alts if len(alt.variables) == len(es)], es)


def _choose(at: Focus, fitting: list[Alt], es: tuple[Expr, ...]) -> Effect | None:
    for alt in fitting:
        nu = at.nu(*alt.variables)
        fields = zip(alt.variables, es, strict=True)
        return at.plug(nu(alt.body), {nu[y]: Binding(e) for y, e in fields})


@BUGS.replaces(calculus="seq")
def seq_skips_abstractions(at: Focus) -> Effect | None:
    """An abstraction does not count as a value."""
    match at.redex:
        case Seq(Con() | Lit(), e):
            return at.plug(e)


@BUGS.replaces(calculus="seq")
def seq_keeps_first(at: Focus) -> Effect | None:
    """The result is the first argument, and not the second."""
    match at.redex:
        case Seq(Lam() | Con() | Lit() as v, _):
            return at.plug(v)


@BUGS.replaces(calculus="seq", harmless="in a well-typed program, seq is never given an action")
def seq_accepts_actions(at: Focus) -> Effect | None:
    """(seq) takes any value, and not only a functional one."""
    match at.redex:
        case Seq(v, e) if isinstance(v, VALUES):
            return at.plug(e)
