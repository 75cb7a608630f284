"""A run that remembers its steps, can take them back, and tells the events among them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from calculus.machinery.store import Store
from calculus.processes import Actor, Component, Identity, MVar
from calculus.terms import Var
from chfcheck.languages.chf.events import event_of, throw_of
from chfcheck.languages.chf.obstacles import is_aborted
from chfcheck.languages.chf.reductions.compaction import end_of_aliases, follows_a_cycle
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.languages.chf.values import show_exception, show_value
from chfcheck.search.protocol import THROWS, Event, Halt, Obstacle, Step
from chfcheck.search.tuning import tuning

if TYPE_CHECKING:
    from chfcheck.languages.chf.semantics import ChfSemantics


class ChfHistory(ChfRunner):
    def __init__(self, semantics: ChfSemantics, start: State) -> None:
        super().__init__(semantics.rules, start, semantics.standard)
        self.components = self.store.components
        self.steps: list[Step[State]] = []
        self._semantics, self._start = semantics, start
        self._overwritten: list[dict[str, Component | None]] = []

    @property
    def is_aborted(self) -> bool:
        return self.rules.throws and any(is_aborted(self.components.get(x)) for x in self.born)

    def event_of(self, step: Step[State]) -> Event | None:
        return event_of(step.detail, self.scratch())

    def scratch(self) -> Store:
        """The present state, for looks that use up no names."""
        return Store(self.components, self._supply())

    def follow(self, step: Step[State]) -> Event | None:
        event = self.event_of(step)
        self._overwritten.append({x: self.components.get(x) for x in step.detail.effect.writes})
        self.steps.append(self.arrive(step))
        return event or (Event("success") if self.is_successful else None)

    def rewind(self, length: int) -> None:
        if len(self.steps) <= length:
            return
        while len(self.steps) > length:
            self.steps.pop()
            overwritten = self._overwritten.pop()
            self.store.apply(overwritten)
            while self.born[-1] in overwritten and overwritten[self.born[-1]] is None:
                self.born.pop()
        self._resume(self.steps[-1].state if self.steps else self._start)
        self.is_successful = False

    def advance(self, thread: str, fuel: int, chooses: bool = True) -> Event | Halt:
        outcome = self._advance(thread, fuel, chooses)
        if outcome != "blocked" or not chooses or not (target := self._target_of(thread)):
            return outcome
        length = len(self.steps)
        ahead = self._advance(target, fuel, chooses)
        if isinstance(ahead, Event):
            # One that is about to throw can be hit, although it does not block.
            self.rewind(len(self.steps) - 1)
        if self.options(thread):
            return self._advance(thread, fuel, chooses)
        self.rewind(length)
        return "unfinished" if ahead == "unfinished" else "blocked"

    def _target_of(self, thread: str) -> str | None:
        if self.rules.throws and self.store.actor(thread):
            at = self.rules.view(self.scratch(), thread)
            if (throwing := throw_of(at)) and (target := at.owner_of(throwing[0])):
                return target.thread

    def _advance(self, thread: str, fuel: int, chooses: bool) -> Event | Halt:
        checkpoint = tuning().loop_checkpoint
        reference: Hashable = None
        counted = False
        for taken in range(fuel):
            if not (options := self.options(thread)):
                return "blocked"
            if options[1:] and not chooses:
                break
            if event := self.follow(step := self.successor(options[0])):
                return event
            if taken == checkpoint:
                reference, counted = self.key(), False
            elif taken > checkpoint:
                # Copying a variable leaves the key as it was, without bringing the thread round.
                counted = counted or not step.copies_variable
                counted = counted or bool(follows_a_cycle(step.detail, self.components))
                if counted and self.key() == reference:
                    return "loops"
                if taken == checkpoint + tuning().loop_watch:
                    checkpoint *= 16
        return "unfinished"

    def value_of(self, event: Event) -> str:
        if event.kind in THROWS:
            return show_exception(event.value, self._semantics.process(self.components))
        return show_value(event.value, self.components) if event.value else ""

    def owner_of(self, identity: str) -> str:
        for overwritten in self._overwritten:
            match overwritten.get(identity):
                case Identity(Var(thread)):
                    return thread
        return ""

    def obstacle(self, thread: str) -> Obstacle:
        return self._semantics.obstacles_of(self.components, [thread])[0]

    def key(self, names_mvars: bool = True) -> Hashable:
        """The live state up to (cpx) and the names of bindings. Threads keep theirs."""
        order = sorted(self.threads)
        numbers = {name: number for number, name in enumerate(order)}
        listing: list[Hashable] = []
        for name in order:
            component = self.components.get(name)
            named = isinstance(component, Actor) or (names_mvars and isinstance(component, MVar))
            listing.append((name if named else None, component and component.shape()))
            for used in component.free() if component else ():
                used = end_of_aliases(self.components, used)
                if numbers.setdefault(used, len(order)) == len(order):
                    order.append(used)
                listing.append(numbers[used])
        return tuple(listing)
