"""Transactions on CIOM3. They write in place, and keep a log to take that back."""

from __future__ import annotations

from typing import Any

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.isolation import DEEPEST_NESTING, LONGEST_RUN
from machine.ciom3.evaluation import enter
from machine.ciom3.exceptions import forkIO, is_aborted, is_blocked, myThreadId, throwTo, unwind
from machine.ciom3.io import BOTTOM_OF_MAIN, final, fork, putStr
from machine.ciom3.repetition import Repetition
from machine.ciom3.state import Cell, Event, Next, Stack, Step, Thread, Value, end_of_aliases
from machine.ciom3.stepping import take_step

_IRREVOCABLE = putStr, fork, forkIO, myThreadId, throwTo


@Event
def atomically(s: Step, action: Value, S: Stack) -> Next | None:
    """(atomically p, S)  →  (return q, S)

    (p, []) →* (return q, []), while no other thread steps. If that run ends in throw q, so does the
    step, and the MVars are as they were. A run that blocks or loops gives no step, and nor does
    one that prints, forks, or has to do with a ThreadId.
    """
    run = _Transaction(s, action)
    if run.thread.rule is final:
        run.commit()
        return S[1], run.thread.x, S
    if is_aborted(run.thread):
        run.undo_writes()
        run.commit()
        return unwind, run.thread.x, S
    run.abandon()
    return None


def retries(s: Step, action: Value) -> bool:
    run = _Transaction(s, action)
    waits = run.thread.rule is not throwTo and not run.loops and is_blocked(run, run.thread)
    run.abandon()
    return waits


atomically.waits = retries


class _Transaction(Step):
    """It is made by running the action as far as that goes."""

    __slots__ = ("depth", "entered", "loops", "outer", "outermost", "steps")

    def __init__(self, outer: Step, action: Value) -> None:
        super().__init__(Thread((enter, action[1][0], BOTTOM_OF_MAIN), "", is_main=True))
        self.outer, self.read = outer, outer.read
        self.entered: list[tuple[Cell, Any, Any]] = []
        self.outermost: _Transaction = outer.outermost if isinstance(outer, _Transaction) else self
        self.depth: int = outer.depth + 1 if isinstance(outer, _Transaction) else 0
        self.steps, self.loops = 0, False
        if self.depth > DEEPEST_NESTING:
            raise LimitExceeded("transaction size")
        self._run()

    def _run(self) -> None:
        thread, repetition = self.thread, Repetition()
        while not self.loops and thread.rule not in _IRREVOCABLE:
            if thread.rule is enter and (p := end_of_aliases(thread.x)).value is None:
                self.entered.append((p, p.code, p.env))
            if not take_step(self):
                return
            self.loops = repetition.closes(thread)
            self.outermost.steps += 1
            if self.outermost.steps > LONGEST_RUN:
                raise LimitExceeded("transaction size")

    def commit(self) -> None:
        self.outer.written += self.written
        if isinstance(self.outer, _Transaction):
            self.outer.entered += self.entered

    def undo_writes(self) -> None:
        while self.written:
            m, content = self.written.pop()
            m.content = content

    def abandon(self) -> None:
        self.undo_writes()
        for p, code, env in reversed(self.entered):
            p.value, p.code, p.env = None, code, env
