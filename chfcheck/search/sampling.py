"""Seeded runs of the plain rules, under schedulers that are good at finding rare outcomes.

These runs are the second opinion on a reduced search, so nothing here may use one. An import
contract holds that.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, Literal, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.limits import MEMORY, TIME, poll
from chfcheck.search.protocol import (
    Move,
    Played,
    Player,
    ReplayError,
    Runner,
    Scout,
    Scouted,
    Semantics,
)
from chfcheck.search.tuning import tuning

Outcome = Literal["success", "dead end", "unfinished"]

_STEPS_FOR_A_SCOUTS_STEP = 8
"""About how much further a scout gets with the same effort."""

_TURNS_AHEAD = 1000
"""A first thread that has had more may be one that spins."""

Ready = dict[str, None]
"""The threads that are not known to be blocked."""


class Replay(NamedTuple):
    moves: Sequence[Move]
    state: Any
    """After them."""


class Sample(NamedTuple):
    outcome: Outcome
    output: str
    effort: int
    scout: Scout | None = None
    """If the run was a scout's, and has yet to be replayed."""
    plain: tuple[Runner[Any], Sequence[Move]] | None = None
    """Otherwise the run itself."""

    @property
    def steps(self) -> int:
        """About how many a replay will take."""
        return self.scout.steps if self.scout else 0

    def replayed(self, most_steps: float) -> Replay:
        """The run on the plain rules. Raises ReplayError."""
        run = self.scout.replay(most_steps) if self.scout else self.plain
        assert run is not None
        runner, moves = run
        output = "".join([move.output for move in moves])
        is_dead = not runner.is_successful and not any(map(runner.options, runner.threads))
        as_told = {"success": runner.is_successful, "dead end": is_dead}.get(self.outcome, True)
        if output != self.output or not as_told:
            raise ReplayError("a run of ciom3 ends otherwise on the plain rules")
        return Replay(moves, runner.state())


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


class _Lockstep(_Scheduler):
    """The first thread goes as far as it can. The others take turns, and so each takes one lock."""

    def __init__(self) -> None:
        self._turns: dict[str, float] = {}
        self._is_first_ahead = True

    def choose(self, ready: Ready) -> str:
        turns = self._turns
        first = next(iter(turns or ready))
        thread = first if first in ready and self._is_first_ahead else None
        thread = thread or min(ready, key=lambda x: turns.get(x, 0))
        turns[thread] = turns.get(thread, 0) + 1
        return thread

    def expire(self, thread: str) -> None:
        """Pure work counts for little, so that a slow thread keeps up."""
        self._turns[thread] -= 15 / 16
        if thread == next(iter(self._turns)) and self._turns[thread] > _TURNS_AHEAD:
            self._is_first_ahead = False


class _Stepwise:
    """A runner as a player."""

    def __init__(self, runner: Runner[Any], moves: Sequence[Move]) -> None:
        self.runner, self.moves = runner, list(moves)

    @property
    def threads(self) -> Sequence[str]:
        return self.runner.threads

    @property
    def effort(self) -> int:
        return self.runner.effort

    @property
    def is_successful(self) -> bool:
        return self.runner.is_successful

    def play(self, thread: str, until: int, chance: Random) -> Played:
        runner, stirred = self.runner, list[str]()
        while runner.effort < until:
            if not (options := runner.options(thread)):
                return Played("blocked", "", stirred)
            move = chance.choice(options) if options[1:] else options[0]
            synchronises = runner.synchronises(move)
            stirred += runner.take(move)
            self.moves.append(move)
            if synchronises:
                return Played("synchronised", move.output, stirred)
        return Played("expired", "", stirred)


