"""A take that leaves the MVar full, on the calculus only. The two semantics then disagree."""

from calculus import RULES, Return, TakeMVar, Var
from chfcheck import Variant


def tmvar(at):
    """y ⇐ M[takeMVar x] | x m e  →  y ⇐ M[return e] | x m e"""
    match at.action:
        case TakeMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e))


VARIANT = Variant(calculus=RULES.replacing(tmvar=tmvar))
