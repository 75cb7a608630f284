"""A new primitive that runs one of two actions, with no regard to whether that one can finish."""

import calculus
import machine
from calculus import Action, Expr, primitive
from chfcheck import Variant


@primitive("choose :: IO a -> IO a -> IO a", does="chooses")
class Choose(Action):
    left: Expr
    right: Expr


def left(at):
    """y ⇐ M[choose e1 e2]  →  y ⇐ M[e1]"""
    match at.action:
        case Choose(e1, _):
            return at.plug(e1)


def right(at):
    """y ⇐ M[choose e1 e2]  →  y ⇐ M[e2]"""
    match at.action:
        case Choose(_, e2):
            return at.plug(e2)


def chooseLeft(s):
    """(H, M, choose x y, [], I)  →  (H, M, x, [], I)"""
    match s.stack, s.control:
        case (), Choose(x, _):
            return s.to_io(x, s.io_stack)


def chooseRight(s):
    """(H, M, choose x y, [], I)  →  (H, M, y, [], I)"""
    match s.stack, s.control:
        case (), Choose(_, y):
            return s.to_io(y, s.io_stack)


VARIANT = Variant(
    primitives=[Choose],
    calculus=calculus.RULES.adding(left=left, right=right),
    machine=machine.RULES.adding(chooseLeft=chooseLeft, chooseRight=chooseRight),
)
