"""How a rule sees the rest of the state, and how it says what it changes.

A rule learns about other components only by asking for them by name, and changes them only by
returning an `Effect`. So the explorer can observe what a step touches, whatever the rule is.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, Self, TypeVar, cast, runtime_checkable

from calculus.machinery.errors import Place
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.primitives import Primitive
from calculus.processes import Actor, Binding, Component, Components, MVar
from calculus.terms import Expr, Var

N = TypeVar("N", bound=Node)
V = TypeVar("V", bound="Viewpoint")

Writes = Mapping[str, Component | None]
"""What each name stands for from now on. None removes its component."""


@dataclass(slots=True)
class Effect:
    writes: Writes
    output: str = ""


class Renaming:
    """Bound names made fresh: `nu[x]` is the new name of x, and `nu(e)` is e with the new names."""

    __slots__ = ("_changed", "_names")

    def __init__(self, names: dict[str, str]) -> None:
        self._names = names
        self._changed = {old: Var(new) for old, new in names.items() if old != new}

    def __getitem__(self, name: str) -> str:
        return self._names[name]

    def __call__(self, node: N) -> N:
        renamed: N = node.substitute(self._changed)
        return renamed


class Store:
    """The components of a state, updated in place, with a supply of fresh names."""

    __slots__ = ("components", "names")

    def __init__(self, components: dict[str, Component], names: Names) -> None:
        self.components = components
        self.names = names

    def lookup(self, name: str) -> Component | None:
        """The binding or MVar of that name."""
        component = self.components.get(name)
        return None if isinstance(component, Actor) else component

    def is_mvar(self, name: str) -> bool:
        """Unlike its content, this never changes."""
        return isinstance(self.lookup(name), MVar)

    def actor(self, name: str) -> Actor | None:
        """The thread that an `Identity` names. Only such a one can be looked into."""
        component = self.components.get(name)
        return component if isinstance(component, Actor) else None

    def apply(self, writes: Writes) -> None:
        for name, component in writes.items():
            if component is None:
                self.components.pop(name, None)
            else:
                self.components[name] = component


class Viewpoint:
    """One thread's view of a store: the part of a rule's argument that both semantics have."""

    __slots__ = ("is_main", "rules", "store", "thread")

    rules: Rulebook
    store: Store
    thread: str
    is_main: bool

    def binding(self, x: str) -> Expr | None:
        """e, if x is bound to e."""
        component = self.store.lookup(x)
        return component.expr if isinstance(component, Binding) else None

    def mvar(self, x: str) -> MVar | None:
        component = self.store.lookup(x)
        return component if isinstance(component, MVar) else None

    def content(self, x: str) -> Expr | None:
        """e, if x m e."""
        mvar = self.mvar(x)
        return mvar.content if mvar else None

    def is_empty(self, x: str) -> bool:
        """Whether x m −."""
        mvar = self.mvar(x)
        return mvar is not None and mvar.content is None

    def owner_of(self, t: str) -> Self | None:
        """The view of the thread x, if t id x."""
        x = self.content(t)
        if isinstance(x, Var) and self.store.actor(x.name):
            return cast(Self, self.rules.view(self.store, x.name))
        return None

    def has_step(self) -> bool:
        return bool(self.rules.stepper(self.store)(self.thread))

    def fresh(self, hint: str) -> str:
        return self.store.names.fresh(hint)

    def nu(self, *names: str) -> Renaming:
        """The α-renaming that the paper leaves implicit when binders become global names."""
        fresh = self.store.names.fresh
        return Renaming({name: fresh(name) for name in names})

    def completes(self, effect: Effect) -> tuple[Primitive, Sequence[Expr]] | None:
        """The action that a step with this effect carries out. Its forced operands come first."""
        raise NotImplementedError

    @property
    def pending(self) -> Primitive | None:
        """The primitive that the thread is at, or whose operand it has to have."""
        raise NotImplementedError

    @property
    def identity(self) -> str | None:
        """The thread's ThreadId, if it has one."""
        raise NotImplementedError

    @property
    def level(self) -> int:
        """Of its innermost mask."""
        raise NotImplementedError

    @property
    def place(self) -> Place | None:
        """Where the source has what the thread is at."""
        raise NotImplementedError


class Transition(NamedTuple):
    """A rule that applies, what it does, and what it was given."""

    rule: str
    effect: Effect
    at: Viewpoint


class Matcher(Generic[V]):
    """Tries a table of rules."""

    def __init__(self, rules: Mapping[str, Callable[[V], Effect | None]]) -> None:
        self._rules = list(rules.items())
        self._orders: dict[object, list[tuple[str, Callable[[V], Effect | None]]]] = {}

    def every(self, at: V) -> list[Transition]:
        return [Transition(name, effect, at) for name, rule in self._rules if (effect := rule(at))]

    def only(self, at: V, outline: object) -> list[Transition]:
        """For rules that never overlap. Those that last matched this outline are tried first."""
        order = self._orders.get(outline, self._rules)
        for entry in order:
            if effect := entry[1](at):
                # Two that take turns would be swapped each time.
                if entry is not order[0] and entry is not order[1]:
                    self._orders[outline] = [entry, *[e for e in order if e is not entry]]
                # This is the search's innermost loop, and the constructor is a tenth of it.
                return [tuple.__new__(Transition, (entry[0], effect, at))]
        return []


Stepper = Callable[[str], list[Transition]]
"""From the name of a thread to the steps that it can take now."""


class Rulebook(Protocol):
    """What the calculus and each machine offer to whoever runs them."""

    def stepper(self, store: Store, disjoint: bool = False) -> Stepper:
        """It is quicker if told that the rules are `disjoint`, as the standard ones are."""

    def view(self, store: Store, thread: str) -> Viewpoint: ...

    def thread(self, e: Expr, is_main: bool = False) -> Actor:
        """A new thread that starts on e."""

    def is_final(self, main: Actor) -> bool: ...

    def copies_variable(self, transition: Transition) -> bool:
        """Whether the step only follows or writes a binding x = y."""

    def is_control(self, transition: Transition) -> bool:
        """Whether the step throws, is a transaction, or sets up or takes down a guard."""

    @property
    def throws(self) -> bool:
        """Whether it has the rules for exceptions."""


class Leap(NamedTuple):
    """Many steps of one thread, as one."""

    transition: Transition
    steps: int
    events: int
    """How many of them were on MVars or guards."""
    loops: bool
    """Whether the thread was seen to come round."""


@runtime_checkable
class Leaping(Protocol):
    """Rules that are far quicker over many steps than over each."""

    def leap(self, store: Store, name: str, fuel: int, acts: bool) -> Leap | None:
        """Stops before a step that prints, forks, throws, ends or succeeds.

        Only if it `acts` does it use MVars and guards, and then where no throw could tell.
        """


def has_succeeded(rules: Rulebook, components: Components) -> bool:
    mains = [c for c in components.values() if isinstance(c, Actor) and c.is_main]
    return any(map(rules.is_final, mains))
