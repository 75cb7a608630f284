"""Searching for a state in which threads wait for each other, or in which no thread can step.

Both last for good, so stubborn sets keep them as long as no thread is ignored. What is done only
for main's sake is left out: slicing, latches, and giving up on threads that cannot go on.
"""

from __future__ import annotations

from dataclasses import replace

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.store import Rulebook
from chfcheck.languages.chf.history import ChfHistory
from chfcheck.languages.chf.reductions.full.closures import Closure, Role
from chfcheck.languages.chf.reductions.full.space import FullSpace
from chfcheck.languages.chf.reductions.full.symmetry import key_of, world_of
from chfcheck.languages.chf.reductions.full.uses import PUTS
from chfcheck.languages.chf.reductions.full.world import MAIN, World
from chfcheck.languages.chf.runner import State
from chfcheck.search.explorer import explore
from chfcheck.search.graph import Path
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Deadlock, ReplayError
from chfcheck.search.tuning import tuned, tuning

_IN_DOUBT = "what it can tell of threads that wait"
_NOT_WAITING = (Role.DEAD, Role.STUCK, Role.FINAL)
_MOST_STEPS_TO_A_WAIT = 1_000_000


def find_deadlock(history: ChfHistory, limits: Limits, effort: float) -> Deadlock | None:
    """From the history's start. Raises LimitExceeded unless there is one, or can be none."""
    record = replace(tuning(), slicing=False, latches=False, endless_main=False)
    with tuned(replace(record, folded_continuations=False, dead_waiters=False)):
        space = _DeadlockSpace(history.rules, history.state())

        def stop_early(states: int) -> None:
            if space.has_found or space.effort > effort:
                raise LimitExceeded("effort")

        found = explore(space, limits, stop_early)
        if not found.graph.successes:
            if found.limit or space.has_doubts:
                raise LimitExceeded(found.limit or _IN_DOUBT)
            return None
        path = found.graph.path_to(found.graph.successes[0])
        for step in space.replay(path):
            history.follow(step)
        threads = [history.born[number] for number in space.deadlocked_after(path)]
    for thread in threads:
        if history.advance(thread, _MOST_STEPS_TO_A_WAIT, chooses=False) != "blocked":
            raise ReplayError(f"on the plain rules, {thread} is in no deadlock")
    return Deadlock(history.steps, [history.obstacle(thread) for thread in threads])


class _DeadlockSpace(FullSpace):
    """Its successful states are the deadlocks."""

    def __init__(self, rules: Rulebook, start: State) -> None:
        super().__init__(rules, start, silent=True, heard="none")
        self.has_found = self.has_doubts = False

    def is_successful(self, state: bytes) -> bool:
        is_over = state in (self._success, self._failure)
        is_deadlock = not is_over and bool(self._deadlocked(world_of(state, self._closures)))
        self.has_found |= is_deadlock
        return is_deadlock

    def deadlocked_after(self, path: Path[bytes]) -> list[int]:
        """The numbers of the threads, in the order of their creation."""
        *_, log = self._logs_along(path, len(self._start.threads()))
        world = world_of(path[-1][1] if path else self.start(), self._closures)
        return sorted([number for x in self._deadlocked(world) for number in log.threads[x]])

    def _deadlocked(self, world: World) -> list[int]:
        cells, threads = world.cells, world.threads()
        enabled = {x for x in threads if world.is_enabled(x, self._runs)}
        waiting = {x for x in threads if x not in enabled and cells[x][0].role not in _NOT_WAITING}
        # A main that fails ends the program, and so leaves nobody waiting.
        is_quiet = not enabled and cells[MAIN][0].role is not Role.DEAD
        if is_quiet and all(cells[x][0] is not self._closures.looping for x in threads):
            if all(cells[x][0].role is not Role.STUCK for x in threads):
                return sorted(waiting)
            self.has_doubts = True
        awaited = {x: {*self._sets.members(world, x, waiting)} - {x} for x in waiting}
        cyclic = [x for x in waiting if self._is_in_a_cycle(world, x, awaited)]
        if any(awaited[x].isdisjoint(enabled) for x in cyclic):
            return sorted([x for x in waiting if awaited[x].isdisjoint(enabled)])
        # A thread that can go on might end the waiting, and might not.
        self.has_doubts |= bool(cyclic)
        return []

    def _is_in_a_cycle(self, world: World, x: int, awaited: dict[int, set[int]]) -> bool:
        if not awaited[x]:
            return self._waits_for_itself(world.cells[x][0])
        # Threads that wait for the very same thing are a queue.
        return any(
            x in awaited.get(y, ()) and self._needs(world, x) != self._needs(world, y)
            for y in awaited[x]
        )

    def _waits_for_itself(self, thread: Closure) -> bool:
        """Whether it would give back what it waits to take, as it does a lock."""
        if thread.role is not Role.TAKING:
            return False
        _, after, held = self._runs.taking_unknown(thread).cells[0]
        lock = thread.at + 1
        return lock in held and bool(self._lookahead.first_use(after, held.index(lock)) & PUTS)

    def _needs(self, world: World, thread: int) -> set[int]:
        closure, names = world.cells[thread]
        if closure.role is Role.ASKING:
            return {*world.asking(thread, self._runs)[2]}
        return {names[closure.at]}

    def _chosen(self, world: World, needed: list[int]) -> list[int]:
        """A thread that computes on its own is put off, since it may do so for ever."""
        others = [x for x in needed if world.cells[x][0].role is not Role.BUSY or world.cells[x][1]]
        return super()._chosen(world, others or needed)

    def _successors(self, state: bytes) -> list[tuple[str, bytes]]:
        if state in (self._success, self._failure):
            return []
        world = world_of(state, self._closures)
        if self._is_ending(world):
            # The others may yet deadlock while main lingers.
            others = [x for x in self._needed_by_main(world) if x != MAIN]
            return [self._follow(world.copy(), thread)[:2] for thread in others]
        return super()._successors(state)

    def _needed_by_main(self, world: World) -> list[int]:
        return [x for x in world.threads() if world.is_enabled(x, self._runs)]

    def _may_force_main(self, world: World) -> bool:
        return not self._is_ending(world)

    def _is_ending(self, world: World) -> bool:
        """Whether main's next move ends the program."""
        if not world.is_enabled(MAIN, self._runs):
            return False
        return world.next_change(MAIN, self._runs)[0].thread is self._closures.final

    def _key(self, world: World) -> bytes:
        return key_of(world)
