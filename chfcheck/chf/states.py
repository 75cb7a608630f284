"""States on the plain rules, with the user's names."""

from __future__ import annotations

from collections.abc import Iterator

from calculus.names import Names
from calculus.processes import Actor, Components
from calculus.store import Rulebook, Store, Transition, Writes
from chfcheck.chf.housekeeping import longest_copying
from chfcheck.protocol import ReplayError, Step
from chfcheck.search.limits import poll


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


def step_of(rules: Rulebook, before: State, transition: Transition, names: Names) -> Step[State]:
    """To be called before the transition is applied to the store in which it was found."""
    rule, effect, at = transition
    after = before.after(effect.writes, names)
    return Step(
        at.thread, rule, after, effect.output, rules.copies_variable(transition), transition
    )


class Replay:
    """Takes plain steps on request. Threads are numbered from 0 in the order of their creation."""

    def __init__(self, rules: Rulebook, start: State) -> None:
        self._rules, self._state = rules, start
        self.store = start.store()
        self._steps = rules.stepper(self.store)
        self.threads = list(start.threads())
        # Only a variant can make a second.
        self._mains = {x for x, thread in start.threads().items() if thread.is_main}

    @property
    def is_successful(self) -> bool:
        mains = [self.store.components.get(x) for x in self._mains]
        return any(isinstance(m, Actor) and m.is_main and self._rules.is_final(m) for m in mains)

    def options(self, thread: str) -> list[Transition]:
        if self.is_successful or not isinstance(self.store.components.get(thread), Actor):
            return []
        # A step that is looked at and not taken must use up no names.
        self.store.names = self._state.names.copy()
        return self._steps(thread)

    def take(self, transition: Transition) -> Step[State]:
        poll()
        step = step_of(self._rules, self._state, transition, self.store.names)
        writes, components = transition.effect.writes, self.store.components
        self.threads += [
            x for x, c in writes.items() if isinstance(c, Actor) and x not in components
        ]
        self._mains |= {x for x, c in writes.items() if isinstance(c, Actor) and c.is_main}
        self.store.apply(writes)
        self._state = step.state
        return step

    def advance(self, number: int, length: int, rule: str = "") -> Iterator[Step[State]]:
        """`length` steps of a thread that count, and those around them that copy a variable.

        The search inlines variables, so it leaves these copies out, or takes them at other times.
        """
        if number >= len(self.threads):
            raise ReplayError("the search has a thread that the plain rules did not fork")
        thread = self.threads[number]
        copies = 0
        while options := self.options(thread):
            chosen = next((t for t in options if length and t.rule == rule), options[0])
            if self._rules.copies_variable(chosen):
                copies += 1
                if copies > longest_copying(self.store):
                    break
            elif length and (not rule or chosen.rule == rule):
                length, copies = length - 1, 0
            else:
                break
            yield self.take(chosen)
        if length:
            raise ReplayError(f"on the plain rules, {thread} has no {rule or 'further'} step")
