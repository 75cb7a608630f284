"""An action that forces two operands, and so has two frames: a swap, if a condition holds."""

import calculus
import machine
from calculus import Action, Con, Expr, MVar, Return, Var, primitive
from chfcheck import Variant
from translations import RHO


@primitive("swapIf :: MVar a -> Bool -> a -> IO a", forces="mvar test")
class SwapIf(Action):
    mvar: Expr
    test: Expr
    new: Expr


@machine.frame("swap1", of=SwapIf)
class First(machine.Frame):
    test: Expr
    new: Expr


@machine.frame("swap2", of=SwapIf)
class Second(machine.Frame):
    mvar: Expr
    new: Expr


def swap(at):
    match at.action:
        case SwapIf(Var(x), Con(c), new) if e := at.content(x):
            return at.plug(Return(e), {x: MVar(new)}) if c == "True" else at.plug(Return(new))


def push(s):
    match s.stack, s.control, s.io_stack:
        case (), SwapIf(x, test, new), IO:
            return s.to_io(x, (First(test, new), IO))
        case (), Var(x), (First(test, new), IO) if s.mvar(x):
            return s.to_io(test, (Second(Var(x), new), IO))


def swapIf(s):
    match s.stack, s.control, s.io_stack:
        case (), Con(c), (Second(Var(x), new), IO) if y := s.content(x):
            swapped = s.to_io(Return(y), IO, {x: MVar(new)})
            return swapped if c == "True" else s.to_io(Return(new), IO)


def fold(top, e, beside):
    match top:
        case First(test, new):
            return SwapIf(e, test, new)
        case Second(x, new):
            return SwapIf(x, e, new)


VARIANT = Variant(
    primitives=[SwapIf],
    calculus=calculus.RULES.adding(swap=swap),
    machine=machine.RULES.adding(push=push, swapIf=swapIf),
    rho=RHO.adding(swap=fold),
)
