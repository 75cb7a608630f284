"""Plain steps of CHF that can be taken back, and moves: a thread's steps up to its next event."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Literal

from calculus.machinery.store import Stepper, Transition
from calculus.processes import Actor, Component, MVar
from chfcheck.languages.chf.events import Event, event_of
from chfcheck.languages.chf.obstacles import obstacles_of
from chfcheck.languages.chf.reductions.compaction import alias_of, end_of_aliases
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.states import State, step_of
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Obstacle, Step
from chfcheck.search.tuning import tuning
from translations.rho import unload

Halt = Literal["blocked", "loops", "unfinished"]


class Runner:
    """A step costs what it changes, however large the state is."""

    def __init__(self, semantics: ChfSemantics, start: State | None = None) -> None:
        self._rules, self._start = semantics.rules, start or semantics.start()
        self._store = self._start.store()
        self._stepper: Stepper | None = None
        self._overwritten: list[dict[str, Component | None]] = []
        self.components = self._store.components
        self.steps: list[Step[State]] = []
        self.born = list(self._start.threads())
        """Every thread so far, in the order of creation."""
        # Changed rules may make more than one.
        self._mains = {x for x, thread in self._start.threads().items() if thread.is_main}

    @property
    def state(self) -> State:
        return self.steps[-1].state if self.steps else self._start

    @property
    def threads(self) -> list[str]:
        return [x for x in self.born if isinstance(self.components.get(x), Actor)]

    @property
    def is_successful(self) -> bool:
        mains = map(self.components.get, self._mains)
        return any(isinstance(t, Actor) and t.is_main and self._rules.is_final(t) for t in mains)

    def options(self, thread: str) -> list[Transition]:
        if self.is_successful or not isinstance(self.components.get(thread), Actor):
            return []
        self._stepper = self._stepper or self._rules.stepper(self._store)
        self._store.names = self.state.names.copy()
        return self._stepper(thread)

    def follow(self, step: Step[State]) -> Event | None:
        """Takes a step that was found in an equal state."""
        poll()
        event = event_of(step.detail, self.components)
        writes = step.detail.effect.writes
        self._overwritten.append({x: self.components.get(x) for x in writes})
        for name, component in writes.items():
            if isinstance(component, Actor) and name not in self.components:
                self.born.append(name)
                self._mains.update([name] if component.is_main else [])
        self._store.apply(writes)
        self.steps.append(step)
        return event or (Event("success") if self.is_successful else None)

    def rewind(self, length: int) -> None:
        """Takes back all but the first `length` steps."""
        while len(self.steps) > length:
            self.steps.pop()
            overwritten = self._overwritten.pop()
            self._store.apply(overwritten)
            while self.born[-1] in overwritten and overwritten[self.born[-1]] is None:
                self.born.pop()
            # A stepper may remember where each thread was.
            self._stepper = None

    def move(self, thread: str, fuel: int) -> Event | Halt:
        """Runs the thread up to and including its next event, for at most `fuel` steps."""
        checkpoint = tuning().loop_checkpoint
        reference: Hashable = None
        counted = False
        for taken in range(fuel):
            if not (options := self.options(thread)):
                return "blocked"
            step = step_of(self._rules, self.state, options[0], self._store.names)
            if event := self.follow(step):
                return event
            if taken == checkpoint:
                reference, counted = self.key(), False
            elif taken > checkpoint:
                # Copying a variable leaves the key as it was, without bringing the thread round.
                counted |= not step.copies_variable or self._follows_a_cycle(options[0])
                if counted and self.key() == reference:
                    return "loops"
                if taken == checkpoint + tuning().loop_watch:
                    checkpoint *= 16
        return "unfinished"

    def obstacle(self, thread: str) -> Obstacle:
        """Why the thread, which is blocked, has no step."""
        return obstacles_of(unload(self.components), [thread])[0]

    def key(self) -> Hashable:
        """The live state up to (cpx) and the names of bindings. Threads and MVars keep theirs."""
        order = sorted(self.threads)
        numbers = {name: number for number, name in enumerate(order)}
        listing: list[Hashable] = []
        for name in order:
            component = self.components.get(name)
            named = isinstance(component, Actor | MVar)
            listing.append((name if named else None, component and component.shape()))
            for used in component.free() if component else ():
                used = end_of_aliases(self.components, used)
                if numbers.setdefault(used, len(order)) == len(order):
                    order.append(used)
                listing.append(numbers[used])
        return tuple(listing)

    def _follows_a_cycle(self, transition: Transition) -> bool:
        at = transition.at
        variable = getattr(at, "redex", None) or getattr(at, "control", None)
        end = end_of_aliases(self.components, getattr(variable, "name", ""))
        return alias_of(self.components.get(end)) is not None
