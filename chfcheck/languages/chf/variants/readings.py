"""The paper as printed, at the three places where the standard rules read it otherwise."""

from calculus.machinery.nodes import Node
from calculus.machinery.store import Effect
from calculus.terms import Return, Var
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine import ciom1, iom1, m1
from machine.state import HeapFrame, State, Thread
from translations.sigma import SIGMA, Sigma

READINGS = Changes()


@READINGS.builds(harmless="a second name for a variable is a use of (cpx) backwards")
def sigma_as_printed() -> Variant:
    """σ names every argument, even one that is a variable already."""
    return Variant(sigma=SIGMA.without("atom"))


@READINGS.builds()
def enter_before_update() -> Variant:
    """On a variable under #heap, where both rules apply as printed, (enter) wins over (update)."""

    def enter(s: State) -> Effect | None:
        match s.control:
            case Var(y) if e := s.binding(y):
                return s.to(e, (HeapFrame(Var(y)), s.stack), heap={y: None})

    def update(s: State) -> Effect | None:
        return None if enter(s) else m1.update(s)

    return Variant(machine=STANDARD.machine.replacing(enter=enter, update=update))


@READINGS.builds()
def unit_not_atom() -> Variant:
    """Only `return x` is a result, so the `return ()` that (putMVar) leaves matches no rule."""

    def returns_variable(thread: State | Thread) -> bool:
        return isinstance(thread.control, Return) and isinstance(thread.control.result, Var)

    def atom(e: Node, sigma: Sigma) -> Node | None:
        return e if isinstance(e, Var) else None

    return Variant(
        machine=STANDARD.machine.replacing(
            lunit=lambda s: iom1.lunit(s) if returns_variable(s) else None,
            unIO=lambda s: ciom1.unIO(s) if returns_variable(s) else None,
        ),
        final=lambda thread: iom1.is_final(thread) and returns_variable(thread),
        sigma=SIGMA.replacing(atom=atom),
    )
