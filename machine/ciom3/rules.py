"""Every rule of CIOM3 by name, for listings and for counting which have fired."""

from __future__ import annotations

from typing import Any

from calculus.machinery.table import Table
from calculus.terms import UNIT, App, Case, Letrec, Prim, Seq, Throw, Var
from machine.ciom3 import evaluation, exceptions, io
from machine.ciom3.compiler import Compiler
from machine.ciom3.expressions import CASES, awaiting, branching
from machine.ciom3.transactions import atomically


def _compiled() -> list[Any]:
    """Those that are made for each term are shown by one instance."""
    c, x, scope = Compiler(CASES, throws=True), Var("x"), ("x",)
    case, total = Case(x, ()), Prim("+", (x, x))
    terms = x, UNIT, App(x, x), App(case, x), Seq(x, x), case, Letrec((), x), total, Throw(x)
    return [
        *[c.code(e, scope) for e in terms],
        branching(c, case, scope)[0],
        *[awaiting(c, total, scope, k) for k in (0, 1)],
    ]


_IN_ORDER = [
    *_compiled(),
    *(evaluation.enter, evaluation.update, evaluation.takeApp, evaluation.takeSeq),
    *(io.perform, io.pushBind, io.lunit, io.pushOperand, io.fork, io.unIO, io.putStr),
    *(io.newMVar, io.takeMVar, io.putMVar, io.readMVar),
    *(io.tryTakeMVar, io.tryPutMVar, io.tryReadMVar, atomically),
    *(exceptions.unwind, evaluation.resume, exceptions.pushCatch, exceptions.popCatch),
    *(exceptions.pushMask, exceptions.popMask, exceptions.maskLevel),
    *(exceptions.forkIO, exceptions.myThreadId, exceptions.popId, exceptions.throwTo),
]

RULES: Table[Any] = Table(**{rule.__name__: rule for rule in _IN_ORDER})
