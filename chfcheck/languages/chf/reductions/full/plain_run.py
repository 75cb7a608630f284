"""Taking on the plain rules the moves that the `full` search has made."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator

from calculus.machinery.store import Leaping
from chfcheck.languages.chf.reductions.full.world import Owed
from chfcheck.languages.chf.reductions.noticing import is_event
from chfcheck.languages.chf.reductions.replay import thread_numbered
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.protocol import ReplayError, Step
from chfcheck.search.tuning import tuning


class PlainRun:
    def __init__(self, runner: ChfRunner, leaping: Leaping | None) -> None:
        self._runner, self._leaping = runner, leaping
        self._waiting: dict[int, int] = {}
        """The events of each thread that a latch has counted, and that could not be taken yet."""

    def taking(self, moves: Iterable[Owed]) -> Iterator[Step[State]]:
        for thread, events, hit, can_wait in moves:
            if can_wait:
                self._waiting[thread] = events
                yield from self._catch_up()
            elif thread in self._waiting or (yield from self._run(thread, events, hit)):
                name = thread_numbered(self._runner, thread)
                raise ReplayError(f"on the plain rules, {name} has no step")

    def _catch_up(self) -> Iterator[Step[State]]:
        before = None
        while self._waiting != before:
            before, self._waiting = self._waiting, {}
            for thread, events in before.items():
                if left := (yield from self._run(thread, events, None)):
                    self._waiting[thread] = left

    def _run(self, number: int, events: int, hit: int | None) -> Generator[Step[State], None, int]:
        """Returns how many of the events the thread could not take."""
        runner, rules, quiet = self._runner, self._runner.rules, 0
        while events:
            options = runner.options(thread_numbered(runner, number))
            if not options and hit is not None:
                # A masked target has yet to come to where it blocks.
                options = runner.options(thread_numbered(runner, hit))
                options = [move for move in options if not is_event(rules, move.detail)]
            if not options:
                break
            counts = is_event(rules, options[0].detail)
            events, quiet = events - counts, 0 if counts else quiet + 1
            yield runner.arrive(runner.successor(options[0]))
            if quiet == tuning().replay_steps_before_leap:
                yield from self._leaps(options[0].thread)
        return events

    def _leaps(self, thread: str) -> Iterator[Step[State]]:
        """Up to the thread's next event. Each leap is longer, as is what it has to read back."""
        runner, fuel = self._runner, tuning().local_fuel * tuning().leap_steps_per_step
        while self._leaping and (move := runner.leap(self._leaping, thread, fuel)):
            yield runner.arrive(runner.successor(move))
            fuel += fuel // 4
