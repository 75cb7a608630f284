"""In which state of an MVar could a thread's first operation on it go ahead?

The answer may say more than is possible, and never less.
"""

from __future__ import annotations

from calculus.nodes import Node, Shape
from calculus.processes import MVar
from calculus.terms import PutMVar, ReadMVar, TakeMVar, Var
from chfcheck.chf.full.closures import Closure, Closures, Role, Sort
from chfcheck.chf.full.runs import Change, Runs
from chfcheck.chf.splitting import split

NEVER, WHEN_FULL, WHEN_EMPTY, WHENEVER = 0, 1, 2, 3

_OPERATIONS_AHEAD = 300
_OPERATIONS_TO_SPARE = 3000
"""For the whole search. One long look settles the question for every round of a long loop."""
_NEEDS = {Role.TAKING: WHEN_FULL, Role.PUTTING: WHEN_EMPTY}


class Lookahead:
    def __init__(self, closures: Closures, runs: Runs) -> None:
        self._runs = runs
        unknown = {"unknown": Sort.OPAQUE}
        self._full, _ = closures.capture(MVar(Var("unknown")), Role.FULL, {}, unknown)
        self._empty, _ = closures.capture(MVar(None), Role.EMPTY, {}, {})
        self._first: dict[tuple[Closure, int], int] = {}
        self._to_spare = _OPERATIONS_TO_SPARE
        self._uses: dict[Shape, tuple[int, ...]] = {}

    def first_use(self, thread: Closure, index: int) -> int:
        """For the thread's global name at this position. Passing the name on counts as any use."""
        answer = self._first.get((thread, index))
        return self._follow(thread, index) if answer is None else answer

    def _follow(self, thread: Closure, index: int) -> int:
        """Runs the thread ahead, as if each MVar that it meets were ready, with an opaque value."""
        path: dict[tuple[Closure, int], None] = {}
        furthest = _OPERATIONS_AHEAD + self._to_spare
        while (answer := self._first.get((thread, index))) is None:
            if (thread, index) in path:
                answer = NEVER
                break
            path[thread, index] = None
            if thread.at == index and thread.role in _NEEDS:
                answer = _NEEDS[thread.role]
                break
            change = self._next(thread) if len(path) < furthest else None
            if change is None or _escapes(change, index + 1):
                answer = self._any_use(thread, index)
                break
            _, thread, names = change.cells[0]
            if index + 1 not in names:
                answer = NEVER
                break
            index = names.index(index + 1)
        self._to_spare -= max(0, len(path) - _OPERATIONS_AHEAD)
        self._first.update(dict.fromkeys(path, answer))
        return answer

    def _next(self, thread: Closure) -> Change | None:
        match thread.role:
            case Role.TAKING:
                return self._runs.meeting(thread, self._full, (1 + len(thread.names),))
            case Role.PUTTING:
                return self._runs.meeting(thread, self._empty, ())
            case Role.VISIBLE:
                return self._runs.alone(thread)
        return None

    def _any_use(self, thread: Closure, index: int) -> int:
        """From the text alone: a name that is only ever the MVar of a put can only be put into."""
        name, sort = list(thread.names.items())[index]
        if sort is not Sort.MVAR or thread.root is None:
            return WHENEVER
        uses = NEVER
        for piece in [split(component) for component in (thread.root, *thread.owned.values())]:
            if name in piece.free():
                uses |= self._uses_in(piece)[piece.free().index(name)]
        return uses

    def _uses_in(self, node: Node) -> tuple[int, ...]:
        """For each free name of the node."""
        shape = node.shape()
        if shape not in self._uses:
            uses = dict.fromkeys(node.free(), WHENEVER if isinstance(node, Var) else NEVER)
            parts = list(node.parts())
            if isinstance(node, TakeMVar | ReadMVar | PutMVar) and isinstance(node.mvar, Var):
                uses[parts.pop(0).name] = WHEN_EMPTY if isinstance(node, PutMVar) else WHEN_FULL
            for part in parts:
                for name, use in zip(part.free(), self._uses_in(part), strict=True):
                    if name in uses:
                        uses[name] |= use
            self._uses[shape] = tuple(uses.values())
        return self._uses[shape]


def _escapes(change: Change, name: int) -> bool:
    """Whether the name gets into an MVar, a new thread or the thread's result."""
    return any(
        name in names and (cell != 0 or not closure.is_thread)
        for cell, closure, names in change.cells
    )
