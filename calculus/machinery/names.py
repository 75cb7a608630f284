"""Fresh names that still look like the user's: x, then x'1, x'2, …

A stem never ends in such a number, so a stem and a number spell each name in one way only.
"""

from collections.abc import Iterable
from functools import lru_cache

MAIN = "main"
WILDCARD = "_"

_MOST_DIGITS_COUNTED = 18


@lru_cache(maxsize=4096)
def stem_of(name: str) -> str:
    """The name without the numbers at its end: x, for x'1 and for x'1'2."""
    end = len(name)
    while (mark := name.rfind("'", 1, end)) > 0 and _is_number(name[mark + 1 : end]):
        end = mark
    return name[:end]


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit()


class Names:
    """A supply of names that differ from each other and from those taken."""

    __slots__ = ("_next", "_skipped")

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._next = {MAIN: 1, WILDCARD: 1}
        self._skipped: frozenset[str] = frozenset()
        """Taken names that no counter accounts for."""
        for name in taken:
            self.reserve(name)

    def reserve(self, name: str) -> None:
        stem = stem_of(name)
        number = name[len(stem) + 1 :] or "0"
        if len(number) > _MOST_DIGITS_COUNTED:
            self._skipped |= {name}
        elif _is_number(number):
            self._next[stem] = max(self._next.get(stem, 0), int(number) + 1)

    def fresh(self, hint: str) -> str:
        stem = stem_of(hint)
        number = self._next.get(stem, 0)
        self._next[stem] = number + 1
        name = f"{stem}'{number}" if number else stem
        return self.fresh(stem) if name in self._skipped else name

    def copy(self) -> "Names":
        twin = Names()
        twin._next, twin._skipped = self._next.copy(), self._skipped
        return twin
