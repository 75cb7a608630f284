"""Main's waiting for its workers, as a count.

Where main takes from some MVars and ignores what it gets, and each of the other threads that hold
one is to put into it and end, the order of all that cannot show. The MVars are merged into one
*latch*, which counts the puts down. Workers that differed only in their MVar are then identical.

That those threads do nothing else with the name is assumed, and checked at each of their moves.
"""

from __future__ import annotations

from typing import NamedTuple

from calculus.terms import Lit
from chfcheck.languages.chf.reductions.full.closures import Closure, Role, Template
from chfcheck.languages.chf.reductions.full.runs import Change
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.languages.chf.reductions.full.world import MAIN, Cell, Misused, Owed, World
from chfcheck.search.tuning import tuning


class _Join(NamedTuple):
    mvars: list[int]
    last: Cell
    """Main, before its last take."""
    events: int
    """Main's, up to there."""


class Latches:
    def __init__(self, runs: Runs, kills: bool) -> None:
        self._runs, self._closures = runs, runs.closures
        self._is_on = tuning().latches and not kills
        self._sites: dict[Template, Template] = {}
        """From main where it starts to wait, to the template of the latches that are made there."""
        self._misused: set[Template] = set()

    def give_up(self, latch: Closure) -> None:
        self._misused.add(latch.template)

    def close(self, world: World) -> bool:
        """Makes a latch, if main is about to wait for one."""
        main = world.cells[MAIN][0]
        if main.role is not Role.TAKING or world.latch or not self._is_on:
            return False
        site = self._sites.get(main.template) or self._sites.setdefault(main.template, Template())
        if site in self._misused or not (join := self._join(world)):
            return False
        latch = world.latch = join.last[1][join.last[0].at]
        workers = [x for mvar in join.mvars for x in world.holders[mvar] if x != MAIN]
        for worker in workers:
            closure, names = world.cells[worker]
            world.put(worker, (closure, tuple([latch if x in join.mvars else x for x in names])))
        for mvar in join.mvars:
            world.put(mvar, (self._closures.empty, ()))
        world.put(MAIN, join.last)
        world.put(latch, (self._counting(site, sum(map(world.count, workers))), ()))
        if world.log:
            world.log.moves.append(Owed(world.log.threads[MAIN][0], join.events, can_wait=True))
        return True

    def _counting(self, site: Template, puts: int) -> Closure:
        return self._closures.closure(Role.LATCH, site, (self._closures.data.made(Lit(puts), ()),))

    def _join(self, world: World) -> _Join | None:
        """The longest series of takes that uses up all that will be put into its MVars."""
        left: dict[int, int] = {}
        workers: set[int] = set()
        cell, events, owed, found = world.cells[MAIN], 0, 0, None
        while cell[0].role is Role.TAKING:
            closure, names = cell
            mvar, change = names[closure.at], self._runs.taking_unknown(closure)
            if not _only_takes(change, len(names)):
                break
            if mvar not in left:
                left[mvar] = _puts_to_come(world, mvar, workers)
                owed += left[mvar]
            if left[mvar] <= 0:
                break
            left[mvar], owed = left[mvar] - 1, owed - 1
            if events and workers and not owed:
                found = len(left), cell, events
            if len(change.cells) > 2 or change.output or 0 in change.cells[0][2]:
                break
            cell = change.thread, tuple([names[x - 1] for x in change.cells[0][2]])
            events += change.events
        return found and _Join(list(left)[: found[0]], *found[1:])

    def checked(self, world: World, change: Change, names: list[int]) -> Change:
        """Of the next change of a thread other than main. Raises Misused."""
        if world.latch not in names:
            return change
        number, latch = names.index(world.latch), world.cells[world.latch][0]
        (_, after, held), *others = change.cells
        before = world.cells[names[0]][0]
        if before.at + 1 != number:
            is_passed_on = any(number in used for _, _, used in others)
            if is_passed_on or (number in held and not _may_only_put(after, held.index(number))):
                raise Misused(latch)
            return change
        has_ended = not after.is_thread or after.role is Role.DEAD
        if not has_ended or change.output or len(others) > 1:
            raise Misused(latch)
        puts = latch.data[0].term
        assert isinstance(puts, Lit)
        if puts.value == 1:
            content = self._closures.unit
        else:
            content = self._counting(latch.template, int(puts.value) - 1)
        cells = [(0, self._closures.dead, ()), (number, content, ())]
        return Change(cells, 0, [], change.events, "", can_wait=True)


def _only_takes(change: Change, names: int) -> bool:
    """Whether what is taken is dropped."""
    return all(names + 1 not in used for _, _, used in change.cells)


def _puts_to_come(world: World, mvar: int, workers: set[int]) -> int:
    """With the one that it holds. Less than 1 if a holder is unfit, or is among the `workers`."""
    puts = int(world.cells[mvar][0].role is Role.FULL)
    for holder in world.holders[mvar]:
        closure, names = world.cells[holder]
        if holder != MAIN:
            if world.holders[holder] or holder in workers:
                return 0
            if not _may_only_put(closure, names.index(mvar)):
                return 0
            workers.add(holder)
            puts += world.count(holder)
    return puts


def _may_only_put(holder: Closure, index: int) -> bool:
    """As far as its next step shows."""
    return holder.is_thread and (holder.at != index or holder.role is Role.PUTTING)
