"""The report of `equiv`: what it says, as text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from textwrap import indent
from typing import Any, NamedTuple

from reports.conformance.wording import counted
from reports.terminal_text import printable, table
from reports.trace import json as trace_json
from reports.trace import terminal
from reports.trace.data import Trace
from reports.trace.ink import Ink
from reports.trace.phrases import quoted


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


# JSON. docs/equivalence.md lists the fields.


def as_json(comparison: Comparison) -> dict[str, Any]:
    fields = asdict(replace(comparison, traces=()))
    fields["programs"] = [
        {"name": program["name"], "source": program["source"], **program["verdicts"]}
        for program in fields["programs"]
    ]
    return fields | {"traces": [trace_json.as_json(trace) for trace in comparison.traces]}


def laws_as_json(laws: Sequence[LawResult]) -> list[dict[str, Any]]:
    return [
        {"path": law.path, "law": law.statement, "outcome": law.outcome} | as_json(law.comparison)
        for law in laws
    ]


# Text. A search that finds nothing proves nothing, and no wording here suggests that it does.

_RELATIONS = {"may": ("≤↓", "<=may"), "should": ("≤⇓", "<=should")}
_WHY = {
    "may": "{} can finish in this context, and {} cannot",
    "should": "{} never loses the chance to finish in this context, and {} can lose it",
}
_STOPS = {
    "exhausted": "The search has no more to try.",
    "interrupted": "The search was interrupted.",
}
_GO_FURTHER = "--count or --time lets it go further."


def render(comparison: Comparison, ink: Ink) -> str:
    paragraphs = [_typing(comparison)]
    if comparison.context is None:
        paragraphs.append(_nothing_found(comparison))
    else:
        paragraphs += [_headline(comparison), *_evidence(comparison, ink)]
    if difference := comparison.output_difference:
        paragraphs += [
            "Their output differs, which convergence does not observe. In this context, only "
            f"{difference.only} has a successful run that prints {quoted(difference.text)}:",
            indent(difference.context, "    "),
        ]
    findings = printable("\n\n".join([*paragraphs, *comparison.notes]), keep="\n")
    traces = [terminal.render(trace, ink=ink).rstrip("\n") for trace in comparison.traces]
    return "\n\n".join([findings, *traces])


def render_laws(laws: Sequence[LawResult], ink: Ink) -> str:
    """A row for each law, and then the contexts that the files did not expect."""
    rows = [
        [
            law.path,
            law.statement or "",
            _finding(law.comparison),
            str(law.comparison.tried),
            str(law.comparison.undecided),
            "" if law.outcome == "as-stated" else law.outcome.replace("-", " "),
        ]
        for law in laws
    ]
    headers = ["law", "stated", "telling context", "tried", "undecided", ""]
    parts = [table(headers, rows, numeric=(3, 4))]
    for law in laws:
        if law.outcome in ("broken", "refuted", "disagree"):
            evidence = "\n\n".join(_evidence(law.comparison, ink))
            parts += [f"{printable(law.path)}:", printable(evidence, keep="\n")]
    counts = Counter([law.outcome for law in laws])
    tally = ", ".join(f"{n} {outcome.replace('-', ' ')}" for outcome, n in sorted(counts.items()))
    return "\n\n".join([*parts, f"{counted(len(laws), 'law')}: {tally}"])


def _typing(comparison: Comparison) -> str:
    names = ", ".join(f"{x} :: {t}" for x, t in comparison.names.items())
    both = f"have type {comparison.type}" if comparison.type else "are processes"
    return f"A and B {both}{f', where {names}' if names else ''}."


def _sides(comparison: Comparison) -> list[str]:
    return list(dict.fromkeys(side for refuted in comparison.fails for side in refuted.on))


def _finding(comparison: Comparison) -> str:
    if comparison.status == "told-apart":
        return "found"
    if comparison.context is None:
        return "none found"
    sides = _sides(comparison)
    return f"on {sides[0]} only" if len(sides) == 1 else "the semantics differ"


def _headline(comparison: Comparison) -> str:
    under = f" under {comparison.variant}" if comparison.variant else ""
    sides, tried = " and ".join(_sides(comparison)), f"({comparison.tried:,} tried)"
    if comparison.status == "told-apart":
        return f"This context tells them apart{under} {tried}:"
    if comparison.status == "disagree":
        return f"In this context they differ on {sides}, and the semantics disagree{under} {tried}:"
    return f"In this context they differ on {sides}, but a limit left that unconfirmed {tried}:"


def _evidence(comparison: Comparison, ink: Ink) -> list[str]:
    sides = list(comparison.programs[0].verdicts)
    rows = [["", *sides]]
    rows += [[f"with {p.name}", *[str(p.verdicts[s]) for s in sides]] for p in comparison.programs]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    failures = []
    for refuted in comparison.fails:
        relation = _RELATIONS[refuted.convergence][ink.ascii]
        where = "" if len(refuted.on) == len(sides) else f" on {' and '.join(refuted.on)}"
        why = _WHY[refuted.convergence].format(refuted.left, refuted.right)
        failures.append(f"{refuted.left} {relation} {refuted.right} fails{where}: {why}.")
    shown = [comparison.context or "", "\n".join(lines)]
    return [*[indent(text, "    ") for text in shown], "\n".join(failures)]


def _nothing_found(comparison: Comparison) -> str:
    under = f" under {comparison.variant}" if comparison.variant else ""
    lines = [
        f"No telling context was found{under}: {counted(comparison.tried, 'context')} tried, "
        f"up to size {comparison.size}, {comparison.undecided:,} undecided."
    ]
    if comparison.status == "unknown":
        lines.append("Too few were decided for this to mean much; try a larger --max-states.")
    else:
        lines.append(f"That is no proof. {_STOPS.get(comparison.stopped, _GO_FURTHER)}")
    return "\n".join(lines)
