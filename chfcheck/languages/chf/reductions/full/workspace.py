"""Where a local run takes place."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence

from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import Con, Var
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort, Template
from chfcheck.languages.chf.reductions.full.data import FORGOTTEN, Arguments, Forced
from chfcheck.languages.chf.reductions.splitting import joined, split


class Workspace(Store):
    """A store of one closure. Its global names are absent, and so is its data until it is needed.

    Other closures can be brought in, and are split off as they become visible to other threads.
    """

    __slots__ = ("_arguments", "_closures", "cells", "fetch", "known", "parameters", "sorts")

    def __init__(
        self, closures: Closures, names: Names, template: Template, arguments: Arguments
    ) -> None:
        super().__init__({**closures.constants, **template.owned}, names)
        self._closures, self._arguments = closures, arguments
        self.sorts = dict(template.names)
        self.known = list(template.names)
        """The global names, in the order in which they came."""
        self.parameters = {x: number for number, x in enumerate(template.parameters)}
        """Those that have not been opened."""
        self.cells: dict[str, tuple[Closure, list[str]]] = {}
        self.fetch: Callable[[str, bool], None] | None = None
        """Given a global name, and whether a thread of that name is to be looked into."""

    @property
    def constants(self) -> Container[str]:
        return self._closures.constants

    def is_mvar(self, name: str) -> bool:
        if (component := self.components.get(name)) is not None:
            return isinstance(component, MVar)
        if name in self.parameters:
            return False
        return self.sorts.get(name) in (Sort.MVAR, Sort.IDENTITY) or super().is_mvar(name)

    def lookup(self, name: str) -> Component | None:
        component = self.components.get(name)
        if type(component) is Binding:
            return component
        if component is None:
            if name in self.parameters:
                self._open(name)
            elif self.fetch and name in self.sorts:
                self.fetch(name, False)
            component = self.components.get(name)
        return None if isinstance(component, Actor) else component

    def actor(self, name: str) -> Actor | None:
        if self.fetch and name not in self.components:
            self.fetch(name, True)
        return super().actor(name)

    def _open(self, name: str) -> None:
        number = self.parameters.pop(name)
        term = self._arguments.open(number).term
        if term is None:
            self.sorts[name] = Sort.OPAQUE
            self.known.append(name)
            return
        if isinstance(term, Con) and term.name.startswith(FORGOTTEN):
            raise Forced(int(term.name.removeprefix(FORGOTTEN)))
        if fields := self._arguments.opened[number]:
            assert isinstance(term, Con)
            term = Con(term.name, tuple(self._parameters(["field"] * len(fields), fields)))
        self.components[name] = Binding(term)

    def _parameters(self, hints: Iterable[str], numbers: range) -> list[Var]:
        names = [self.names.fresh(hint) for hint in hints]
        self.parameters.update(zip(names, numbers, strict=True))
        return [Var(x) for x in names]

    def learn(self, hint: str, sort: Sort) -> str:
        """A new global name."""
        self.known.append(name := self.names.fresh(hint))
        self.sorts[name] = sort
        return name

    def receive(self, at: str, cell: Template, data: range, numbers: Sequence[int]) -> None:
        """Brings in the cell as `at`. Its names are numbered as those that are known, from 1."""
        assert cell.root is not None
        renaming = {x: Var(self.names.fresh(x)) for x in cell.owned}
        renaming.update(zip(cell.parameters, self._parameters(cell.parameters, data), strict=True))
        for (x, sort), number in zip(cell.names.items(), numbers, strict=True):
            if number > len(self.known):
                self.learn(x, sort)
            renaming[x] = Var(self.known[number - 1])
        if isinstance(cell.root, Actor):
            # The machine has taken from the heap the thunks that the thread is in.
            used = [x for c in (cell.root, *cell.owned.values()) for x in c.mentions()]
            taken = [x for x in used if x not in renaming and x not in self._closures.constants]
            renaming |= {x: Var(self.names.fresh(x)) for x in dict.fromkeys(taken)}
        arriving = {renaming[x].name: c for x, c in cell.owned.items()} | {at: cell.root}
        self.apply({x: joined(split(c).substitute(renaming)) for x, c in arriving.items()})

    def capture(
        self, root: Component, role: Role, at: str = "", in_use: Container[str] = ()
    ) -> tuple[Closure, list[str]]:
        """With the MVars that it alone has seen."""
        return self._closures.capture(
            root, role, self.components, self.sorts, self.parameters, at, True, in_use
        )

    def publish(self, name: str, role: Role | None = None) -> None:
        """Takes a thread, MVar or finished future out of the store, with the MVars it reaches."""
        components, pending = self.components, [name]
        while pending:
            name = pending.pop()
            if root := components.pop(name, None):
                root = self._with_named_content(root)
                _, names = self.cells[name] = self._closures.capture(
                    root, role or _role_of(root), components, self.sorts, self.parameters
                )
                role = None
                pending += [x for x in names if isinstance(components.get(x), MVar)]

    def _with_named_content(self, root: Component) -> Component:
        """x m y | y = e for x m e, so that it does not matter which of the two a thread put."""
        if not isinstance(root, MVar) or root.content is None or isinstance(root.content, Var):
            return root
        name = self.names.fresh("content")
        self.components[name] = Binding(root.content)
        return MVar(Var(name))


def _role_of(root: Component) -> Role:
    if isinstance(root, MVar):
        return Role.EMPTY if root.content is None else Role.FULL
    return Role.FRESH if isinstance(root, Actor) else Role.DONE
