"""A state of the `full` search while it is being worked on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from chfcheck.languages.chf.reductions.full.closures import Closure, Role
from chfcheck.languages.chf.reductions.full.runs import Change, Question, Reply
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.search.tuning import tuning

MAIN = 0

Cell = tuple[Closure, tuple[int, ...]]

_ALWAYS_ENABLED = (Role.FRESH, Role.BUSY, Role.EXPOSED, Role.VISIBLE, Role.FOLDING)


class Misused(Exception):
    """A thread has done more with a latch than was assumed."""

    def __init__(self, latch: Closure) -> None:
        self.latch = latch


class Owed(NamedTuple):
    """Events that a thread of the plain rules has to go through."""

    thread: int
    events: int
    hit: int | None = None
    can_wait: bool = False


@dataclass(slots=True)
class MoveLog:
    """Which threads of the plain rules each cell stands for, and what they have been made to do."""

    threads: dict[int, list[int]]
    created: int
    moves: list[Owed] = field(default_factory=list)

    def copy(self) -> MoveLog:
        return MoveLog({name: list(group) for name, group in self.threads.items()}, self.created)


class World:
    """Cells by global name. The main thread is cell 0."""

    __slots__ = ("cells", "copies", "holders", "latch", "log")

    def __init__(
        self,
        cells: list[Cell],
        copies: dict[int, int],
        latch: int = 0,
        holders: list[tuple[int, ...]] | None = None,
        log: MoveLog | None = None,
    ) -> None:
        self.cells = cells
        self.copies = copies
        """For a thread whose future nobody holds, how many more there are just like it."""
        self.latch = latch
        """The name of the latch that main waits for, or 0."""
        self.holders = _holders(cells) if holders is None else holders
        """For each name, the cells that mention it."""
        self.log = log

    def copy(self) -> World:
        log = self.log and self.log.copy()
        return World(self.cells.copy(), self.copies.copy(), self.latch, self.holders.copy(), log)

    def threads(self) -> list[int]:
        return [name for name, (closure, _) in enumerate(self.cells) if closure.is_thread]

    def count(self, thread: int) -> int:
        return 1 + self.copies.get(thread, 0)

    def is_enabled(self, thread: int, runs: Runs) -> bool:
        closure, names = self.cells[thread]
        if closure.role is Role.ASKING:
            return self.asking(thread, runs)[0] is not None
        if closure.at < 0:
            return closure.role in _ALWAYS_ENABLED
        role = self.cells[names[closure.at]][0].role
        return role is closure.needs or (role is Role.LATCH and thread != MAIN)

    def next_change(self, thread: int, runs: Runs) -> tuple[Change, list[int]]:
        """What an enabled thread does next, and what the change's numbers stand for here."""
        closure, held = self.cells[thread]
        names = [thread, *held]
        if closure.role is Role.ASKING:
            change, names, _ = self.asking(thread, runs)
            assert change is not None
            return change, names
        if closure.at < 0:
            return runs.alone(closure, self._prints_alone(thread)), names
        cell, inside = self.cells[held[closure.at]]
        if cell.role is Role.LATCH:
            cell = runs.closures.empty
        if inside:
            names += [name for name in inside if name not in held]
            inside = tuple([names.index(name, 1) for name in inside])
        return runs.meeting(closure, cell, inside), names

    def asking(self, thread: int, runs: Runs) -> tuple[Change | None, list[int], list[int]]:
        """As `next_change`, for a thread that may have none, and with the names asked for."""
        closure, held = self.cells[thread]
        names, asked = [thread, *held], []

        def ask(question: Question) -> Reply:
            number, inside = question
            asked.append(names[number])
            cell, used = self.cells[names[number]]
            if cell.role is Role.LATCH:
                raise Misused(cell)
            if cell.is_thread and not inside:
                return None
            names.extend([name for name in used if name not in names[1:]])
            return cell, tuple([names.index(name, 1) for name in used])

        return runs.asking(closure, ask), names, asked

    def _prints_alone(self, thread: int) -> bool:
        """Whether the thread is about to print, and no other can print or end the run meanwhile."""
        if thread != MAIN or self.cells[MAIN][0].role is not Role.VISIBLE:
            return False
        return tuning().batched_output and not any(closure.prints for closure, _ in self.cells[1:])

    def apply(self, change: Change, names: list[int]) -> list[int]:
        """Returns the threads that may have been given a step by this, the likeliest last."""
        cells, holders, log = self.cells, self.holders, self.log
        thread = names[0]
        stirred = []
        if thread in self.copies:
            stirred.append(thread)
            thread = self._single_out(thread)
        names = [thread, *names[1:], *range(len(cells), len(cells) + change.made)]
        if change.made:
            cells += [(change.thread, ())] * change.made
            holders += [()] * change.made
        stirred.append(thread)
        for number, closure, used in change.cells:
            self.put(name := names[number], (closure, tuple([names[x] for x in used])))
            if not closure.is_thread and closure.role is not Role.LATCH:
                stirred += holders[name]
            elif closure.role is Role.FOLDING:
                stirred.append(name)
        if self.latch and cells[self.latch][0].role is not Role.LATCH:
            self.latch = 0
        spawned = [names[x] for x in change.spawned]
        hit = None if change.hit is None else names[change.hit]
        stirred += [] if hit is None else [hit]
        if log and change.events:
            target = None if hit is None else log.threads[hit][0]
            log.moves.append(Owed(log.threads[thread][0], change.events, target, change.can_wait))
            log.threads |= {x: [log.created + i] for i, x in enumerate(spawned)}
            log.created += len(spawned)
        return stirred + spawned

    def put(self, name: int, cell: Cell) -> None:
        before, self.cells[name] = self.cells[name][1], cell
        if before != cell[1]:
            self._reindex(name, before, cell[1])

    def _single_out(self, group: int) -> int:
        """A name for one of several identical threads."""
        if (left := self.copies.pop(group) - 1) > 0:
            self.copies[group] = left
        name = len(self.cells)
        self.cells.append(self.cells[group])
        self.holders.append(())
        self._reindex(name, (), self.cells[name][1])
        if self.log:
            self.log.threads[name] = [self.log.threads[group].pop(0)]
        return name

    def _reindex(self, holder: int, before: tuple[int, ...], after: tuple[int, ...]) -> None:
        holders, old, new = self.holders, set(before), set(after)
        for name in old - new:
            index = holders[name].index(holder)
            holders[name] = holders[name][:index] + holders[name][index + 1 :]
        for name in new - old:
            holders[name] += (holder,)


def _holders(cells: list[Cell]) -> list[tuple[int, ...]]:
    holders: list[list[int]] = [[] for _ in cells]
    for holder, (_, names) in enumerate(cells):
        for name in names:
            holders[name].append(holder)
    return [tuple(group) for group in holders]
