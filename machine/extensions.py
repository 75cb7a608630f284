"""The rules that real programs need beyond the paper's: operators, readMVar and output."""

from calculus.machinery.store import Effect
from calculus.machinery.table import Table
from calculus.operators import compute
from calculus.terms import UNIT, Lit, Prim, PutStr, ReadMVar, Return, Var
from machine.state import Frame, OpFrame, State, frame
from machine.transitions import Rules

# For M1


def pushOp(s: State) -> Effect | None:
    """(H, op(e1, e2, …, en), S)  →  (H, e1, #op([], e2, …, en):S)"""
    match s.control:
        case Prim(op, es):
            return s.to(es[0], (OpFrame(op, (), es[1:], place=s.place), s.stack))


def nextOp(s: State) -> Effect | None:
    """(H, l, #op(l1, …, lk, [], e, …):S)  →  (H, e, #op(l1, …, lk, l, [], …):S)

    l is a literal.
    """
    match s.control, s.stack:
        case Lit() as literal, (OpFrame(op, ls, es) as top, S) if es:
            return s.to(es[0], (OpFrame(op, (*ls, literal), es[1:], place=top.place), S))


def takeOp(s: State) -> Effect | None:
    """(H, l, #op(l1, …, lk, []):S)  →  (H, v, S)

    v is the value of the operator on the literals l1, …, lk, l, if it has one.
    """
    match s.control, s.stack:
        case Lit(last), (OpFrame(op, ls, ()), S):
            if v := compute(op, [*[literal.value for literal in ls], last]):
                return s.to(v, S)


# For IOM1


@frame("read", of=ReadMVar)
class ReadFrame(Frame):
    """#read"""


def pushRead(s: State) -> Effect | None:
    """(H, M, readMVar x, [], I)  →  (H, M, x, [], #read:I)"""
    match s.stack, s.control:
        case (), ReadMVar(x):
            return s.to_io(x, (ReadFrame(place=s.place), s.io_stack))


def readMVar(s: State) -> Effect | None:
    """(H, M ∪ {x m y}, x, [], #read:I)  →  (H, M ∪ {x m y}, return y, [], I)"""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (ReadFrame(), IO) if y := s.content(x):
            return s.to_io(Return(y), IO)


@frame("output", of=PutStr)
class OutputFrame(Frame):
    """#output"""


def pushOutput(s: State) -> Effect | None:
    """(H, M, putStr x, [], I)  →  (H, M, x, [], #output:I)"""
    match s.stack, s.control:
        case (), PutStr(x):
            return s.to_io(x, (OutputFrame(place=s.place), s.io_stack))


def putStr(s: State) -> Effect | None:
    """(H, M, t, [], #output:I)  →  (H, M, return (), [], I)

    t is a string literal, and the step writes it.
    """
    match s.stack, s.control, s.io_stack:
        case (), Lit(str(text)), (OutputFrame(), IO):
            return s.to_io(Return(UNIT), IO, output=text)


PURE_EXTENSION_RULES: Rules = Table(pushOp=pushOp, nextOp=nextOp, takeOp=takeOp)

IO_EXTENSION_RULES: Rules = Table(
    pushRead=pushRead, readMVar=readMVar, pushOutput=pushOutput, putStr=putStr
)

STANDS_FOR = {"takeOp": ("op",), "readMVar": ("rmvar",), "putStr": ("putstr",)}
"""The names of rules of the calculus, for the lemmas. The other rules here leave ρ as it is."""
