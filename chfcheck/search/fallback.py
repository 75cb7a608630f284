"""What follows when an answer of a search is contradicted: a plainer search, and never silence."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.levels import Reduce, levels_within
from chfcheck.search.protocol import Contradiction, Normalising, Semantics
from chfcheck.search.tuning import in_doubt

T = TypeVar("T")


class Fallback:
    """Goes down one level at each contradiction, and stays there."""

    def __init__(self, reduce: Reduce) -> None:
        self.reduce = reduce
        self.is_verbatim = False
        self.notes: list[str] = []
        """Of changed rules, which may well break what a level assumes."""
        self.bugs: list[str] = []
        """Of the standard rules, which do not."""

    def attempt(self, semantics: Semantics[Any], work: Callable[[Semantics[Any], Reduce], T]) -> T:
        """Raises LimitExceeded if even the plainest search is contradicted."""
        while True:
            try:
                with in_doubt(bool(self.bugs)):
                    return work(self.adapted(semantics), self.reduce)
            except Contradiction as contradiction:
                self._go_down(semantics, contradiction)

    def adapted(self, semantics: Semantics[Any]) -> Semantics[Any]:
        if self.is_verbatim and isinstance(semantics, Normalising):
            return semantics.verbatim()
        return semantics

    def _go_down(self, semantics: Semantics[Any], contradiction: Contradiction) -> None:
        *plainer, level = levels_within(semantics, self.reduce)
        named = "auto" if (self.reduce, level) == ("auto", "full") else level
        if semantics.standard:
            self.bugs.append(wrong_search(semantics.name, named, str(contradiction)))
        else:
            self.notes.append(broken_assumption(named, str(contradiction)))
        if plainer:
            self.reduce = plainer[-1]
        elif isinstance(semantics, Normalising) and not self.is_verbatim:
            self.reduce, self.is_verbatim = "none", True
            self.notes.append("searched again without (cpx)")
        else:
            raise LimitExceeded("what a search may assume") from None


def wrong_search(side: str, reduce: Reduce, reason: str) -> str:
    return f"on {side}, the search at --reduce {reduce} is wrong: {reason}"


def broken_assumption(reduce: Reduce, reason: str) -> str:
    return f"the rules break what --reduce {reduce} assumes: {reason}"
