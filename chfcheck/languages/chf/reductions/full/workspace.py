"""Where a local run takes place."""

from __future__ import annotations

from collections.abc import Callable

from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import Var
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness


class PartialStore(Store):
    """It knows which of the absent names are MVars, and can `fetch` what a step asks for."""

    __slots__ = ("_sorts", "fetch")

    def __init__(
        self, components: dict[str, Component], names: Names, sorts: dict[str, Sort]
    ) -> None:
        super().__init__(components, names)
        self._sorts = sorts
        self.fetch: Callable[[str, bool], None] | None = None
        """Given a global name, and whether a thread of that name is to be looked into."""

    def is_mvar(self, name: str) -> bool:
        return self._sorts.get(name) in (Sort.MVAR, Sort.IDENTITY) or super().is_mvar(name)

    def lookup(self, name: str) -> Component | None:
        if self.fetch and name in self._sorts and name not in self.components:
            self.fetch(name, False)
        return super().lookup(name)

    def actor(self, name: str) -> Actor | None:
        if self.fetch and name not in self.components:
            self.fetch(name, True)
        return super().actor(name)


class Workspace:
    """A store from which closures are split off as they become visible to other threads."""

    def __init__(
        self, closures: Closures, eagerness: Eagerness, store: Store, sorts: dict[str, Sort]
    ) -> None:
        self._closures, self._eagerness = closures, eagerness
        self.store, self.sorts = store, sorts
        self.cells: dict[str, tuple[Closure, list[str]]] = {}

    def publish(self, name: str) -> None:
        """Takes a thread, MVar or finished future out of the store, with the MVars it reaches."""
        components, closures = self.store.components, self._closures
        pending = [name]
        while pending:
            name = pending.pop()
            if root := components.pop(name, None):
                root = self._with_named_content(root)
                closure, names = closures.capture(root, _role_of(root), components, self.sorts)
                self.cells[name] = self._eagerness.settle(closure, names)
                pending += [x for x in names if isinstance(components.get(x), MVar)]

    def _with_named_content(self, root: Component) -> Component:
        """x m y | y = e for x m e, so that it does not matter which of the two a thread put."""
        if not isinstance(root, MVar) or root.content is None or isinstance(root.content, Var):
            return root
        name = self.store.names.fresh("content")
        self.store.components[name] = Binding(root.content)
        return MVar(Var(name))


def _role_of(root: Component) -> Role:
    if isinstance(root, MVar):
        return Role.EMPTY if root.content is None else Role.FULL
    return Role.FRESH if isinstance(root, Actor) else Role.DONE
