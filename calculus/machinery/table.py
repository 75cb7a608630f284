"""Named functions in a fixed order: the rules of a semantics, or the cases of a translation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar

from calculus.machinery.errors import DefinitionError

F = TypeVar("F")


class Table(Mapping[str, F]):
    """Never changed: each method gives a new table, so a variant copies nothing."""

    def __init__(self, **entries: F) -> None:
        self._entries = entries

    def replacing(self, **entries: F) -> Table[F]:
        self._require(*entries)
        return Table(**(self._entries | entries))

    def adding(self, **entries: F) -> Table[F]:
        for name in entries:
            if name in self:
                raise DefinitionError(f"there is already a rule named {name}; use `replacing`")
        return Table(**self._entries, **entries)

    def without(self, *names: str) -> Table[F]:
        self._require(*names)
        return Table(**{name: entry for name, entry in self.items() if name not in names})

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
