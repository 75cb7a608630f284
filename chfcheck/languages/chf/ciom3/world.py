"""The threads of CIOM3, run in place. A thread that is blocked sleeps until it has cause to try."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any, cast

from chfcheck.languages.chf.runner import State
from chfcheck.search.protocol import How
from machine.ciom3.exceptions import is_aborted, unwind
from machine.ciom3.io import final
from machine.ciom3.state import Cell, Step, Thread
from machine.ciom3.stepping import advance, take_step
from translations.loading import Codes, Loader
from translations.readback import ReadBack

Trail = list[tuple[int, str, int | None]]
"""The events of a run: each with its thread's number, its rule, and any thread that it hits."""


Watcher = Callable[[Step, object, bool], None]
"""Is told of each attempt at an event: what it did, its rule, and whether that applied."""


class World:
    def __init__(self, start: State, codes: Codes, keeps_trail: bool = False) -> None:
        loader = Loader(start.store(), codes)
        self.threads = {loader.plain(name): name for name in start.threads()}
        """Those that have not ended, with their names, in the order of creation."""
        loader.load_everything()
        self.main = next((thread for thread in self.threads if thread.is_main), None)
        self.ready = deque(self.threads)
        """Threads are added as they start or wake. A scheduler takes them out."""
        self.steps, self._has_moved = 0, False
        self.trail: Trail = []
        self.watcher: Watcher | None = self._extend_trail if keeps_trail else None
        self._numbers = {thread: n for n, thread in enumerate(self.threads)} if keeps_trail else {}
        self._supply = loader.supply
        self._given = {item: x for item, x in loader.names.items() if not isinstance(item, Cell)}
        self._sleeping: set[Thread] = set()
        self._sleepers: dict[object, dict[Thread, None]] = {}
        self.awaited_thunks: list[Cell] = []
        """(update) is too busy to wake anyone, so these are looked at after each turn."""

    @property
    def is_successful(self) -> bool:
        return self.main is not None and self.main.rule is final

    @property
    def is_over(self) -> bool:
        """Whether main has succeeded, or an exception has ended it."""
        rule = self.main and self.main.rule
        return rule is final or (rule is unwind and is_aborted(cast(Thread, self.main)))

    def run(self, thread: Thread, fuel: int, one_event: bool) -> tuple[How, str]:
        """Until the thread blocks, prints, forks, throws or ends. Also returns what it prints."""
        s, sleepers, watcher, left = Step(thread), self._sleepers, self.watcher, fuel
        how: How = "expired"
        while left > 0 and (left := left - advance(thread, left)):
            rule = thread.rule
            applies = take_step(s)
            if watcher:
                watcher(s, rule, applies)
            if not applies:
                self._sleep(thread, s.read)
                how = "blocked"
                break
            left -= 1
            for m, _ in s.written:
                if m in sleepers:
                    self._wake(m)
            if one_event or s.output or s.spawned or s.hit or not thread.rule:
                self._take_stock(s)
                how = "synchronised"
                break
            s.read.clear()
            s.written.clear()
        self.steps += fuel - left
        self._has_moved |= left < fuel
        return how, s.output

    def end_turn(self, thread: Thread) -> None:
        """Wakes those that may be waiting for what a thread has done between its events."""
        if self._has_moved and thread in self._sleepers:
            self._wake(thread)
        self._has_moved = False
        if thunks := self.awaited_thunks:
            self.awaited_thunks = []
            for p in thunks:
                if p.value is None and p.code is None:
                    self.awaited_thunks.append(p)
                else:
                    self._wake(p)

    def _take_stock(self, event: Step) -> None:
        if child := event.spawned:
            self.threads[child] = self._supply.fresh(child.hint)
            self.ready.append(child)
        if target := event.hit:
            self._wake(target)
            self._rouse(target)
        for thread in (event.thread, event.hit):
            if thread and not thread.rule:
                del self.threads[thread]
                self._wake(thread.future)

    def _sleep(self, thread: Thread, awaited: list[Any]) -> None:
        self._sleeping.add(thread)
        for item in awaited:
            if item in self._sleepers:
                self._sleepers[item][thread] = None
            else:
                self._sleepers[item] = {thread: None}
                if type(item) is Cell and item.env is None:
                    self.awaited_thunks.append(item)

    def _wake(self, item: object) -> None:
        for thread in self._sleepers.pop(item, ()):
            self._rouse(thread)

    def _rouse(self, thread: Thread) -> None:
        if thread in self._sleeping:
            self._sleeping.remove(thread)
            self.ready.append(thread)

    def _extend_trail(self, event: Step, rule: Any, applies: bool) -> None:
        numbers = self._numbers
        if event.spawned:
            numbers[event.spawned] = len(numbers)
        if applies:
            hit = numbers[event.hit] if event.hit else None
            self.trail.append((numbers[event.thread], rule.__name__, hit))

    def reader(self, lasts: bool = True) -> ReadBack:
        reader = ReadBack(self._supply if lasts else self._supply.copy())
        reader.names |= self._given.items()
        return reader

    def state(self, reader: ReadBack | None = None) -> State:
        """The read-back. One `reader` gives a cell the same name each time."""
        reader = reader or self.reader(lasts=False)
        reader.names |= {thread.future: name for thread, name in self.threads.items()}
        return State(reader.state(self.threads), reader.supply.copy())
