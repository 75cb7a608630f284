"""What a search for a telling context found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reports.trace.data import Trace


@dataclass(frozen=True)
class Verdict:
    may: bool | None
    should: bool | None

    def __str__(self) -> str:
        if self.may is False:
            return "not may"
        should = {True: "should", False: "not should", None: "should undecided"}[self.should]
        return f"{'may' if self.may else 'may undecided'}, {should}"


@dataclass(frozen=True)
class Plugged:
    """A or B in the context."""

    name: str
    source: str
    """A whole `.chf` file."""
    verdicts: Mapping[str, Verdict]


@dataclass(frozen=True)
class Refuted:
    """left ≤ right does not hold, for may- or for should-convergence."""

    convergence: str
    left: str
    right: str
    on: Sequence[str]


@dataclass(frozen=True)
class OutputDifference:
    context: str
    text: str
    only: str
    """A or B: the one with a successful run that prints the text."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    status: str
    """told-apart, disagree, unknown or not-found"""
    type: str | None
    """None for processes."""
    names: Mapping[str, str]
    """The type of each name that the context supplies or may use."""
    variant: str | None
    seed: int
    tried: int
    undecided: int
    size: int
    """Of the largest context that was tried."""
    stopped: str
    seconds: float
    context: str | None = None
    programs: Sequence[Plugged] = ()
    fails: Sequence[Refuted] = ()
    traces: Sequence[Trace] = ()
    output_difference: OutputDifference | None = None
    notes: Sequence[str] = ()
    bugs: Sequence[str] = ()
    """How searches were contradicted. The rest is then what plainer ones found."""


class LawResult(NamedTuple):
    path: str
    holds: bool | None
    """What the file says."""
    comparison: Comparison

    @property
    def outcome(self) -> str:
        """as-stated, broken, refuted, not-refuted, disagree or unknown"""
        status = self.comparison.status
        if status == "unknown":
            return status
        if status == "not-found":
            return "as-stated" if self.holds else "not-refuted"
        if self.holds is False:
            # That a changed rule parts the two semantics is no news about this law.
            return "as-stated" if status == "told-apart" or self.comparison.variant else status
        return "broken" if self.holds else "refuted"

    @property
    def statement(self) -> str | None:
        return {True: "holds", False: "fails", None: None}[self.holds]
