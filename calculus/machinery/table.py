"""Named functions in a fixed order: the rules of a semantics, or the cases of a translation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from calculus.machinery.errors import DefinitionError

F = TypeVar("F")


class Table(Mapping[str, F]):
    """Never changed: each method gives a new table, so a variant copies nothing."""

    def __init__(self, **entries: F) -> None:
        self._entries = entries
        self._optional: frozenset[str] = frozenset()
        self._roles: dict[str, str] = {}

    def replacing(self, **entries: F) -> Table[F]:
        self._require(*entries)
        return self._with(self._entries | entries)

    def adding(self, **entries: F) -> Table[F]:
        for name in entries:
            if name in self and self.role(name) not in self._optional:
                raise DefinitionError(f"there is already a rule named {name}; use `replacing`")
        aside = {x: x + "'" for x in entries if x in self}
        table = self._with({aside.get(x, x): f for x, f in self.items()} | entries)
        table._roles = self._roles | aside | {y: x for x, y in aside.items()}
        return table

    def extended(self, **entries: F) -> Table[F]:
        """Adds entries that few programs need.

        If another is added under such a name x, this one steps aside and becomes x'. So a new
        standard rule breaks no stored variant.
        """
        table = self.adding(**entries)
        table._optional = self._optional.union(entries)
        return table

    def role(self, name: str) -> str:
        """What the standard table calls the entry. One that took its name is no standard one."""
        return self._roles.get(name, name)

    def unextended(self, only: Iterable[str] | None = None) -> Table[F]:
        """Without the entries of `extended`, or without those of them that have these roles."""
        roles = self._optional if only is None else self._optional.intersection(only)
        return self.without(*[x for x in self if self.role(x) in roles])

    def mapped(self, change: Callable[[str, F], F]) -> Table[F]:
        return self._with({name: change(name, f) for name, f in self.items()})

    def without(self, *names: str) -> Table[F]:
        self._require(*names)
        return self._with({x: f for x, f in self.items() if x not in names})

    def _with(self, entries: dict[str, F]) -> Table[F]:
        table = Table(**entries)
        table._optional, table._roles = self._optional, self._roles
        return table

    def _require(self, *names: str) -> None:
        for name in names:
            if name not in self:
                raise DefinitionError(f"there is no rule named {name}; there are {', '.join(self)}")

    def __getitem__(self, name: str) -> F:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)
