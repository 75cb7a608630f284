"""States on the plain rules, with the user's names."""

from __future__ import annotations

from calculus.machinery.names import Names
from calculus.machinery.store import Store, Writes
from calculus.processes import Actor, Components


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
