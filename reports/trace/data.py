"""A trace as data. Nothing here knows a semantics, and no text here is escaped yet."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from reports.graph.data import Outlook

Detail = Literal["summary", "calls", "rules", "states"]
"""Each shows what the one before it does, and more."""


class Span(NamedTuple):
    text: str
    kind: str = ""
    """keyword, variable, constructor, literal, symbol or space; empty for unclassified text."""
    mark: str = ""
    """redex, context (the L around a redex), result (what took the redex's place), or empty."""


Term = tuple[Span, ...]


class Part(NamedTuple):
    """A component of a state, with large subterms left out."""

    section: Literal["thread", "mvar", "heap", "state"]
    name: str
    term: Term
    stacks: tuple[tuple[Term, ...], ...] = ()
    """S and I of a machine's thread, from the top down. Its term is then the control alone."""


class Rewrite(NamedTuple):
    """The components that a step looks at, and what it leaves in their place."""

    before: Sequence[Part]
    after: Sequence[Part]
    new: frozenset[str] = frozenset()
    gone: Sequence[str] = ()


class Vertex(NamedTuple):
    name: str
    label: str
    points_to: Sequence[str]
    active: bool


class Snapshot(NamedTuple):
    """A state, with the redex of the next step marked."""

    parts: Sequence[Part]
    changed: frozenset[str] = frozenset()
    abridged: bool = False
    """Some live components are left out."""
    lines: Mapping[str, int] = {}
    """The line of the source that each thread is at."""
    drawing: Sequence[Vertex] = ()


class Step(NamedTuple):
    thread: str
    rule: str
    output: str = ""
    copies_variable: bool = False


class Row(NamedTuple):
    """A line of the summary."""

    step: int
    """The number of the step, from 1; for a wait, the number of steps before it."""
    thread: str
    kind: str
    """fork, take, put, read, fail, transaction, output, guard, raise, pass, throw, hit, miss,
    end, success, wait, call, loop or step"""
    text: str
    """Completes a sentence that starts with the thread."""
    line: int = 0
    fatal: bool = False


class Turn(NamedTuple):
    """The point of no return."""

    step: int
    text: str
    instead: str = ""
    """What would have kept success within reach, as a sentence that starts with a thread."""
    alternative: Sequence[Step] = ()
    exact: bool = True
    """False if a limit left open whether success was already out of reach before."""


class Reason(NamedTuple):
    thread: str
    text: str
    kind: str
    subject: str = ""
    line: int = 0


@dataclass(frozen=True)
class Ending:
    """How a run that cannot succeed goes on for ever, or stops."""

    reasons: Sequence[Reason]
    cycle: Sequence[str] = ()
    """Threads of which each waits for the next, and the last for the first."""
    loop_start: int | None = None
    """The steps after this many repeat for ever."""


class Match(NamedTuple):
    """What the calculus does for one step of the machine."""

    rule: str
    """Empty where ρ is the same before and after."""
    image: Sequence[Part]
    """The components of ρ that the step changed."""
    fault: str = ""
    """Why the two sides do not match here."""


class Option(NamedTuple):
    """A thread goes next, up to its next operation that others can see."""

    thread: str
    text: str
    target: int | None = None
    """None if the thread cannot go on."""
    output: str = ""
    line: int = 0


class ChoicePoint(NamedTuple):
    outlook: Outlook
    snapshot: Snapshot
    options: Sequence[Option]
    whole: bool = True
    """Whether those are all."""


class Choices(NamedTuple):
    """Every schedule, or those near the run, as a graph whose start is crossing 0."""

    crossings: Sequence[ChoicePoint]
    along: Sequence[int | None]
    """The crossing that the run is at after 0, 1, … steps."""


@dataclass(frozen=True, kw_only=True)
class Run:
    """What is dear to work out, and only some formats need, is given as a function."""

    on: str
    title: str
    steps: Sequence[Step]
    """Up to the goal, and then those of the ending."""
    goal: int
    """How many of the steps it takes to reach the goal."""
    reduce: str
    shortest: bool
    successful: bool
    threads: Sequence[str]
    rows: Sequence[Row]
    calls: Sequence[Row]
    """The rows, with library calls unfolded."""
    summarised: bool
    """False where the semantics has no local steps to leave out, so that every step has a row."""
    turn: Turn | None = None
    ending: Ending | None = None
    notes: Sequence[str] = ()
    rules: Mapping[str, str] = field(default_factory=dict)
    texts: Callable[[], Sequence[str]]
    """The state after 0, 1, … steps, in the semantics' own notation."""
    rewrites: Callable[[], Sequence[Rewrite]]
    snapshots: Callable[[], Sequence[Snapshot]]
    """After 0, 1, … steps."""
    choices: Callable[[], Choices]
    matches: Sequence[Match] = ()
    """For the steps of a machine, up to the first that has no match."""
    parting: Sequence[str] = ()
    """How the two sides fail to match, if they do."""
    stood_for: bool = False
    """A run of the machine shows the calculus beside it, so people need not see this one too."""

    @property
    def output(self) -> str:
        return "".join(step.output for step in self.steps[: self.goal])

    @property
    def length(self) -> int:
        return sum(not step.copies_variable for step in self.steps[: self.goal])

    @property
    def switches(self) -> int:
        threads = [step.thread for step in self.steps[: self.goal] if not step.copies_variable]
        return sum(a != b for a, b in pairwise(threads))


@dataclass(frozen=True, kw_only=True)
class Trace:
    path: str
    to: str
    """success, doom, deadlock, disagreement or output"""
    status: Literal["found", "none", "undecided"]
    runs: Sequence[Run] = ()
    message: str = ""
    """Why there is no run, or what the runs show."""
    source: str = ""
    by_line: bool = False
    """The source is not in the notation of the states, so the summary speaks of its lines."""
    bugs: Sequence[str] = ()
    """How searches were contradicted. The rest is then what a plainer one found."""

    @property
    def shown(self) -> Sequence[Run]:
        return [run for run in self.runs if not run.stood_for]

    def render(self, format: str = "text", detail: Detail = "summary") -> str:
        """As `chfcheck trace --format FORMAT --detail DETAIL` writes it."""
        from reports.trace import render

        return render(self, format, detail)

    def _repr_html_(self) -> str:
        from reports.trace.html import cell

        return cell(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """A notebook stores this beside the page."""
        printer.text(self.render())
