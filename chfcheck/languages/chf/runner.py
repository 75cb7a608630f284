"""The plain rules of the calculus or of a machine, run in place: a step costs what it changes."""

from __future__ import annotations

from calculus.machinery.names import Names
from calculus.machinery.store import Leaping, Rulebook, Store, Writes
from calculus.processes import Actor, Component, Components, MVar
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Move, Step

_COMPONENTS_COPIED_IN_A_STEP = 64


class State:
    """A process, or a state of a machine.

    A successor holds only what its step changed until its components are asked for, so a long
    run costs little where few of its states are looked at.
    """

    __slots__ = ("_components", "_previous", "names")

    def __init__(self, components: Components | None, names: Names) -> None:
        self._components = components
        self._previous: tuple[State, Writes] | None = None
        self.names = names

    def after(self, writes: Writes, names: Names) -> State:
        successor = State(None, names)
        successor._previous = self, writes
        return successor

    @property
    def components(self) -> Components:
        if self._components is None:
            changes, known = [], self
            while known._previous is not None:
                known, writes = known._previous
                changes.append(writes)
            store = known.store()
            for writes in reversed(changes):
                store.apply(writes)
            self._components, self._previous = store.components, None
        return self._components

    def threads(self) -> dict[str, Actor]:
        return {name: c for name, c in self.components.items() if isinstance(c, Actor)}

    def store(self) -> Store:
        """A copy that can be changed."""
        return Store(dict(self.components), self.names.copy())


class WatchedStore(Store):
    """Notes what the rules look up. A thread that has no step waits for one of those names."""

    __slots__ = ("asked",)

    asked: list[str]

    def lookup(self, name: str) -> Component | None:
        self.asked.append(name)
        return Store.lookup(self, name)

    def actor(self, name: str) -> Actor | None:
        self.asked.append(name)
        return Store.actor(self, name)


class ChfRunner:
    """Every scheduler, replay, trace and interactive run of CHF takes its steps through this.

    The `detail` of each move is its `Transition`.
    """

    def __init__(self, rules: Rulebook, start: State, disjoint: bool = False) -> None:
        self.rules, self.store = rules, WatchedStore(dict(start.components), start.names)
        self._disjoint = disjoint
        self._resume(start)
        self._latest: Writes = {}
        self._sleeping: set[str] = set()
        self._watchers: dict[str, dict[str, None]] = {}
        threads = start.threads()
        self.born = list(threads)
        """Every thread so far, in the order of creation."""
        self.is_successful = any(t.is_main and rules.is_final(t) for t in threads.values())
        self.effort = len(start.components) // _COMPONENTS_COPIED_IN_A_STEP

    def _resume(self, state: State) -> None:
        """The store holds this state. A stepper remembers where each thread was, so it is new."""
        self._stepper = self.rules.stepper(self.store, self._disjoint)
        self._state, self._names = state, state.names
        self._behind = 0
        """How many steps were taken since `_state`."""

    @property
    def threads(self) -> list[str]:
        return [x for x in self.born if isinstance(self.store.components.get(x), Actor)]

    def options(self, thread: str) -> list[Move]:
        store = self.store
        if self.is_successful or not isinstance(store.components.get(thread), Actor):
            return []
        self.effort += 1
        store.names, store.asked = self._supply(), []
        transitions = self._stepper(thread)
        if not transitions:
            self._sleeping.add(thread)
            for name in store.asked:
                self._watchers.setdefault(name, {})[thread] = None
        copies = self.rules.copies_variable
        return [Move(thread, t.rule, t.effect.output, copies(t), t) for t in transitions]

    def leap(self, rules: Leaping, thread: str, fuel: int) -> Move | None:
        """An option that stands for many steps, none of which another thread could notice."""
        self.store.names, self.store.asked = self._supply(), []
        leap = rules.leap(self.store, thread, fuel, acts=False)
        return leap and Move(thread, leap.transition.rule, "", False, leap.transition)

    def _supply(self) -> Names:
        """A step that is looked at and not taken must use up no names."""
        return self._names.copy()

    def synchronises(self, move: Move) -> bool:
        components = self.store.components
        for name in self.store.asked:
            if isinstance(components.get(name), MVar):
                return True
        for name, component in move.detail.effect.writes.items():
            # The thread forks, or ends.
            if isinstance(component, Actor) != (name == move.thread):
                return True
        return bool(move.output) or self.rules.is_control(move.detail)

    def successor(self, move: Move) -> Step[State]:
        """Where one of the latest options would lead."""
        thread, rule, output, copies_variable, transition = move
        after = self.state().after(transition.effect.writes, self.store.names)
        return Step(thread, rule, after, output, copies_variable, transition)

    def arrive(self, step: Step[State]) -> Step[State]:
        """Takes a step that was found in this state, or in an equal one."""
        poll()
        self._apply(step.detail.effect.writes)
        self._state, self._names, self._behind = step.state, step.state.names, 0
        return step

    def take(self, move: Move) -> list[str]:
        self._latest, self._names = move.detail.effect.writes, self.store.names
        self._behind += 1
        return self._apply(self._latest)

    def _apply(self, writes: Writes) -> list[str]:
        stirred: list[str] = []
        for name, component in writes.items():
            if name in self._watchers:
                woken = [x for x in self._watchers.pop(name) if x in self._sleeping]
                self._sleeping.difference_update(woken)
                stirred += woken
            if isinstance(component, Actor):
                if name not in self.store.components:
                    self.born.append(name)
                    stirred.append(name)
                elif name in self._sleeping:
                    # Another thread has thrown to it.
                    self._sleeping.remove(name)
                    stirred.append(name)
                if component.is_main and self.rules.is_final(component):
                    self.is_successful = True
        self._write(writes)
        return stirred

    def _write(self, writes: Writes) -> None:
        self.store.apply(writes)

    def state(self) -> State:
        """Asked for after every step, it copies nothing."""
        if self._behind == 1:
            self._state = self._state.after(self._latest, self._names)
        elif self._behind:
            self._state = State(dict(self.store.components), self._names)
        self._behind = 0
        return self._state
