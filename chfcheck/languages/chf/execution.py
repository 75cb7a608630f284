"""One run of a program under a scheduler, in time and memory that follow the work and live heap."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from random import Random
from typing import TYPE_CHECKING

from calculus.machinery.names import Names
from calculus.machinery.store import Writes
from calculus.processes import Actor
from chfcheck.languages.chf.obstacles import is_aborted
from chfcheck.languages.chf.reductions.compaction import (
    apply_shortening,
    collect_garbage,
    longest_copying,
)
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Move
from chfcheck.search.tuning import tuning

if TYPE_CHECKING:
    from chfcheck.languages.chf.semantics import ChfSemantics


class Execution(ChfRunner):
    """A thread's turn is one step, and the steps before it that only copy a variable.

    Unless the run is `plain`, (gc) and (cpx) keep the state small, which changes neither the
    schedule nor the output.
    """

    def __init__(self, semantics: ChfSemantics, scheduler: str, seed: int, plain: bool) -> None:
        super().__init__(semantics.rules, semantics.start(), semantics.standard)
        self.outcome: str | None = None
        self._semantics, self._plain = semantics, plain
        self._chance = Random(seed) if scheduler == "random" else None
        self._ready, self._names = deque(self.born), self._names.copy()

    def state(self) -> State:
        return State(dict(self.store.components), self._names.copy())

    def __iter__(self) -> Iterator[Move]:
        smallest = tuning().run_smallest_heap_collected
        turns, next_look, largest = 0, tuning().run_loop_checkpoint, smallest
        main = next((x for x, thread in self.state().threads().items() if thread.is_main), "")
        components, throws = self.store.components, self.rules.throws
        while self._ready and not self.is_successful:
            if throws and is_aborted(components.get(main)):
                break
            if self._chance:
                self._ready.rotate(self._chance.randrange(len(self._ready)))
            yield from self._turn(self._ready.popleft())
            turns += 1
            if turns % 64 == 0:
                poll()
                if not self._plain and len(self.store.components) > largest:
                    largest = 2 * collect_garbage(self.store) + smallest
                    self.born = self.threads
            if turns == next_look:
                next_look *= 8
                if self._semantics.is_futile(self.state(), turns):
                    self.outcome = "loops"
                    return
        self.outcome = "success" if self.is_successful else "stuck"

    def _turn(self, thread: str) -> Iterator[Move]:
        for _ in range(longest_copying(self.store)):
            if not (options := self.options(thread)):
                return
            move = self._chance.choice(options) if self._chance and options[1:] else options[0]
            self._ready += self.take(move)
            yield move
            if not isinstance(self.store.components.get(thread), Actor):
                return
            if not move.copies_variable:
                break
        self._ready.append(thread)

    def _supply(self) -> Names:
        """Here no step is looked at in vain."""
        return self._names

    def _write(self, writes: Writes) -> None:
        self.store.apply(writes) if self._plain else apply_shortening(self.store, writes)
