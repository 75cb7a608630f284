"""Stubborn sets: threads whose next steps no sequence of the other threads' steps can affect."""

from __future__ import annotations

import sys
from collections.abc import Container, Iterator

from calculus.processes import MVar
from calculus.terms import MASKED, UNINTERRUPTIBLE
from chfcheck.languages.chf.reductions.full.closures import Closure, Role
from chfcheck.languages.chf.reductions.full.lookahead import Lookahead
from chfcheck.languages.chf.reductions.full.sections import Sections, is_a_name, is_an_integer
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.languages.chf.reductions.full.uses import NEVER, PUTS, READS
from chfcheck.languages.chf.reductions.full.world import MAIN, World
from chfcheck.search.tuning import tuning

_OUTPUT = -1
"""Output, as one more name that threads and contents can hold."""


_Guard = tuple[int, int]
"""A name, and the uses of it that would conflict."""


class StubbornSets:
    def __init__(self, runs: Runs, lookahead: Lookahead, sections: Sections, silent: bool) -> None:
        self._runs, self._first_use, self._silent = runs, lookahead.first_use, silent
        self._section_of, self._uses_in_text = sections.of, lookahead.any_use
        self._reduces = tuning().stubborn_sets
        self.races_to_print = 0
        """How often a set had to grow because two threads can print."""

    def around(self, world: World, seed: int, most: int = sys.maxsize) -> list[int] | None:
        """The enabled threads of the least set that has the seed, or None if more than `most`."""
        enabled = []
        for thread in self.members(world, seed) if self._reduces else world.threads():
            if world.is_enabled(thread, self._runs):
                enabled.append(thread)
                if len(enabled) > most:
                    return None
        return enabled

    def members(self, world: World, seed: int, heeded: Container[int] = ()) -> Iterator[int]:
        """The least set with the seed that is closed under two demands.

        A thread guards what its next step touches. A guarded name brings in whatever could be the
        first to touch it, or could hand it to another thread. If some threads are `heeded`,
        only they make demands.
        """
        cells = world.cells
        threads, guarded = {seed}, set()
        pending = [seed]
        yield seed
        for thread in pending:
            if thread == MAIN != seed and world.latch and world.latch in cells[seed][1]:
                # Main waits for the seed, among others.
                continue
            if heeded and thread not in heeded:
                continue
            guards, awaited = self._touched(world, thread)
            if cells[thread][0].template.identity >= 0:
                guards += [_guard(world, name) for name in self._own_identity(world, thread)]
            while guards:
                if (guard := guards.pop()) in guarded:
                    continue
                guarded.add(guard)
                for rival in self._rivals(world, *guard, threads):
                    if not cells[rival][0].is_thread:
                        guards.append(_guard(world, rival))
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
            elif closure.role is Role.VISIBLE and not self._silent:
                # It would bring in main, and every other thread that can print.
                continue
            best = self.around(world, seed, len(best) - 1) or best
        return best

    def _touched(self, world: World, thread: int) -> tuple[list[_Guard], list[int]]:
        """What the thread's next step could conflict on, and the threads that it depends on.

        A future's value never changes, and nor does the ThreadId of a thread that has ended.
        """
        closure, names = world.cells[thread]
        role = closure.role
        if role is Role.VISIBLE:
            return [] if self._silent else [(_OUTPUT, ~NEVER)], []
        if role is Role.ASKING:
            asked = world.asking(thread, self._runs)[2]
            touched = [_guard(world, x) for x in asked if _can_change(world.cells[x][0])]
        elif closure.at < 0:
            return [], []
        elif closure.needs is Role.DONE:
            return [], [names[closure.at]]
        elif (name := names[closure.at]) == world.latch != 0:
            return [(name, ~NEVER)] if thread == MAIN else [], []
        elif role is Role.TAKING and (use := self._commuting(world, thread, name)):
            return [(name, ~use)], []
        else:
            touched, asked = [_guard(world, name, role)], []
        if thread == MAIN and not self._silent and self._is_last_step(world):
            touched.append((_OUTPUT, ~NEVER))
        return touched, asked

    def _commuting(self, world: World, thread: int, mvar: int) -> int:
        """The use of the section that the thread starts, if it and its like cannot get stuck."""
        content, names = world.cells[mvar]
        # Looking at a section costs a run, which is wasted on a thread that has the MVar alone.
        if content.role is not Role.FULL or not self._is_contended(world, thread, mvar):
            return NEVER
        if not (section := self._section_of(world.cells[thread][0])):
            return NEVER
        if section.adds and not is_an_integer(content, self._runs.closures.constants):
            return NEVER
        if section.appends:
            if not is_a_name(content) or world.cells[names[0]][0].role is not Role.EMPTY:
                return NEVER
            if self._rivals(world, names[0], PUTS, [mvar]):
                return NEVER
        return section.use

    def _is_contended(self, world: World, thread: int, mvar: int) -> bool:
        cells = world.cells
        return any(
            x != thread and self._uses_in_text(cells[x][0], cells[x][1].index(mvar))
            for x in world.holders[mvar]
        )

    def _own_identity(self, world: World, thread: int) -> list[int]:
        """A throw conflicts with every step of its target, unless it must wait for that."""
        closure, names = world.cells[thread]
        identity, level = closure.template.identity, closure.template.level
        if level == UNINTERRUPTIBLE:
            return []
        is_going_on = closure.role is not Role.ASKING and world.is_enabled(thread, self._runs)
        return [] if level == MASKED and is_going_on else [names[identity]]

    def _is_last_step(self, world: World) -> bool:
        if not world.is_enabled(MAIN, self._runs):
            return False
        return world.next_change(MAIN, self._runs)[0].thread.role is Role.FINAL

    def _rivals(self, world: World, name: int, uses: int, but: Container[int]) -> list[int]:
        """The threads that could be first to use the name so, and the cells that could give it."""
        cells, first_use = world.cells, self._first_use
        if name == _OUTPUT:
            printers = [x for x, (closure, _) in enumerate(cells) if closure.prints and x != MAIN]
            self.races_to_print += bool(printers)
            return [MAIN, *printers]
        return [
            holder
            for holder in world.holders[name]
            if holder not in but
            and first_use(cells[holder][0], cells[holder][1].index(name)) & uses
        ]


def _guard(world: World, name: int, operation: Role = Role.TAKING) -> _Guard:
    """Whoever would change the cell has to be able to go ahead in the state that it has."""
    if world.cells[name][0].role is Role.EMPTY:
        return name, PUTS
    return name, ~(PUTS | READS) if operation in (Role.READING, Role.PUTTING) else ~PUTS


def _can_change(cell: Closure) -> bool:
    return cell.role is Role.FULL or (cell.role is Role.EMPTY and type(cell.template.root) is MVar)
