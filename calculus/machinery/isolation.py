"""Running an action on its own, by a semantics' own rules, as the premise of another rule."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeVar, cast

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.store import Store, Transition, Viewpoint, Writes
from calculus.processes import Actor, Binding, Component, Identity, MVar
from calculus.terms import Expr, PutStr, Var

V = TypeVar("V", bound=Viewpoint)

# A rule cannot be interrupted, so a longer run could outlast any time limit.
LONGEST_RUN = 200_000
DEEPEST_NESTING = 500

_FIRST_CHECKPOINT = 64
_LARGEST_STATE_COMPARED = 200


class Isolated(NamedTuple, Generic[V]):
    end: V
    """The thread where it has no further step."""
    writes: Writes
    undone: Writes
    """The same, but with each MVar as it was before the run, or as the run made it."""


class _Overlay(Store):
    """Its components are what the run has written. The store underneath is only read."""

    __slots__ = ("depth", "found", "made", "outer", "outermost", "steps")

    def __init__(self, outer: Store) -> None:
        super().__init__({}, outer.names)
        self.outer = outer
        self.found: dict[str, Component | None] = {}
        """What the run has asked the outer store for."""
        self.outermost: _Overlay = outer.outermost if isinstance(outer, _Overlay) else self
        self.depth: int = outer.depth + 1 if isinstance(outer, _Overlay) else 0
        self.steps = 0
        self.made: dict[str, MVar] = {}
        """The new MVars as they were made, perhaps by a run inside this one."""

    def lookup(self, name: str) -> Component | None:
        if name in self.components:
            return super().lookup(name)
        if name not in self.found:
            self.found[name] = self.outer.lookup(name)
        return self.found[name]

    def is_mvar(self, name: str) -> bool:
        return super().is_mvar(name) if name in self.components else self.outer.is_mvar(name)

    def apply(self, writes: Writes) -> None:
        # A binding that the machine has taken from the heap must hide the one underneath.
        self.components.update(cast(dict[str, Component], writes))


def in_isolation(at: V, e: Expr) -> Isolated[V] | None:
    """None if the run loops, or comes to something that cannot be taken back."""
    store, thread = _Overlay(at.store), at.fresh("transaction")
    store.components[thread] = at.rules.thread(e, is_main=True)
    if store.depth > DEEPEST_NESTING:
        raise LimitExceeded("transaction size")
    if (first := _run(at, store, thread)) is None:
        return None
    writes = {x: component for x, component in store.components.items() if x != thread}
    return Isolated(cast(V, at.rules.view(store, thread)), writes, {**writes, **first})


def _run(at: Viewpoint, store: _Overlay, thread: str) -> Writes | None:
    """Gives each MVar that was written as it was at first."""
    steps, cycle = at.rules.stepper(store, disjoint=True), _Cycle(store, thread)
    first: dict[str, Component | None] = {}
    made = store.outermost.made
    while not at.rules.is_final(cast(Actor, store.components[thread])) and (
        options := steps(thread)
    ):
        step = options[0]
        if _is_irrevocable(step):
            return None
        for x, component in step.effect.writes.items():
            if isinstance(component, MVar):
                first.setdefault(x, store.found.get(x) or made.setdefault(x, component))
        counts = not at.rules.copies_variable(step)
        store.apply(step.effect.writes)
        if cycle.closes(step.rule, counts):
            return None
        store.outermost.steps += 1
        if store.outermost.steps > LONGEST_RUN:
            raise LimitExceeded("transaction size")
    pending = at.rules.view(store, thread).pending
    return None if pending and pending.has_target else first


def _is_irrevocable(step: Transition) -> bool:
    others = [c for x, c in step.effect.writes.items() if x != step.at.thread]
    if step.effect.output or any(isinstance(c, Actor | Identity) for c in others):
        return True
    # Also an empty text, so that silencing a program does not change what it can do.
    completed = step.at.completes(step.effect)
    return completed is not None and (completed[0] is PutStr.primitive or completed[0].has_target)


class _Cycle:
    """Notices that a run has come back to a state, up to its own names and (cpx)."""

    def __init__(self, store: _Overlay, thread: str) -> None:
        self._store, self._thread = store, thread
        self._counted = self._copies = 0
        self._checkpoint = _FIRST_CHECKPOINT
        self._reference: tuple[str, Hashable] = "", None

    def closes(self, rule: str, counts: bool) -> bool:
        if not counts:
            # Only round a cycle of variables can there be more copies in a row than this.
            self._copies += 1
            return self._copies > 2 * (len(self._store.components) + len(self._store.found)) + 2
        self._counted, self._copies = self._counted + 1, 0
        if self._counted == self._checkpoint:
            self._reference, self._checkpoint = (rule, self._key()), 4 * self._checkpoint
            return False
        is_watched = self._counted < self._checkpoint // 4 * 9 // 8 + _FIRST_CHECKPOINT
        then, key = self._reference
        return is_watched and rule == then and key is not None and self._key() == key

    def _key(self) -> Hashable:
        written, old = self._store.components, self._store.found
        order = [self._thread, *sorted(old.keys() & written.keys())]
        numbers = {name: number for number, name in enumerate(order)}
        listing: list[Hashable] = [*order]
        for name in order:
            component = written[name]
            if len(order) + (component.depth() if component else 0) > _LARGEST_STATE_COMPARED:
                return None
            listing.append(component and component.shape())
            for used in map(self._end_of_aliases, component.free() if component else ()):
                if used in written and numbers.setdefault(used, len(order)) == len(order):
                    order.append(used)
                listing.append(numbers.get(used, used))
        return tuple(listing)

    def _end_of_aliases(self, name: str) -> str:
        seen = set()
        while name not in seen:
            seen.add(name)
            match self._store.components.get(name):
                case Binding(context=None, inner=Var(target)):
                    name = target
        return name
