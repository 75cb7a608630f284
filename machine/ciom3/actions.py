"""Which rule each monadic operator has."""

from __future__ import annotations

from calculus import terms
from machine.ciom3 import exceptions, io
from machine.ciom3.io import Operation
from machine.ciom3.state import Rule
from machine.ciom3.transactions import atomically

_RULES: dict[type[terms.Expr], Rule | None] = {
    terms.Return: None,
    terms.Bind: io.pushBind,
    terms.Future: io.fork,
    terms.NewMVar: io.newMVar,
    terms.Catch: exceptions.pushCatch,
    terms.Unmasked: exceptions.pushMask,
    terms.Masked: exceptions.pushMask,
    terms.Uninterruptible: exceptions.pushMask,
    terms.MaskLevel: exceptions.maskLevel,
    terms.ForkIO: exceptions.forkIO,
    terms.MyThreadId: exceptions.myThreadId,
    terms.Atomically: atomically,
}

_FORCING: dict[type[terms.Expr], Rule] = {
    terms.TakeMVar: io.takeMVar,
    terms.PutMVar: io.putMVar,
    terms.ReadMVar: io.readMVar,
    terms.PutStr: io.putStr,
    terms.TryTakeMVar: io.tryTakeMVar,
    terms.TryPutMVar: io.tryPutMVar,
    terms.TryReadMVar: io.tryReadMVar,
    terms.ThrowTo: exceptions.throwTo,
}


def operation_of(e: terms.Expr) -> Operation:
    if then := _FORCING.get(type(e)):
        return Operation(io.pushOperand, e, then)
    return Operation(_RULES[type(e)], e)
