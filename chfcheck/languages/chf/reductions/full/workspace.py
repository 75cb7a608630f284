"""A store from which closures are split off as they become visible to other threads."""

from calculus.machinery.store import Store
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import Var
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness


class Workspace:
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
