"""One run on CIOM3 under a scheduler."""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from random import Random
from typing import TYPE_CHECKING

from chfcheck.languages.chf.ciom3.world import Turn, World
from chfcheck.languages.chf.runner import State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Stride
from chfcheck.search.tuning import tuning
from machine.ciom3.repetition import size
from machine.ciom3.state import Thread, compiled
from machine.ciom3.stepping import advance

if TYPE_CHECKING:
    from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics


class Ciom3Execution:
    """A thread's turn lasts through its next event, or for a time slice.

    A `plain` run has the same schedule, and tells each step.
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
        self.ready = deque(self.world.threads)
        self.steps = 0
        self._semantics, self._reader = semantics, self.world.reader() if plain else None
        self._chance = Random(seed) if scheduler == "random" else None
        self._slice = tuning().run_time_slice
        self._next_poll = 0
        self._next_look = tuning().run_loop_checkpoint * tuning().leap_steps_per_step

    def state(self) -> State:
        return self.world.state(self._reader)

    def __iter__(self) -> Iterator[Stride]:
        world, told = self.world, 0
        with rare_collections():
            while self.ready and not world.is_over:
                thread = self.next_thread()
                if self._reader:
                    yield from self._each_step(thread)
                    continue
                output = (event := self.turn(thread).event) and event.output
                if output or self.steps - told >= self._slice:
                    yield Stride("", "", output or "", self.steps - told)
                    told = self.steps
                if self.outcome:
                    break
        if not self._reader:
            yield Stride("", "", "", self.steps - told)
        self.outcome = self.outcome or ("success" if world.is_successful else "stuck")

    def next_thread(self) -> Thread:
        if self._chance:
            self.ready.rotate(self._chance.randrange(len(self.ready)))
        return self.ready.popleft()

    def turn(self, thread: Thread, taken: int | None = None) -> Turn:
        """With `taken`, the steps before the event have been taken."""
        taken = advance(thread, self._slice) if taken is None else taken
        turn = self.world.end_turn(thread, taken, self._slice)
        self.ready += turn.stirred
        if turn.goes_on:
            self.ready.append(thread)
        self.steps += turn.steps
        if self.steps >= self._next_poll:
            self._look_up()
        return turn

    def _each_step(self, thread: Thread) -> Generator[Stride, None, None]:
        name, taken = self.world.threads[thread], 0
        while taken < self._slice:
            rule = compiled(thread.rule)
            if not advance(thread, 1):
                break
            taken += 1
            yield Stride(name, rule.__name__, "", 1)
        if event := self.turn(thread, taken).event:
            yield Stride(name, rule.__name__, event.output, 1)
        if self.outcome:
            self.ready.clear()

    def _look_up(self) -> None:
        poll()
        self._next_poll = self.steps + self._slice
        if self.steps >= self._next_look and not self.world.is_over:
            self._next_look *= 8
            # Reading back and searching are to cost a small part of what the run has.
            budget = self.steps // tuning().leap_steps_per_step
            is_small = size(self.world.threads, 4 * budget) < 4 * budget
            if is_small and self._semantics.is_futile(self.world.state(), budget):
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