class Sampler:
    """Runs from one state. Each depends only on its number, its fuel and the runs before it."""

    def __init__(
        self, semantics: Semantics[Any], state: Any, scouts: Callable[[], Scout] | None = None
    ) -> None:
        self._semantics, self._origin, self._scouts = semantics, state, scouts
        self._prefix: list[Move] = []
        """The way to the origin, which moves on while there is no choice."""
        self._runs = self._turns = 0
        self._has_had_a_choice = False
        self.is_spent = False
        """Whether there is only the one run that has been seen, or values grow too large."""

    @classmethod
    def scouting(cls, semantics: Semantics[Any], state: Any) -> Sampler | None:
        scouts = semantics.scouts_from(state) if isinstance(semantics, Scouted) else None
        return scouts and cls(semantics, state, scouts)

    def run(self, fuel: int) -> Sample:
        # Each side's scouts run the same program on the same rules, so they go other ways.
        chance = Random(f"{self._semantics.name} {self._runs}" if self._scouts else self._runs)
        scheduler = self._scheduler(chance)
        # Short slices get past a thread that spins, and long ones let a slow thread win a race.
        time_slice = tuning().spot_time_slice * (4, 4, 1, 16, 1, 64)[self._runs % 6]
        self._runs += 1
        scout = self._scouts() if self._scouts else None
        player = scout or _Stepwise(self._semantics.runner(self._origin), self._prefix)
        output = [move.output for move in self._prefix]
        outcome: Outcome = "unfinished"
        try:
            if isinstance(player, _Stepwise):
                self._skip_forced_steps(player, fuel, output)
            else:
                time_slice = time_slice // _STEPS_FOR_A_SCOUTS_STEP + 1
            outcome = self._schedule(player, scheduler, chance, fuel, time_slice, output)
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY):
                raise
            self.is_spent = True
        if scout and outcome != "unfinished" and not self._has_had_a_choice:
            self.is_spent = True
        plain = (player.runner, player.moves) if isinstance(player, _Stepwise) else None
        return Sample(outcome, "".join(output), player.effort + 1, scout, plain)

    def _scheduler(self, chance: Random) -> _Scheduler:
        """The two extremes come first, since a small budget may allow no more."""
        if self._runs < 2:
            return _Priorities(chance, set(), age_counts=2 * self._runs - 1)
        if self._runs % 12 == 2:
            return _Lockstep()
        if self._runs % 3 == 2:
            return _Scheduler(chance)
        count = chance.choice([0, 1, 1, 2])
        return _Priorities(chance, {chance.randint(1, self._turns + 1) for _ in range(count)})

    def _skip_forced_steps(self, player: _Stepwise, fuel: int, output: list[str]) -> None:
        """Every run starts with these, so the later ones start after them."""
        runner = player.runner
        threads = set(runner.threads)
        while len(threads) == 1 and runner.effort < fuel:
            poll()
            options = runner.options(*threads)
            if len(options) != 1:
                threads = threads if options else set()
                break
            threads.update(runner.take(options[0]))
            player.moves.append(options[0])
            output.append(options[0].output)
        self.is_spent = not threads or runner.is_successful
        self._origin, self._prefix = runner.state(), list(player.moves)

    def _schedule(
        self,
        player: Player,
        scheduler: _Scheduler,
        chance: Random,
        fuel: int,
        time_slice: int,
        output: list[str],
    ) -> Outcome:
        ready: Ready = dict.fromkeys(player.threads)
        turns, running, expiry = 0, None, 0
        while ready and not player.is_successful and player.effort < fuel:
            poll()
            turns += 1
            self._turns = max(self._turns, turns)
            self._has_had_a_choice |= len(ready) > 1
            if (thread := scheduler.choose(ready)) != running:
                running, expiry = thread, player.effort + time_slice
            has_time = player.effort < expiry
            how, text, stirred = (
                player.play(thread, min(expiry, fuel), chance) if has_time else Played("expired")
            )
            if how == "blocked":
                del ready[thread]
            elif how == "expired":
                scheduler.expire(thread)
                running = None
            ready.update(dict.fromkeys(stirred))
            output.append(text)
        return "success" if player.is_successful else "unfinished" if ready else "dead end"
