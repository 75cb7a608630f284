"""Telling from one run that every schedule prints the same, with vector clocks.

It does if the takes of each MVar are ordered by fork and by other MVars, and likewise its puts,
and the outputs. Then the threads form a Kahn network, which is deterministic.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from chfcheck.languages.chf.ciom3.world import Turn
from chfcheck.search.tuning import tuning
from machine.ciom3.exceptions import throwTo
from machine.ciom3.io import putMVar, readMVar, takeMVar
from machine.ciom3.state import MVar, Thread

Clock = dict[int, int]
"""For each thread, how many of its events are known to come earlier."""

Moment = tuple[int, int]
_START: Moment = -1, 0

_KINDS: dict[object, tuple[bool, bool]] = {
    takeMVar: (True, False),
    putMVar: (False, True),
    readMVar: (False, False),
}


class Race(Exception):
    """Another schedule might give another output."""


@dataclass(slots=True)
class _Uses:
    take: Moment = _START
    put: Moment = _START
    reads: Clock = field(default_factory=dict)
    writer: Clock = field(default_factory=dict)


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

    def note(self, thread: Thread, turn: Turn) -> None:
        """Raises Race. An operation that is blocked is a rival too."""
        _, rule, attempt, event, _, _ = turn
        if attempt is None or (self._born == 1 and not attempt.spawned):
            return
        if rule is throwTo and attempt.read:
            raise Race
        for m in attempt.read:
            if type(m) is MVar:
                self._use(thread, m, rule, bool(event))
        if attempt.output:
            self.print(thread)
        if child := attempt.spawned:
            _, clock = self._clocks[thread]
            if len(clock) > tuning().run_most_threads_ordered:
                raise Race
            self._clocks[child] = self._born, {**clock, self._born: 0}
            self._born += 1
        if thread.rule is None:
            del self._clocks[thread]

    def print(self, thread: Thread) -> None:
        """The end of main counts as output."""
        if not self.precedes(self.last_output, thread):
            raise Race
        me, clock = self._clocks[thread]
        clock[me] += 1
        self.last_output = me, clock[me]

    def _use(self, thread: Thread, m: MVar, rule: object, applies: bool) -> None:
        """A rule that does not wait, or a transaction, counts as both a take and a put."""
        me, clock = self._clocks[thread]
        uses = m.note = m.note or _Uses()
        takes, puts = _KINDS.get(rule, (True, True))
        rivals = [uses.put] if rule is putMVar else [uses.take, uses.put] if puts else [uses.take]
        for other, count in [*rivals, *uses.reads.items()] if takes else rivals:
            if clock.get(other, 0) < count:
                raise Race
        if not applies:
            return
        for other, count in uses.writer.items():
            if clock.get(other, 0) < count:
                clock[other] = count
        now = clock[me] = clock[me] + 1
        if takes:
            uses.take, uses.reads = (me, now), {}
        if puts:
            uses.put = me, now
        if takes or puts:
            uses.writer = clock.copy()
        else:
            uses.reads[me] = now
