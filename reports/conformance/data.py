"""What a conformance report says. Wherever an answer may be None, None is "undecided"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Status = Literal["agree", "disagree", "unknown", "error", "decided"]
"""The last is for a verdict from one side alone, which has nothing to agree with."""


@dataclass(frozen=True)
class Texts:
    """A set of outputs or of results, which may be too large to list."""

    listed: tuple[str, ...] = ()
    """The shortest members."""
    exact: bool = False
    """Whether the whole set is known, listed or not."""
    more: bool = False
    """Whether members are known that are not listed."""
    digest: str | None = None
    """The same for equal sets. It is worked out only for a baseline."""

    @property
    def complete(self) -> bool:
        return self.exact and not self.more


@dataclass(frozen=True)
class Extent:
    """How far a search got that was cut short."""

    depth: int
    """The most edges from the start."""
    frontier: int
    """How many states were found and not tried."""
    options: tuple[str, ...] = ()
    """Those that would take it further, besides a higher limit."""


@dataclass(frozen=True)
class Coverage:
    rules: tuple[tuple[str, bool], ...]
    """Each rule of the side, and whether the program was seen to fire it."""
    complete: bool
    """Whether every schedule was tried for that."""

    @property
    def fired(self) -> list[str]:
        return [rule for rule, has_fired in self.rules if has_fired]


@dataclass(frozen=True)
class DeadlockRemark:
    """Whether the threads of a program that never ends can also deadlock. It is no verdict."""

    is_possible: bool | None
    why: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Side:
    """What the search of one semantics found."""

    name: str
    may: bool | None = None
    should: bool | None = None
    states: int = 0
    transitions: int = 0
    reduce: Literal["none", "private", "full"] = "none"
    seconds: float = 0.0
    spot_runs: int = 0
    outputs: Texts = Texts()
    results: Texts | None = None
    """None unless they were asked for."""
    limit: str | None = None
    """What left states unexplored."""
    extent: Extent | None = None
    growing: bool = False
    grows: tuple[str, ...] = ()
    """What was seen to grow, with no sign of a bound."""
    coverage: Coverage | None = None
    """None unless it was asked for, and the side is the calculus or CIOM1."""
    why: tuple[str, ...] = ()
    """How one run that cannot succeed ends."""
    deadlock: DeadlockRemark | None = None
    notes: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        return self.limit is None

    @property
    def decided(self) -> bool:
        return self.may is not None and self.should is not None


@dataclass(frozen=True)
class Problem:
    """An error or a warning. Its path is that of the variant if the variant is at fault."""

    message: str
    path: str
    line: int | None = None
    column: int | None = None
    source_line: str = ""
    traceback: str = ""
    is_bug: bool = False
    """Whether chfcheck is at fault. If it crashed there is a traceback, and otherwise none."""

    def __str__(self) -> str:
        where = ":".join([str(part) for part in (self.path, self.line, self.column) if part])
        return f"{where}: {self.message}"


@dataclass(frozen=True)
class Statement:
    """An expectation, or a claim of a related system."""

    text: str
    holds: bool | None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class ProgramReport:
    path: str
    status: Status
    sides: tuple[Side, ...] = ()
    """Beside an error, they are what a plainer search found after one was contradicted."""
    disagreements: tuple[str, ...] = ()
    outputs_compared: bool = False
    outputs_wanted: bool = True
    results_compared: bool | None = None
    """None unless results were asked for."""
    is_alone: bool = False
    """Whether `--on` left one side, which is compared with nothing."""
    expectations: tuple[Statement, ...] = ()
    claims: tuple[Statement, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()
    error: Problem | None = None

    def side(self, name: str) -> Side:
        return {side.name: side for side in self.sides}[name]

    @property
    def missed(self) -> list[Statement]:
        return [expected for expected in self.expectations if expected.holds is False]

    @property
    def failed(self) -> bool:
        return self.status == "disagree" or bool(self.missed)

    @property
    def lacks_outputs(self) -> bool:
        return self.outputs_wanted and not self.outputs_compared

    @property
    def undecided(self) -> bool:
        if self.status == "decided":
            texts = [self.sides[0].outputs if self.outputs_wanted else None, self.sides[0].results]
            return not all(each.exact for each in texts if each is not None)
        uncompared = self.lacks_outputs or self.results_compared is False
        return self.status == "unknown" or (self.status == "agree" and uncompared)

    @property
    def passed(self) -> bool:
        return self.status in ("agree", "decided") and not self.failed and not self.undecided

    def _repr_html_(self) -> str:
        from reports.conformance.html import cell

        return cell(self)


@dataclass(frozen=True)
class Change:
    """How a program differs from the baseline."""

    path: str
    kind: Literal["changed", "new", "missing", "undecided"]
    description: str

    @property
    def is_certain(self) -> bool:
        return self.kind != "undecided"


@dataclass(frozen=True, kw_only=True)
class Report:
    programs: tuple[ProgramReport, ...]
    variant: str | None = None
    unfinished: int = 0
    """How many programs an interruption left out."""
    changes: tuple[Change, ...] | None = None
    """None unless there is a baseline."""
