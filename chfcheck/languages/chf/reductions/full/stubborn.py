"""Stubborn sets: threads whose next steps no sequence of the other threads' steps can affect."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from calculus.processes import MVar
from calculus.terms import MASKED, UNINTERRUPTIBLE
from chfcheck.languages.chf.reductions.full.closures import Closure, Role
from chfcheck.languages.chf.reductions.full.lookahead import WHEN_EMPTY, WHEN_FULL, Lookahead
from chfcheck.languages.chf.reductions.full.runs import Runs
from chfcheck.languages.chf.reductions.full.world import MAIN, World
from chfcheck.search.tuning import tuning

_OUTPUT = -1
"""Output, as one more name that threads and contents can hold."""


class StubbornSets:
    def __init__(self, runs: Runs, lookahead: Lookahead, silent: bool) -> None:
        self._runs, self._first_use, self._silent = runs, lookahead.first_use, silent
        self._reduces = tuning().stubborn_sets

    def around(self, world: World, seed: int, most: int = sys.maxsize) -> list[int] | None:
        """The enabled threads of the least set that has the seed, or None if more than `most`."""
        enabled = []
        for thread in self._members(world, seed) if self._reduces else world.threads():
            if world.is_enabled(thread, self._runs):
                enabled.append(thread)
                if len(enabled) > most:
                    return None
        return enabled

    def _members(self, world: World, seed: int) -> Iterator[int]:
        """The least set with the seed that is closed under two demands.

        A thread guards what its next step touches. A guarded name brings in whatever could be the
        first to touch it, or could hand it to another thread.
        """
        cells = world.cells
        threads, guarded = {seed}, set()
        pending = [seed]
        yield seed
        for thread in pending:
            names, awaited = self._touched(world, thread)
            names += self._own_identity(world, thread)
            while names:
                name = names.pop()
                if name in guarded:
                    continue
                guarded.add(name)
                for rival in self._rivals(world, name):
                    if not cells[rival][0].is_thread:
                        names.append(rival)
                    elif rival not in threads:
                        threads.add(rival)
                        pending.append(rival)
                        yield rival
            for other in awaited:
                if cells[other][0].is_thread and other not in threads:
                    threads.add(other)
                    pending.append(other)
                    yield other

    def smallest(self, world: World, candidates: list[int]) -> list[int]:
        """The smallest set within a set whose enabled threads are the candidates."""
        best, tried = candidates, set()
        for seed in candidates:
            if len(best) == 1:
                break
            closure, names = world.cells[seed]
            # Enabled threads at one MVar bring each other in, so they give the same set.
            if closure.role in (Role.TAKING, Role.PUTTING):
                if names[closure.at] in tried:
                    continue
                tried.add(names[closure.at])
            best = self.around(world, seed, len(best) - 1) or best
        return best

    def _touched(self, world: World, thread: int) -> tuple[list[int], list[int]]:
        """What the thread's next step could conflict on, and the threads that it depends on.

        A future's value never changes, and nor does the ThreadId of a thread that has ended.
        """
        closure, names = world.cells[thread]
        if closure.role is Role.VISIBLE:
            return [] if self._silent else [_OUTPUT], []
        if closure.role is Role.AWAITING:
            return [], [names[closure.at]]
        if closure.role is Role.ASKING:
            asked = world.asking(thread, self._runs)[2]
            touched = [name for name in asked if _can_change(world.cells[name][0])]
        elif closure.at >= 0:
            touched, asked = [names[closure.at]], []
        else:
            return [], []
        if thread == MAIN and not self._silent and self._is_last_step(world):
            touched.append(_OUTPUT)
        return touched, asked

    def _own_identity(self, world: World, thread: int) -> list[int]:
        """A throw conflicts with every step of its target, unless it must wait for that."""
        closure, names = world.cells[thread]
        if closure.identity < 0 or closure.level == UNINTERRUPTIBLE:
            return []
        is_going_on = closure.role is not Role.ASKING and world.is_enabled(thread, self._runs)
        return [] if closure.level == MASKED and is_going_on else [names[closure.identity]]

    def _is_last_step(self, world: World) -> bool:
        if not world.is_enabled(MAIN, self._runs):
            return False
        return world.next_change(MAIN, self._runs)[0].thread.role is Role.FINAL

    def _rivals(self, world: World, name: int) -> Iterator[int]:
        """The threads that could be first to use the name, and the MVars and futures holding it."""
        cells, first_use = world.cells, self._first_use
        if name == _OUTPUT:
            yield MAIN
            yield from (x for x, (closure, _) in enumerate(cells) if closure.prints)
            return
        state = WHEN_EMPTY if cells[name][0].role is Role.EMPTY else WHEN_FULL
        for holder in world.holders[name]:
            closure, names = cells[holder]
            if not closure.is_thread or first_use(closure, names.index(name)) & state:
                yield holder


def _can_change(cell: Closure) -> bool:
    return cell.role is Role.FULL or (cell.role is Role.EMPTY and type(cell.root) is MVar)
