"""The threads of CIOM3, run in place. A thread that is blocked sleeps until it has cause to try."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

from chfcheck.languages.chf.runner import State
from machine.ciom3.exceptions import is_aborted, unwind
from machine.ciom3.io import final
from machine.ciom3.state import Cell, Step, Thread
from machine.ciom3.stepping import take_step
from translations.loading import Codes, Loader
from translations.readback import ReadBack

Trail = list[tuple[int, str, int | None]]
"""The events of a run: each with its thread's number, its rule, and any thread that it hits."""


class Turn(NamedTuple):
    steps: int
    rule: object
    """The one that the thread came to after its steps on its own."""
    attempt: Step | None
    """At that rule, unless the fuel ran out first."""
    event: Step | None
    """The same, if the rule applied."""
    goes_on: bool
    stirred: list[Thread]
    """The threads that the turn has started, or may have woken."""


class World:
    def __init__(self, start: State, codes: Codes, keeps_trail: bool = False) -> None:
        loader = Loader(start.store(), codes)
        self.threads = {loader.plain(name): name for name in start.threads()}
        """Those that have not ended, with their names, in the order of creation."""
        loader.load_everything()
        self.main = next((thread for thread in self.threads if thread.is_main), None)
        self.trail: Trail = []
        self._numbers = {t: n for n, t in enumerate(self.threads)} if keeps_trail else None
        self._supply = loader.supply
        self._given = {item: x for item, x in loader.names.items() if not isinstance(item, Cell)}
        self._sleeping: dict[Thread, list[object]] = {}
        self._watchers: dict[object, dict[Thread, None]] = {}
        self._thunks: dict[Cell, None] = {}
        """Those under evaluation that someone waits for. (update) is too busy to say when."""

    @property
    def is_successful(self) -> bool:
        return self.main is not None and self.main.rule is final

    @property
    def is_over(self) -> bool:
        """Whether main has succeeded, or an exception has ended it."""
        rule = self.main and self.main.rule
        return rule is final or (rule is unwind and is_aborted(cast(Thread, self.main)))

    @property
    def awaits_a_thunk(self) -> bool:
        return bool(self._thunks)

    def end_turn(self, thread: Thread, steps: int, fuel: int) -> Turn:
        """After `advance`: takes the event that the thread has come to, if it can."""
        rule, stirred = thread.rule, list[Thread]()
        attempt, applies = Step(thread) if steps < fuel else None, False
        if attempt and (applies := take_step(attempt)):
            steps += 1
            self._stir(attempt, stirred)
            if (numbers := self._numbers) is not None:
                if attempt.spawned:
                    numbers[attempt.spawned] = len(numbers)
                hit = numbers[attempt.hit] if attempt.hit else None
                self.trail.append((numbers[thread], rule.__name__, hit))
        elif attempt:
            self._sleep(thread, attempt.read)
        if self._watchers:
            if steps:
                self._wake(thread, stirred)
            for p in [p for p in self._thunks if p.value is not None or p.code is not None]:
                self._wake(p, stirred)
        goes_on = not attempt or (applies and thread.rule is not None)
        return Turn(steps, rule, attempt, attempt if applies else None, goes_on, stirred)

    def _stir(self, event: Step, stirred: list[Thread]) -> None:
        for m, _ in event.written:
            self._wake(m, stirred)
        if child := event.spawned:
            self.threads[child] = self._supply.fresh(child.hint)
            stirred.append(child)
        for thread in (event.thread, event.hit):
            if thread and not thread.rule:
                del self.threads[thread]
                self._wake(thread.future, stirred)
        if target := event.hit:
            self._wake(target, stirred)
            if self._rouse(target) and target.rule:
                stirred.append(target)

    def _sleep(self, thread: Thread, awaited: list[Any]) -> None:
        self._sleeping[thread] = awaited
        for item in awaited:
            self._watchers.setdefault(item, {})[thread] = None
            if type(item) is Cell and item.env is None:
                self._thunks[item] = None

    def _wake(self, item: object, stirred: list[Thread]) -> None:
        if watchers := self._watchers.get(item):
            stirred += [thread for thread in list(watchers) if self._rouse(thread) and thread.rule]

    def _rouse(self, thread: Thread) -> bool:
        awaited = self._sleeping.pop(thread, None)
        for item in set(awaited or ()):
            del self._watchers[item][thread]
            if not self._watchers[item]:
                del self._watchers[item]
                self._thunks.pop(item, None)  # type: ignore[call-overload]
        return awaited is not None

    def reader(self) -> ReadBack:
        reader = ReadBack(self._supply)
        reader.names |= self._given.items()
        return reader

    def state(self, reader: ReadBack | None = None) -> State:
        """The read-back. One `reader` gives a cell the same name each time."""
        reader = reader or self.reader()
        reader.names |= {thread.future: name for thread, name in self.threads.items()}
        return State(reader.state(self.threads), self._supply.copy())
