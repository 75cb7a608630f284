"""The rules that real programs need beyond the paper's: readMVar, output and operators."""

from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.operators import compute
from calculus.processes import Binding, MVar
from calculus.rules import Rules
from calculus.terms import UNIT, Lit, Prim, PutStr, ReadMVar, Return, Var, is_atom


def rmvar(at: Focus) -> Effect | None:
    """y ⇐ M[readMVar x] | x m e  →  νz.(y ⇐ M[return z] | x m z | z = e)

    The reader and the MVar share the content. If e is an atom, it serves as z.
    """
    match at.action:
        case ReadMVar(Var(x)) if (e := at.content(x)) and is_atom(e):
            return at.plug(Return(e))
        case ReadMVar(Var(x)) if e := at.content(x):
            z = at.fresh("z")
            return at.plug(Return(Var(z)), {x: MVar(Var(z)), z: Binding(e)})


def putstr(at: Focus) -> Effect | None:
    """y ⇐ M[putStr s]  →  y ⇐ M[return ()]

    s is a string literal, and the step writes it.
    """
    match at.action:
        case PutStr(Lit(str(s))):
            return at.plug(Return(UNIT), output=s)


def op(at: Focus) -> Effect | None:
    """L[op(l1, …, ln)]  →  L[v]

    l1, …, ln are literals, and v is the value of the operator on them, if it has one.
    """
    match at.redex:
        case Prim(operator, operands):
            literals = [e.value for e in operands if isinstance(e, Lit)]
            if len(literals) == len(operands) and (v := compute(operator, literals)):
                return at.plug(v)


EXTENSION_RULES: Rules = Table(rmvar=rmvar, putstr=putstr, op=op)
