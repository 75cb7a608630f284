"""In which state of an MVar could a thread's first operation on it go ahead?

The answer may say more than is possible, and never less.
"""

from __future__ import annotations

from calculus.machinery.nodes import Node, Shape
from calculus.processes import MVar
from calculus.terms import Expr, Var
from chfcheck.languages.chf.behaviour import behaviour
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.runs import Change, Runs
from chfcheck.languages.chf.reductions.splitting import split
from chfcheck.search.limits import poll
from chfcheck.search.tuning import tuning

NEVER, WHEN_FULL, WHEN_EMPTY, WHENEVER = 0, 1, 2, 3

_Point = tuple[Closure, int]
"""A thread, and the position of a name among its global ones."""

_NEEDS = {Role.TAKING: WHEN_FULL, Role.PUTTING: WHEN_EMPTY}


class Lookahead:
    def __init__(self, closures: Closures, runs: Runs, kills: bool) -> None:
        """With `kills`, even an operation that cannot go ahead shows: its thread can be hit."""
        self._runs, self._kills = runs, kills
        unknown = {"unknown": Sort.OPAQUE}
        self._full, _ = closures.capture(MVar(Var("unknown")), Role.FULL, {}, unknown)
        self._empty, _ = closures.capture(MVar(None), Role.EMPTY, {}, {})
        self._first: dict[_Point, int] = {}
        self._steps_spent = 0
        self._uses: dict[Shape, tuple[int, ...]] = {}

    def first_use(self, thread: Closure, index: int) -> int:
        """For the thread's global name at this position. Passing the name on counts as any use."""
        answer = self._first.get((thread, index))
        return self._search((thread, index)) if answer is None else answer

    def _search(self, start: _Point) -> int:
        """Runs the thread ahead, as if each MVar that it meets were ready, with an opaque value."""
        if not tuning().lookahead:
            return WHENEVER
        began, most = self._runs.steps_taken, self._any_use(*start)
        points = [start]
        earlier: dict[_Point, list[_Point]] = {start: []}
        ends: list[tuple[_Point, int]] = []
        found, always = NEVER, tuning().lookahead_points
        for count, point in enumerate(points):
            poll()
            going_on = found != most and (count < always or self._can_afford(began))
            following = self._following(point, going_on)
            if isinstance(following, int):
                ends.append((point, following))
                found |= following
                continue
            for later in following:
                if later not in earlier:
                    points.append(later)
                earlier.setdefault(later, []).append(point)
        self._steps_spent += self._runs.steps_taken - began
        self._first |= _spread_back(ends, earlier)
        return self._first[start]

    def _can_afford(self, began: int) -> bool:
        """Looking ahead may take a fixed number of steps, and twice those of the search itself."""
        spent = self._steps_spent + self._runs.steps_taken - began
        return spent < tuning().lookahead_steps + 2 * (self._runs.steps_taken - spent)

    def _following(self, point: _Point, going_on: bool) -> list[_Point] | int:
        """Where the thread could be next while it still has the name, or else the answer."""
        thread, index = point
        if point in self._first:
            return self._first[point]
        if thread.identity >= 0 and self._kills:
            # At any point, a throw could send it to a handler.
            return WHENEVER
        if thread.at == index:
            return _NEEDS.get(thread.role, WHENEVER)
        changes = self._next(thread) if going_on else []
        if not changes or any(_escapes(change, index + 1) for change in changes):
            return self._any_use(thread, index)
        after = [change.cells[0] for change in changes]
        return [(then, names.index(index + 1)) for _, then, names in after if index + 1 in names]

    def _next(self, thread: Closure) -> list[Change]:
        match thread.role:
            case Role.TAKING:
                return [self._runs.meeting(thread, self._full, (1 + len(thread.names),))]
            case Role.PUTTING:
                return [self._runs.meeting(thread, self._empty, ())]
            case Role.VISIBLE | Role.EXPOSED:
                return [self._runs.alone(thread)]
            case Role.AWAITING:
                return self._runs.guessed(thread)
        return []

    def _any_use(self, thread: Closure, index: int) -> int:
        """From the text alone: a name that is only ever the MVar of a put can only be put into."""
        name, sort = list(thread.names.items())[index]
        if sort is not Sort.MVAR or thread.root is None or self._kills:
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
            primitive = node.primitive if isinstance(node, Expr) else None
            if primitive and primitive.mvar is not None and isinstance(parts[primitive.mvar], Var):
                when_full, when_empty, _ = behaviour(primitive)
                use = WHEN_FULL * when_full | WHEN_EMPTY * when_empty
                uses[parts.pop(primitive.mvar).name] = use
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


def _spread_back(
    ends: list[tuple[_Point, int]], earlier: dict[_Point, list[_Point]]
) -> dict[_Point, int]:
    """For each point, the uses at all the ends that it leads to."""
    uses = dict.fromkeys(earlier, NEVER)
    while ends:
        point, use = ends.pop()
        if use & ~uses[point]:
            uses[point] |= use
            ends += [(before, use) for before in earlier[point]]
    return uses
