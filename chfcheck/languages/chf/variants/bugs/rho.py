"""Bugs in ρ. No verdict depends on it, so only the lemmas can catch these."""

from calculus.terms import App, Bind, Expr, Prim, PutMVar, SameMVar, Seq, ThrowTo
from chfcheck.languages.chf.variants.changes import Changes
from chfcheck.languages.chf.variants.variant import Variant
from machine.atomics import LeftFrame, RightFrame, ThrowToFrame
from machine.state import (
    AppFrame,
    BindFrame,
    Frame,
    HeapFrame,
    MaskFrame,
    OpFrame,
    PutFrame,
    SeqFrame,
)
from translations.rho import RHO, Beside, guard, operand

BUGS = Changes()


@BUGS.replaces(rho="app")
def rho_swaps_application(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#app(x) folds to x e."""
    return App(top.argument, e) if isinstance(top, AppFrame) else None


@BUGS.replaces(rho="seq")
def rho_swaps_seq(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#seq(x) folds to seq x e."""
    return Seq(top.second, e) if isinstance(top, SeqFrame) else None


@BUGS.replaces(rho="heap")
def rho_inlines_heap(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#heap(x) leaves e where it is, and the binding of x is lost."""
    return e if isinstance(top, HeapFrame) else None


@BUGS.builds()
def rho_lacks_case() -> Variant:
    """There is no case for #case(alts)."""
    return Variant(rho=RHO.without("case"))


@BUGS.replaces(rho="bind")
def rho_swaps_bind(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#>>=(x) folds to x >>= e."""
    return Bind(top.continuation, e) if isinstance(top, BindFrame) else None


@BUGS.replaces(rho="put")
def rho_swaps_put(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#put(x) folds to putMVar x e."""
    return PutMVar(top.content, e) if isinstance(top, PutFrame) else None


@BUGS.builds()
def rho_lacks_output() -> Variant:
    """There is no case for #output."""
    return Variant(rho=RHO.without("output"))


@BUGS.replaces(rho="op")
def rho_puts_hole_first(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """The operand under evaluation is put first, before those that are done."""
    if isinstance(top, OpFrame):
        return Prim(top.operator, (e, *top.evaluated, *top.waiting))


@BUGS.replaces(rho="guard")
def rho_skips_mask(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#mask(l) leaves no trace."""
    return e if isinstance(top, MaskFrame) else guard(top, e, beside)


@BUGS.replaces(rho="operand")
def rho_swaps_throw_to(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#throwTo(x) folds to throwTo x e."""
    return ThrowTo(top.exception, e) if isinstance(top, ThrowToFrame) else operand(top, e, beside)


@BUGS.replaces(rho="same")
def rho_swaps_same(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#right(x) folds as #left(x) does."""
    return SameMVar(e, *top.parts()) if isinstance(top, LeftFrame | RightFrame) else None
