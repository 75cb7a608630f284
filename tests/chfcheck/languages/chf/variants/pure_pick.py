"""A pure primitive: its second operand or, if the first is True, perhaps the third."""

import calculus
import machine
from calculus import Con, Expr, primitive
from chfcheck import Variant
from translations import RHO


@primitive("pick :: Bool -> a -> a -> a", forces="test")
class Pick(Expr):
    test: Expr
    usual: Expr
    other: Expr


@machine.frame("pick", of=Pick)
class PickFrame(machine.Frame):
    usual: Expr
    other: Expr


def usual(at):
    match at.redex:
        case Pick(Con(), e, _):
            return at.plug(e)


def other(at):
    match at.redex:
        case Pick(Con("True"), _, e):
            return at.plug(e)


def pushPick(s):
    match s.control:
        case Pick(e, x, y):
            return s.to(e, (PickFrame(x, y), s.stack))


def takeUsual(s):
    match s.control, s.stack:
        case Con(), (PickFrame(x, _), S):
            return s.to(x, S)


def takeOther(s):
    match s.control, s.stack:
        case Con("True"), (PickFrame(_, y), S):
            return s.to(y, S)


def fold(top, e, beside):
    return Pick(e, top.usual, top.other) if isinstance(top, PickFrame) else None


VARIANT = Variant(
    primitives=[Pick],
    calculus=calculus.RULES.adding(usual=usual, other=other),
    machine=machine.RULES.adding(pushPick=pushPick, takeUsual=takeUsual, takeOther=takeOther),
    rho=RHO.adding(pick=fold),
)
