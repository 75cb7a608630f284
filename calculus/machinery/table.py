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

    def replacing(self, **entries: F) -> Table[F]:
        self._require(*entries)
        return self._with(self._entries | entries, self._optional)

    def adding(self, **entries: F) -> Table[F]:
        for name in entries:
            if name in self and name not in self._optional:
                raise DefinitionError(f"there is already a rule named {name}; use `replacing`")
        return self._with(self._entries | entries, self._optional - entries.keys())

    def extended(self, **entries: F) -> Table[F]:
        """Adds entries that few programs need. They give way to any that is added under their name.

        So a new standard rule breaks no stored variant.
        """
        return self._with(self.adding(**entries)._entries, self._optional | entries.keys())

    def unextended(self, only: Iterable[str] | None = None) -> Table[F]:
        return self.without(*self._optional.intersection(self if only is None else only))

    def mapped(self, change: Callable[[str, F], F]) -> Table[F]:
        return self._with({name: change(name, f) for name, f in self.items()}, self._optional)

    def without(self, *names: str) -> Table[F]:
        self._require(*names)
        return self._with({x: f for x, f in self.items() if x not in names}, self._optional)

    @staticmethod
    def _with(entries: dict[str, F], optional: frozenset[str]) -> Table[F]:
        table = Table(**entries)
        table._optional = optional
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
