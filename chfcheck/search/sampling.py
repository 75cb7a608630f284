"""Seeded runs of the plain rules, under schedulers that are good at finding rare outcomes.

These runs are the second opinion on a reduced search, so nothing here may use one. An import
contract holds that.
"""

from __future__ import annotations

import math
from random import Random
from typing import Any, Literal, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.limits import MEMORY, TIME, poll
from chfcheck.search.protocol import Runner, Semantics
from chfcheck.search.tuning import tuning

Outcome = Literal["success", "dead end", "unfinished"]

Ready = dict[str, None]
"""The threads that are not known to be blocked."""


class Sample(NamedTuple):
    outcome: Outcome
    output: str
    effort: int


class _Scheduler:
    """It chooses afresh each time."""

    def __init__(self, chance: Random) -> None:
        self._chance = chance

    def choose(self, ready: Ready) -> str:
        """Asked after each synchronisation."""
        return self._chance.choice(list(ready))

    def expire(self, thread: str) -> None:
        """The thread has used up its time slice."""


class _Priorities(_Scheduler):
    """The thread of highest priority runs. At a few random turns, it drops below all others."""

    def __init__(self, chance: Random, preemptions: set[int], age_counts: int = 0) -> None:
        """Priorities are random, unless `age_counts` for a thread (1) or against it (−1)."""
        self._chance, self._preemptions, self._age_counts = chance, preemptions, age_counts
        self._priorities: dict[str, float] = {}
        self._turns, self._lowest = 0, -1e9

    def choose(self, ready: Ready) -> str:
        priorities = self._priorities
        for thread in ready:
            if thread not in priorities:
                priorities[thread] = self._chance.random() - self._age_counts * len(priorities)
        self._turns += 1
        if self._turns in self._preemptions:
            self.expire(max(ready, key=priorities.__getitem__))
        return max(ready, key=priorities.__getitem__)

    def expire(self, thread: str) -> None:
        self._priorities[thread] = self._lowest = self._lowest - 1


class Sampler:
    """Runs from one state. Each depends only on its number, its fuel and the runs before it."""

    def __init__(self, semantics: Semantics[Any], state: Any) -> None:
        self._semantics, self._origin = semantics, state
        self._prefix = ""
        """What is printed on the way to the origin, which moves on while there is no choice."""
        self._runs = self._turns = 0
        self.is_deterministic = False
        """Whether the one run that there is has been seen to its end."""

    def run(self, fuel: int) -> Sample:
        chance = Random(self._runs)
        scheduler = self._scheduler(chance)
        # Short slices get past a thread that spins, and long ones let a slow thread win a race.
        time_slice = tuning().spot_time_slice * (4, 4, 1, 16, 1, 64)[self._runs % 6]
        self._runs += 1
        runner = self._semantics.runner(self._origin)
        output = [self._prefix]
        outcome: Outcome = "unfinished"
        try:
            self._skip_forced_steps(runner, fuel, output)
            outcome = self._schedule(runner, scheduler, chance, fuel, time_slice, output)
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY):
                raise
        return Sample(outcome, "".join(output), runner.effort + 1)

    def _scheduler(self, chance: Random) -> _Scheduler:
        """The two extremes come first, since a small budget may allow no more."""
        if self._runs < 2:
            return _Priorities(chance, set(), age_counts=2 * self._runs - 1)
        if self._runs % 3 == 2:
            return _Scheduler(chance)
        count = chance.choice([0, 1, 1, 2])
        return _Priorities(chance, {chance.randint(1, self._turns + 1) for _ in range(count)})

    def _skip_forced_steps(self, runner: Runner[Any], fuel: int, output: list[str]) -> None:
        """Every run starts with these, so the later ones start after them."""
        threads = set(runner.threads)
        while len(threads) == 1 and runner.effort < fuel:
            poll()
            options = runner.options(*threads)
            if len(options) != 1:
                threads = threads if options else set()
                break
            threads.update(runner.take(options[0]))
            output.append(options[0].output)
        self.is_deterministic = not threads or runner.is_successful
        self._origin, self._prefix = runner.state(), "".join(output)

    def _schedule(
        self,
        runner: Runner[Any],
        scheduler: _Scheduler,
        chance: Random,
        fuel: int,
        time_slice: int,
        output: list[str],
    ) -> Outcome:
        ready: Ready = dict.fromkeys(runner.threads)
        turns, running, expiry = 0, None, math.inf
        while ready and not runner.is_successful and runner.effort < fuel:
            poll()
            turns += 1
            self._turns = max(self._turns, turns)
            if (thread := scheduler.choose(ready)) != running:
                running, expiry = thread, runner.effort + time_slice
            while runner.effort < min(expiry, fuel):
                if not (options := runner.options(thread)):
                    del ready[thread]
                    break
                move = chance.choice(options) if options[1:] else options[0]
                synchronises = runner.synchronises(move)
                if stirred := runner.take(move):
                    ready.update(dict.fromkeys(stirred))
                if synchronises:
                    output.append(move.output)
                    break
            else:
                scheduler.expire(thread)
                running = None
        return "success" if runner.is_successful else "unfinished" if ready else "dead end"
