"""Telling from one run that every schedule prints the same, with vector clocks.

It does if the takes of each MVar are ordered by fork and by other MVars, and likewise its puts,
and the outputs. Then the threads form a Kahn network, which is deterministic.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from chfcheck.search.tuning import tuning
from machine.ciom3.exceptions import throwTo
from machine.ciom3.io import putMVar, readMVar, takeMVar
from machine.ciom3.state import MVar, Step, Thread

Clock = dict[int, int]
"""For each thread, how many of its events are known to come earlier."""

Moment = tuple[int, int]
_START: Moment = -1, 0


class Race(Exception):
    """Another schedule might give another output."""


@dataclass(slots=True)
class _Uses:
    take: Moment = _START
    put: Moment = _START
    reads: Clock | None = None
    """Since the last take."""
    writer: tuple[Moment, Clock] = _START, {}
    """The last take or put, and what came before it."""


class Order:
    def __init__(self, threads: Iterable[Thread]) -> None:
        self._clocks = {thread: (n, {n: 0}) for n, thread in enumerate(threads)}
        self._born = len(self._clocks)
        self.last_output = _START

    @property
    def is_sequential(self) -> bool:
        return self._born == 1

    def precedes(self, moment: Moment, thread: Thread) -> bool:
        return self._clocks[thread][1].get(moment[0], 0) >= moment[1]

    def note(self, s: Step, rule: object, applies: bool) -> None:
        """Raises Race. An operation that is blocked is a rival too."""
        if self._born == 1 and not s.spawned:
            return
        if rule is takeMVar or rule is putMVar or rule is readMVar:
            self._use(s.thread, s.read[0], rule is takeMVar, rule is putMVar, applies)
            return
        if rule is throwTo and s.read:
            raise Race
        for m in s.read:
            # An operation that does not wait, or a transaction, counts as a take and a put.
            if type(m) is MVar:
                self._use(s.thread, m, True, True, applies)
        if s.output:
            self.print(s.thread)
        if child := s.spawned:
            _, clock = self._clocks[s.thread]
            if len(clock) > tuning().run_most_threads_ordered:
                raise Race
            self._clocks[child] = self._born, {**clock, self._born: 0}
            self._born += 1
        if s.thread.rule is None:
            del self._clocks[s.thread]

    def print(self, thread: Thread) -> None:
        """The end of main counts as output."""
        if not self.precedes(self.last_output, thread):
            raise Race
        me, clock = self._clocks[thread]
        clock[me] += 1
        self.last_output = me, clock[me]

    def _use(self, thread: Thread, m: Any, takes: bool, puts: bool, applies: bool) -> None:
        me, clock = self._clocks[thread]
        if (uses := m.note) is None:
            uses = m.note = _Uses()
        if puts and clock.get(uses.put[0], 0) < uses.put[1]:
            raise Race
        if (takes or not puts) and clock.get(uses.take[0], 0) < uses.take[1]:
            raise Race
        if takes and uses.reads and any(clock.get(x, 0) < n for x, n in uses.reads.items()):
            raise Race
        if not applies:
            return
        writer, known = uses.writer
        if clock.get(writer[0], 0) < writer[1]:
            _learn(clock, known)
        clock[me] += 1
        now = me, clock[me]
        if takes:
            uses.take, uses.reads = now, None
        if puts:
            uses.put = now
        if takes or puts:
            uses.writer = now, clock.copy()
        else:
            uses.reads = {**(uses.reads or {}), me: now[1]}


def _learn(clock: Clock, known: Clock) -> None:
    for other, count in known.items():
        if clock.get(other, 0) < count:
            clock[other] = count
