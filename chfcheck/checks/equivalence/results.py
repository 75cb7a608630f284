"""What a search for a telling context comes to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chfcheck.checks.equivalence.contexts import Context
from chfcheck.checks.equivalence.verdicts import Verdicts


@dataclass(frozen=True)
class Hit:
    """A context in which the verdicts differ on at least one semantics."""

    context: Context
    verdicts: dict[str, Verdicts]

    @property
    def sides(self) -> list[str]:
        """Those on which the verdicts differ."""
        return [side for side, verdicts in self.verdicts.items() if verdicts.failures]

    @property
    def is_confirmed(self) -> bool:
        """Whether one and the same approximation fails on every semantics."""
        first, *others = self.verdicts.values()
        return any(all(f in other.failures for other in others) for f in first.failures)

    @property
    def is_disputed(self) -> bool:
        """Whether the semantics contradict each other on one of the two programs."""
        return any(Verdicts(*one).failures for one in zip(*self.verdicts.values(), strict=True))

    @property
    def is_settled(self) -> bool:
        """Otherwise a limit left one semantics undecided, and the search goes on."""
        return self.is_confirmed or self.is_disputed


class OutputDifference(NamedTuple):
    context: Context
    text: str
    by_left: bool
    """Which of the two has a successful run that prints the text; the other has none."""


@dataclass
class Result:
    hit: Hit | None = None
    tried: int = 0
    undecided: int = 0
    largest: int = 0
    stopped: str = "exhausted"
    """Why the search ended: found, count, work, time, exhausted or interrupted."""
    output: OutputDifference | None = None
    bugs: Sequence[str] = ()
    seconds: float = field(default=0.0, compare=False)

    @property
    def status(self) -> str:
        if self.hit and self.hit.is_confirmed:
            return "told-apart"
        if self.hit and self.hit.is_disputed:
            return "disagree"
        return "unknown" if self.hit or 2 * self.undecided > self.tried else "not-found"
