"""What could a thread's first operation on an MVar be?

A read is noted and looked past, and so is a section that commutes with its like. The answer may say
more than is possible, and never less.
"""

from __future__ import annotations

from calculus.processes import Actor
from chfcheck.languages.chf.reductions.full.closures import Closure, Role, Template
from chfcheck.languages.chf.reductions.full.data import UNKNOWN
from chfcheck.languages.chf.reductions.full.runs import Change
from chfcheck.languages.chf.reductions.full.sections import Sections
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.languages.chf.reductions.full.uses import ANY_USE, NEVER, PUTS, READS, TAKES, Uses
from chfcheck.search.limits import poll
from chfcheck.search.tuning import tuning

_Point = tuple[Closure, int]
"""A thread, and the position of a name among its global ones."""

_OPERATIONS = {Role.TAKING: TAKES, Role.PUTTING: PUTS}


class Lookahead:
    def __init__(self, runs: Runs, uses: Uses, sections: Sections, kills: bool) -> None:
        """With `kills`, even an operation that cannot go ahead shows: its thread can be hit."""
        self._runs, self._closures, self._uses, self._kills = runs, runs.closures, uses, kills
        self._sections, self._steps_spent = sections, 0

    def first_use(self, holder: Closure, index: int) -> int:
        """For its global name at this position. Passing the name on counts as any use.

        Of the content of an MVar or a future: what whoever gets it could do with the name.
        """
        if index not in holder.first_uses:
            if not tuning().lookahead:
                holder.first_uses[index] = ANY_USE
            elif isinstance(holder.template.root, Actor):
                self._search((holder, index))
            else:
                holder.first_uses[index] = self.any_use(holder, index)
        return holder.first_uses[index]

    def _search(self, start: _Point) -> None:
        """Runs the thread ahead, as if each MVar that it meets were ready, with an opaque value."""
        began, most = self._runs.steps_taken, self.any_use(*start)
        points = [start]
        earlier: dict[_Point, list[_Point]] = {start: []}
        ends: list[tuple[_Point, int]] = []
        met = {start[0].template: start[0]}
        found, always = NEVER, tuning().lookahead_points
        for count, point in enumerate(points):
            poll()
            # A stack can grow, so that a loop never comes round.
            is_small = point[0].template.size <= 2 * start[0].template.size + 4 * always
            is_cheap = count < always or (is_small and self._can_afford(began))
            going_on = bool(most & ~found) and is_cheap
            use, following = self._following(point, going_on)
            ends.append((point, use))
            found |= use
            for thread, index in following:
                if thread.template not in met and thread.template.size > start[0].template.size:
                    thread, index = self._blurred(thread, index)
                if (later := (self._widened(thread, met), index)) not in earlier:
                    points.append(later)
                earlier.setdefault(later, []).append(point)
        self._steps_spent += self._runs.steps_taken - began
        for (thread, index), use in _spread_back(ends, earlier).items():
            thread.first_uses[index] = use

    def _blurred(self, thread: Closure, index: int) -> _Point:
        """Were thunks of unknown values left to pile up, a loop would never come round."""
        if thread.role not in (Role.TAKING, Role.READING, Role.PUTTING):
            return thread, index
        _, blurred, held = self._runs.blurred(thread).cells[0]
        return (blurred, held.index(index + 1)) if index + 1 in held else (thread, index)

    def _widened(self, thread: Closure, met: dict[Template, Closure]) -> Closure:
        """Where a loop comes round, the data that has changed is taken to be unknown."""
        before = met.setdefault(thread.template, thread)
        if before is not thread:
            pairs = zip(before.data, thread.data, strict=True)
            data = tuple([new if new is old else UNKNOWN for old, new in pairs])
            met[thread.template] = self._closures.closure(thread.role, thread.template, data)
        return met[thread.template]

    def _can_afford(self, began: int) -> bool:
        """Looking ahead may take a fixed number of steps, and twice those of the search itself."""
        spent = self._steps_spent + self._runs.steps_taken - began
        return spent < tuning().lookahead_steps + 2 * (self._runs.steps_taken - spent)

    def _following(self, point: _Point, going_on: bool) -> tuple[int, list[_Point]]:
        """A use, and where the thread could be next if that does not settle the matter."""
        thread, index = point
        if index in thread.first_uses:
            return thread.first_uses[index], []
        if thread.template.identity >= 0 and self._kills:
            # At any point, a throw could send it to a handler.
            return ANY_USE, []
        is_taking = thread.at == index and thread.role is Role.TAKING
        if is_taking and going_on and (section := self._sections.of(thread)):
            after, names = section.after
            return section.use, [(after, names.index(index + 1))] if index + 1 in names else []
        if thread.at == index and thread.role is not Role.READING:
            return _OPERATIONS.get(thread.role, ANY_USE), []
        use = READS if thread.at == index else NEVER
        changes = self._next(thread) if going_on else []
        if not changes or any(_escapes(change, index + 1) for change in changes):
            return use | self.any_use(thread, index), []
        cells = [change.cells[0] for change in changes]
        return use, [(c, held.index(index + 1)) for _, c, held in cells if index + 1 in held]

    def _next(self, thread: Closure) -> list[Change]:
        match thread.role:
            case Role.TAKING | Role.READING:
                return [self._runs.taking_unknown(thread)]
            case Role.PUTTING:
                return [self._runs.meeting(thread, self._closures.empty, ())]
            case Role.VISIBLE | Role.EXPOSED | Role.DONE:
                return [self._runs.alone(thread)]
            case Role.AWAITING:
                return self._runs.guessed(thread)
        return []

    def any_use(self, holder: Closure, index: int) -> int:
        """From the text alone."""
        return ANY_USE if self._kills else self._uses.of(holder.template)[index]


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
