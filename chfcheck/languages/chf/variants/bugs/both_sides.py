"""The same mistake on both sides. They stay in step, so the lemmas and the verdicts agree."""

from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.processes import Binding, MVar
from calculus.terms import NewMVar, Return, Var
from chfcheck.languages.chf.variants.bugs import functional, io_machine, monadic, pure_machine
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from machine.state import PutFrame, State

BUGS = Changes()

_CALCULUS, _MACHINE = STANDARD.calculus, STANDARD.machine


@BUGS.builds()
def both_keep_letrec_names() -> Variant:
    """On both sides, the bindings of a letrec become global without being renamed."""
    return Variant(
        calculus=_CALCULUS.replacing(mkbinds=functional.mkbinds_keeps_names),
        machine=_MACHINE.replacing(mkBinds=pure_machine.mk_binds_keeps_names),
    )


@BUGS.builds()
def both_put_returns_content() -> Variant:
    """On both sides, a put returns what it has put, and not ()."""

    def putMVar(s: State) -> Effect | None:
        match s.stack, s.control, s.io_stack:
            case (), Var(x), (PutFrame(y), IO) if s.is_empty(x):
                return s.to_io(Return(y), IO, {x: MVar(y)})

    return Variant(
        calculus=_CALCULUS.replacing(pmvar=monadic.pmvar_returns_content),
        machine=_MACHINE.replacing(putMVar=putMVar),
    )


@BUGS.builds()
def both_new_returns_content() -> Variant:
    """On both sides, newMVar returns the content, and not the new MVar."""

    def nmvar(at: Focus) -> Effect | None:
        match at.action:
            case NewMVar(e):
                return at.plug(Return(e), {at.fresh("mvar"): MVar(e)})

    return Variant(
        calculus=_CALCULUS.replacing(nmvar=nmvar),
        machine=_MACHINE.replacing(newMVar=io_machine.new_mvar_returns_content),
    )


@BUGS.builds()
def both_bind_future_to_action() -> Variant:
    """On both sides, a finished future is bound to `return e`, and not to e."""

    def unIO(s: State) -> Effect | None:
        match s.stack, s.control, s.io_stack:
            case (), Return(), () if not s.is_main:
                return Effect({s.thread: Binding(s.control)})

    return Variant(
        calculus=_CALCULUS.replacing(unIO=monadic.unio_binds_action),
        machine=_MACHINE.replacing(unIO=unIO),
    )
