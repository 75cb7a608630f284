"""An action on two MVars that prints, and builds its result: it moves a content, and says so."""

import calculus
import machine
from calculus import Action, Binding, Con, Expr, MVar, Return, Var, primitive
from chfcheck import Variant
from translations import RHO


@primitive("move :: MVar a -> MVar a -> IO (Maybe Bool)", forces="source target", waits="move by")
class Move(Action):
    source: Expr
    target: Expr


@machine.frame("source", of=Move)
class Source(machine.Frame):
    target: Expr


@machine.frame("target", of=Move)
class Target(machine.Frame):
    source: Expr


def mv(at):
    match at.action:
        case Move(Var(x), Var(y)) if (e := at.content(x)) and at.is_empty(y):
            return at.plug(Return(Con("Just", (Con("True"),))), {x: MVar(None), y: MVar(e)}, "!")


def move(s):
    match s.stack, s.control, s.io_stack:
        case (), Move(x, y), IO:
            return s.to_io(x, (Source(y), IO))
        case (), Var(x), (Source(y), IO) if s.mvar(x):
            return s.to_io(y, (Target(Var(x)), IO))
        case (), Var(y), (Target(Var(x)), IO) if (z := s.content(x)) and s.is_empty(y):
            r, t = s.fresh("r"), s.fresh("t")
            result = {r: Binding(Con("Just", (Var(t),))), t: Binding(Con("True"))}
            return s.to_io(Return(Var(r)), IO, {x: MVar(None), y: MVar(z), **result}, "!")


def fold(top, e, beside):
    match top:
        case Source(y):
            return Move(e, y)
        case Target(x):
            return Move(x, e)


VARIANT = Variant(
    primitives=[Move],
    calculus=calculus.RULES.adding(mv=mv),
    machine=machine.RULES.adding(move=move),
    rho=RHO.adding(move=fold),
)
