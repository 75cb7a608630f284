"""Bugs in the rules for readMVar, output and operators, on either side and in ρ."""

from calculus.machinery.focus import Focus
from calculus.machinery.store import Effect
from calculus.operators import compute
from calculus.processes import MVar
from calculus.terms import UNIT, Expr, Lit, Prim, PutStr, ReadMVar, Return, TakeMVar, Var
from chfcheck.languages.chf.variants.changes import Changes
from machine.extensions import OutputFrame, ReadFrame
from machine.state import Frame, OpFrame, State, TakeFrame
from translations.rho import Beside

BUGS = Changes()


@BUGS.replaces(calculus="rmvar")
def rmvar_empties(at: Focus) -> Effect | None:
    """A read leaves the MVar empty, like a take."""
    match at.action:
        case ReadMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e), {x: MVar(None)})


@BUGS.replaces(calculus="putstr")
def putstr_adds_newline(at: Focus) -> Effect | None:
    """putStr behaves like putStrLn."""
    match at.action:
        case PutStr(Lit(str(s))):
            return at.plug(Return(UNIT), output=s + "\n")


@BUGS.replaces(calculus="op")
def op_swaps_operands(at: Focus) -> Effect | None:
    """The operands are passed from right to left."""
    match at.redex:
        case Prim(operator, operands):
            literals = [e.value for e in operands if isinstance(e, Lit)]
            if len(literals) == len(operands) and (v := compute(operator, literals[::-1])):
                return at.plug(v)


@BUGS.replaces(machine="pushOp")
def push_op_right_to_left(s: State) -> Effect | None:
    """The last operand is evaluated first, and so becomes the first."""
    match s.control:
        case Prim(op, es):
            return s.to(es[-1], (OpFrame(op, (), es[:-1]), s.stack))


@BUGS.replaces(machine="nextOp")
def next_op_keeps_frame(s: State) -> Effect | None:
    """The new frame is pushed onto the old one, and does not replace it."""
    match s.control, s.stack:
        case Lit() as literal, (OpFrame(op, ls, es), _) if es:
            return s.to(es[0], (OpFrame(op, (*ls, literal), es[1:]), s.stack))


@BUGS.replaces(machine="takeOp")
def take_op_swaps_operands(s: State) -> Effect | None:
    """The operands are passed as they come off the stack, the last one first."""
    match s.control, s.stack:
        case Lit(last), (OpFrame(op, ls, ()), S):
            if v := compute(op, [last, *[literal.value for literal in ls]]):
                return s.to(v, S)


@BUGS.replaces(machine="pushRead")
def push_read_pushes_take(s: State) -> Effect | None:
    """(pushRead) is a copy of (pushTake) that still pushes #take."""
    match s.stack, s.control:
        case (), ReadMVar(x):
            return s.to_io(x, (TakeFrame(), s.io_stack))


@BUGS.replaces(machine="readMVar")
def read_mvar_never_blocks(s: State) -> Effect | None:
    """A read of an empty MVar returns () instead of waiting."""
    match s.stack, s.control, s.io_stack:
        case (), Var(x), (ReadFrame(), IO) if s.mvar(x):
            return s.to_io(Return(s.content(x) or UNIT), IO)


@BUGS.replaces(machine="pushOutput")
def push_output_drops_io_stack(s: State) -> Effect | None:
    """The actions that were to follow the output are lost."""
    match s.stack, s.control:
        case (), PutStr(x):
            return s.to_io(x, (OutputFrame(), ()))


@BUGS.replaces(machine="putStr")
def put_str_writes_one_character(s: State) -> Effect | None:
    """Only the first character of the text is written."""
    match s.stack, s.control, s.io_stack:
        case (), Lit(str(text)), (OutputFrame(), IO):
            return s.to_io(Return(UNIT), IO, output=text[:1])


@BUGS.replaces(rho="take")
def rho_take_as_read(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#take folds to readMVar e."""
    return ReadMVar(e) if isinstance(top, TakeFrame) else None


@BUGS.replaces(rho="read")
def rho_read_as_take(top: Frame, e: Expr, beside: Beside) -> Expr | None:
    """#read folds to takeMVar e."""
    return TakeMVar(e) if isinstance(top, ReadFrame) else None
