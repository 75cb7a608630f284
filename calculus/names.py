"""Fresh names that still look like the user's: x, then x'1, x'2, …"""

from collections.abc import Iterable
from functools import lru_cache

MAIN = "main"
WILDCARD = "_"


@lru_cache(maxsize=4096)
def _split(name: str) -> tuple[str, int]:
    stem, mark, number = name.rpartition("'")
    if mark and stem and number.isascii() and number.isdigit() and len(number) < 19:
        return stem, int(number)
    return name, 0


def stem_of(name: str) -> str:
    """The name that the user wrote, without the number that makes it fresh."""
    return _split(name)[0]


class Names:
    """A supply of names that differ from each other and from those taken."""

    __slots__ = ("_next",)

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._next = {MAIN: 1, WILDCARD: 1}
        for name in taken:
            self.reserve(name)

    def reserve(self, name: str) -> None:
        stem, number = _split(name)
        self._next[stem] = max(self._next.get(stem, 0), number + 1)

    def fresh(self, hint: str) -> str:
        stem = _split(hint)[0]
        number = self._next.get(stem, 0)
        self._next[stem] = number + 1
        return f"{stem}'{number}" if number else stem

    def copy(self) -> "Names":
        twin = Names()
        twin._next = self._next.copy()
        return twin
