"""Where in the user's source each thread is.

Library code has no places, so its steps belong to the last place at which their thread called an
action. Places that are passed on the way to an operand's value do not count.
"""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from calculus.errors import Place
from calculus.focus import Focus
from calculus.processes import Components, Evaluable
from calculus.store import Viewpoint
from calculus.terms import Action, App, Bind, Expr, Var
from calculus.zipper import Context, frames
from machine import state as machine

_FRAMES_EXAMINED = 32


class Visit(NamedTuple):
    place: Place
    number: int
    """Tells this visit from the thread's other visits to the same place."""


class Whereabouts:
    def __init__(self, visits: dict[str, Visit] | None = None) -> None:
        self.visits = dict(visits or {})

    def copy(self) -> Whereabouts:
        return Whereabouts(self.visits)

    def line(self, thread: str) -> int:
        visit = self.visits.get(thread)
        return visit.place.line if visit else 0

    def lines(self, threads: list[str]) -> dict[str, int]:
        return {thread: line for thread in threads if (line := self.line(thread))}

    def note(self, at: Viewpoint, before: Components, is_event: bool = False) -> None:
        """To be told of each step before it is taken."""
        if at.place and (is_event or _is_call(at, before)):
            self.arrive(at.thread, at.place)

    def arrive(self, thread: str, place: Place) -> None:
        last = self.visits.get(thread)
        self.visits[thread] = Visit(place, last.number + 1 if last else 0)


def _is_call(at: Viewpoint, before: Components) -> bool:
    """Whether the thread is at the head of the action that it performs next."""
    if isinstance(at, machine.State):
        stack = islice(machine.entries(at.stack), _FRAMES_EXAMINED)
        return (
            _can_be_called(at.control)
            and all(isinstance(frame, machine.AppFrame | machine.HeapFrame) for frame in stack)
            and (not at.io_stack or isinstance(at.io_stack[0], machine.BindFrame))
        )
    assert isinstance(at, Focus)
    if not _can_be_called(at.redex) or not _is_head(at.context):
        return False
    root = before[at.thread]
    if at.owner == at.thread or not isinstance(root, Evaluable):
        return True
    e = root.inner
    while isinstance(e, App | Bind):
        e = e.parts()[0]
    return isinstance(e, Var) and _is_head(root.context)


def _can_be_called(e: Expr) -> bool:
    return isinstance(e, App | Var | Action) and not isinstance(e, Bind)


def _is_head(context: Context | None) -> bool:
    inner = islice(frames(context), _FRAMES_EXAMINED)
    return all(isinstance(frame.node, App | Bind) for frame in inner)
