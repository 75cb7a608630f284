"""One run of a program under a scheduler, in time and memory that follow the work and live heap."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterator
from typing import Literal

from calculus.machinery.store import Transition
from calculus.processes import Actor
from chfcheck.languages.chf.reductions.compaction import (
    apply_shortening,
    collect_garbage,
    longest_copying,
    names_asked,
)
from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.states import State
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits, poll
from chfcheck.search.tuning import tuning

Outcome = Literal["success", "stuck", "loops"]


class Execution:
    """Iterating takes the steps; afterwards `outcome` says how the run ended.

    A thread's turn is one step, and the steps before it that only copy a variable. With `plain`,
    every state is the exact reduct of the one before. Without, (gc) and (cpx) keep the state small,
    which changes neither the schedule nor the output.
    """

    def __init__(
        self, semantics: ChfSemantics, scheduler: str, seed: int = 0, plain: bool = False
    ) -> None:
        self.outcome: Outcome | None = None
        self._rules, self._plain = semantics.rules, plain
        self._random = random.Random(seed) if scheduler == "random" else None
        start = semantics.start()
        self._store = start.store()
        self._steps = self._rules.stepper(self._store, disjoint=semantics.standard)
        self._ready = deque(start.threads())
        self._sleeping: dict[str, None] = {}
        self._watchers: dict[str, dict[str, None]] = {}
        self._main = next((x for x, thread in start.threads().items() if thread.is_main), "")

    def state(self) -> State:
        """A copy of the present state."""
        return State(dict(self._store.components), self._store.names.copy())

    def __iter__(self) -> Iterator[Transition]:
        """Each step, once it has been taken. Raises LimitExceeded as `poll` does."""
        components = self._store.components
        smallest = tuning().run_smallest_heap_collected
        turns, next_look, largest = 0, tuning().run_loop_checkpoint, smallest
        is_final = self._rules.is_final
        while not (isinstance(main := components.get(self._main), Actor) and is_final(main)):
            if not self._ready:
                self.outcome = "stuck"
                return
            if self._random:
                self._ready.rotate(self._random.randrange(len(self._ready)))
            yield from self._turn(self._ready.popleft())
            turns += 1
            if turns % 64 == 0:
                poll()
                if not self._plain and len(components) > largest:
                    largest = 2 * collect_garbage(self._store) + smallest
            if turns == next_look:
                next_look *= 8
                if self._is_futile(turns):
                    self.outcome = "loops"
                    return
        self.outcome = "success"

    def _turn(self, thread: str) -> Iterator[Transition]:
        store = self._store
        for _ in range(longest_copying(store)):
            options = self._steps(thread)
            if not options:
                self._sleep(thread)
                return
            step = self._random.choice(options) if self._random and options[1:] else options[0]
            copies = self._rules.copies_variable(step)
            writes = step.effect.writes
            for name, component in writes.items():
                if name in self._watchers:
                    self._wake(name)
                if isinstance(component, Actor) and name not in store.components:
                    self._ready.append(name)
            store.apply(writes) if self._plain else apply_shortening(store, writes)
            yield step
            if not isinstance(store.components.get(thread), Actor):
                return
            if not copies:
                break
        self._ready.append(thread)

    def _sleep(self, thread: str) -> None:
        """A thread with no step has none until something changes that its rules looked at."""
        self._sleeping[thread] = None
        for name in names_asked(self._rules, self._store, thread):
            self._watchers.setdefault(name, {})[thread] = None

    def _wake(self, name: str) -> None:
        for thread in self._watchers.pop(name):
            if thread in self._sleeping:
                del self._sleeping[thread]
                self._ready.append(thread)

    def _is_futile(self, turns: int) -> bool:
        """Whether a short search proves that main cannot finish and nothing more is printed."""
        store = self.state().store()
        # The search is to cost a small part of what the run has.
        states = min(turns // collect_garbage(store), tuning().run_loop_states)
        rest = InterleavingSpace(self._rules, State(store.components, store.names), "none", False)
        found = explore(rest, Limits(max_states=states))
        return found.may is False and not found.graph.prints
