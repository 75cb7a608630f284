"""Terms of the λ-calculus with rec (§2), and the encoding of the lazy λ-calculus.

M ::= ∇x | x@y | x∨y | λx.M | rec D in M

The indirection ∇x is `Var`. Users may also write M N and P M N, which `encode` removes.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from calculus.machinery.names import Names
from calculus.terms import App, Binder, Expr, Lam, Var


@dataclass(slots=True, eq=False)
class Apply(Expr):
    """x@y"""

    function: Expr
    argument: Expr


@dataclass(slots=True, eq=False)
class Fork(Expr):
    """x∨y"""

    left: Expr
    right: Expr


@dataclass(slots=True, eq=False)
class Parallel(Expr):
    """P M N, the parallel convergence test of the lazy λ-calculus."""

    left: Expr
    right: Expr


class Cell(NamedTuple):
    """What a node holds: !M if it is tagged for evaluation, and ?M if not."""

    tagged: bool
    term: Expr

    @property
    def is_whnf(self) -> bool:
        return self.tagged and type(self.term) is Lam

    @property
    def is_busy(self) -> bool:
        return self.tagged and type(self.term) is not Lam


@dataclass(slots=True, eq=False)
class Rec(Binder, Expr):
    """rec D in M. Any ν in D has been moved outwards, so D is a list of nodes."""

    nodes: tuple[tuple[str, Cell], ...]
    body: Expr

    def parts(self) -> Sequence[Expr]:
        return [*[cell.term for _, cell in self.nodes], self.body]

    def binders(self) -> tuple[str, ...]:
        return tuple([x for x, _ in self.nodes])

    def label(self) -> object:
        return tuple([cell.tagged for _, cell in self.nodes])

    def rebind(self, names: Sequence[str], parts: Sequence[Expr]) -> Self:
        cells = [Cell(old.tagged, m) for (_, old), m in zip(self.nodes, parts, strict=False)]
        return type(self)(tuple(zip(names, cells, strict=True)), parts[-1], place=self.place)


IDENTITY = Lam("x", Var("x"))
DIAGONAL = Lam("x", App(Var("x"), Var("x")))
OMEGA = App(DIAGONAL, DIAGONAL)
BLACK_HOLE = Rec((("x", Cell(True, Var("x"))),), Var("x"))


def encode(term: Expr) -> Expr:
    """M N = rec x := !M, y := ?N in x@y      P M N = rec x := !M, y := !N in x∨y

    M@N and M∨N mean the same when an operand is not a variable.
    """
    # A definition that is used twice is one object, and is encoded once.
    encoded: dict[int, Expr] = {}

    def visit(m: Expr) -> Expr:
        if id(m) not in encoded:
            encoded[id(m)] = _name_operands(m.rebuild([visit(part) for part in m.parts()]))
        return encoded[id(m)]

    return visit(term)


def _name_operands(term: Expr) -> Expr:
    match term:
        case Apply(Var(), Var()) | Fork(Var(), Var()):
            return term
        case App(m, n) | Apply(m, n):
            names = Names(term.free())
            x, y = names.fresh("f"), names.fresh("a")
            return Rec(((x, Cell(True, m)), (y, Cell(False, n))), Apply(Var(x), Var(y)))
        case Parallel(m, n) | Fork(m, n):
            names = Names(term.free())
            x, y = names.fresh("l"), names.fresh("r")
            return Rec(((x, Cell(True, m)), (y, Cell(True, n))), Fork(Var(x), Var(y)))
    return term


def awaited(term: Expr) -> tuple[str, ...]:
    """The nodes whose evaluation a node that holds this term waits for."""
    match term:
        case Var(y) | Apply(Var(y), _):
            return (y,)
        case Fork():
            return term.free()
    return ()
