"""A new primitive that exchanges the content of a full MVar in one step."""

import calculus
import machine
from calculus import Action, Expr, MVar, Return, Var, primitive
from chfcheck import Variant
from translations import RHO


@primitive("swapMVar :: MVar a -> a -> IO a", forces="mvar", does="swaps {} into", waits="swap")
class SwapMVar(Action):
    mvar: Expr
    content: Expr


@machine.frame("swap", of=SwapMVar)
class SwapFrame(machine.Frame):
    content: Expr


def smvar(at):
    """y ⇐ M[swapMVar x e2] | x m e1  →  y ⇐ M[return e1] | x m e2"""
    match at.action:
        case SwapMVar(Var(x), e2) if e1 := at.content(x):
            return at.plug(Return(e1), {x: MVar(e2)})


def pushSwap(s):
    """(H, M, swapMVar x z, [], I)  →  (H, M, x, [], #swap(z):I)"""
    match s.stack, s.control:
        case (), SwapMVar(x, z):
            return s.to_io(x, (SwapFrame(z, place=s.place), s.io_stack))


def swapMVar(s):
    """(H, M ∪ {x m y}, x, [], #swap(z):I)  →  (H, M ∪ {x m z}, return y, [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (SwapFrame(z), IO) if y := s.content(x):
            return s.to_io(Return(y), IO, {x: MVar(z)})


def swap(top, e, beside):
    """ρ(y, e, [], #swap(z):I) = ρ(y, swapMVar e z, [], I)"""
    return SwapMVar(e, top.content) if isinstance(top, SwapFrame) else None


CHF = calculus.RULES.adding(smvar=smvar)
CIOM1 = machine.RULES.adding(pushSwap=pushSwap, swapMVar=swapMVar)
VARIANT = Variant(primitives=[SwapMVar], calculus=CHF, machine=CIOM1, rho=RHO.adding(swap=swap))
