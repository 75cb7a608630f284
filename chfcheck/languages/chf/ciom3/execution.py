"""One run on CIOM3 under a scheduler."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from random import Random
from typing import TYPE_CHECKING

from chfcheck.languages.chf.ciom3.stored import blaming_the_variant
from chfcheck.languages.chf.ciom3.world import World
from chfcheck.languages.chf.runner import State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import How, Stride
from chfcheck.search.tuning import tuning
from machine.ciom3.repetition import size
from machine.ciom3.state import Thread, compiled

if TYPE_CHECKING:
    from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics


class Ciom3Execution:
    """A thread's turn lasts until it blocks, prints, forks or throws, or for a time slice.

    Under the random scheduler, any event ends it. A `plain` run has the same schedule, and tells
    each step.
    """

    def __init__(
        self,
        semantics: Ciom3Semantics,
        scheduler: str,
        seed: int,
        plain: bool,
        keeps_trail: bool = False,
    ) -> None:
        self.outcome: str | None = None
        self.world = World(semantics.start(), semantics.rules.codes, keeps_trail)
        self._semantics, self._reader = semantics, self.world.reader() if plain else None
        self._chance = Random(seed) if scheduler == "random" else None
        self._slice = tuning().run_time_slice
        self._next_poll = 0
        self._next_look = tuning().run_loop_checkpoint * tuning().leap_steps_per_step

    def state(self) -> State:
        return self.world.state(self._reader)

    def __iter__(self) -> Iterator[Stride]:
        world, told = self.world, 0
        with (
            rare_collections(),
            nullcontext() if self._semantics.standard else blaming_the_variant(),
        ):
            while world.ready and not (self.outcome or world.is_over):
                if self._reader:
                    yield from self._turn_by_steps()
                elif (output := self.turn()) or world.steps - told >= self._slice:
                    yield Stride("", "", output, world.steps - told)
                    told = world.steps
        if not self._reader:
            yield Stride("", "", "", world.steps - told)
        self.outcome = self.outcome or ("success" if world.is_successful else "stuck")

    def turn(self) -> str:
        """Returns what is printed."""
        if not (thread := self._next_thread()).rule:
            return ""
        how, output = self.world.run(thread, self._slice, bool(self._chance))
        self._end_turn(thread, how)
        return output

    def _turn_by_steps(self) -> Iterator[Stride]:
        world = self.world
        if not (thread := self._next_thread()).rule:
            return
        name = world.threads[thread]
        for _ in range(self._slice):
            rule = compiled(thread.rule)
            how, output = world.run(thread, 1, bool(self._chance))
            if how != "blocked":
                yield Stride(name, rule.__name__, output, 1)
            if how != "expired":
                break
        self._end_turn(thread, how)

    def _next_thread(self) -> Thread:
        """A throw may have ended it."""
        ready = self.world.ready
        if self._chance:
            ready.rotate(self._chance.randrange(len(ready)))
        return ready.popleft()

    def _end_turn(self, thread: Thread, how: How) -> None:
        world = self.world
        world.end_turn(thread)
        if how != "blocked" and thread.rule:
            world.ready.append(thread)
        if world.steps >= self._next_poll:
            self._look_up()

    def _look_up(self) -> None:
        poll()
        world = self.world
        self._next_poll = world.steps + self._slice
        if world.steps >= self._next_look and not world.is_over:
            self._next_look *= 8
            # Reading back and searching are to cost a small part of what the run has.
            budget = world.steps // tuning().leap_steps_per_step
            is_small = size(world.threads, 4 * budget) < 4 * budget
            if is_small and self._semantics.is_futile(world.state(), budget // 4):
                self.outcome = "loops"


@contextmanager
def rare_collections() -> Iterator[None]:
    """Most cells die without Python's collector, which would go through a deep stack many times."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 50_000), *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
