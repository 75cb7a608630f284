"""The steps that other threads, or the user, can see.

They are told by what the thread is at and by what the step writes, never by the rule's name, so a
changed rule is described as it behaves.
"""

from __future__ import annotations

from typing import NamedTuple

from calculus.machinery.focus import Focus
from calculus.machinery.store import Transition, Viewpoint
from calculus.processes import Actor, Components, MVar
from calculus.terms import Expr, PutMVar, ReadMVar, TakeMVar, Var
from machine.state import PutFrame, ReadFrame, State, TakeFrame

_OPERATIONS: dict[type, str] = {
    TakeMVar: "take",
    TakeFrame: "take",
    PutMVar: "put",
    PutFrame: "put",
    ReadMVar: "read",
    ReadFrame: "read",
}


class Event(NamedTuple):
    kind: str
    """take, put, read, output, fork, end, or success where main finishes by a step that is none
    of these."""
    subject: str = ""
    """The MVar, or the new thread."""
    value: Expr | None = None
    """What goes into the MVar or comes out of it."""
    output: str = ""

    @property
    def resource(self) -> tuple[str, str] | None:
        """Two events of different threads can change places unless they share this."""
        if self.kind in ("take", "put", "read"):
            return "mvar", self.subject
        return ("output", "") if self.kind == "output" else None


def event_of(transition: Transition, before: Components) -> Event | None:
    _, effect, at = transition
    if effect.output:
        return Event("output", output=effect.output)
    kind, name = _operation(at)
    if kind and isinstance(mvar := before.get(name), MVar):
        after = effect.writes.get(name)
        holder = after if kind == "put" and isinstance(after, MVar) else mvar
        return Event(kind, name, holder.content)
    for name, component in effect.writes.items():
        if isinstance(component, Actor) and name not in before:
            return Event("fork", name)
        if name == at.thread and not isinstance(component, Actor):
            return Event("end")


def _operation(at: Viewpoint) -> tuple[str, str]:
    """The operation on an MVar that the thread is about to complete, and the MVar's name."""
    operator: object = None
    operand: object = None
    if isinstance(at, Focus) and at.action is not None and type(at.action) in _OPERATIONS:
        operator, operand = at.action, at.action.parts()[0]
    elif isinstance(at, State) and not at.stack and at.io_stack:
        operator, operand = at.io_stack[0], at.control
    return (_OPERATIONS.get(type(operator), ""), operand.name) if type(operand) is Var else ("", "")
