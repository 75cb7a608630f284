"""The report of `fuzz`: what it says, as text and as JSON."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from textwrap import fill
from typing import Any

from reports.conformance.data import Side
from reports.conformance.json import side_json
from reports.conformance.wording import behaviour, counted, verdict
from reports.simulation import Counterexample, under, violation_lines
from reports.terminal_text import printable

_WIDTH = 100
_BEHAVIOURS = ("verdicts", "outputs", "results")


@dataclass(frozen=True)
class Line:
    path: str
    number: int
    text: str


@dataclass(frozen=True)
class ChangedRule:
    """A function that a variant replaces, adds or removes."""

    table: str
    name: str
    steps: int
    """Where it or the standard one applied, in the cheap pass."""
    differing: int
    never_ran: tuple[Line, ...]
    """Of it, and of the functions of its file that it names."""


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """How a program behaves on one side, without the variant and with it."""

    side: str
    standard: Side
    changed: Side
    what: str
    """Verdicts, outputs or results."""
    sentence: str
    is_the_variants: bool
    """Whether the run that shows it is one of the variant."""
    goal: str
    output: str | None


@dataclass(frozen=True, kw_only=True)
class Witness:
    """A generated program that fails a check, shrunk."""

    number: int
    """Among the programs of the seed, from 0."""
    text: str
    nodes: int
    original_nodes: int
    by: str
    """The check that fails."""
    message: str
    violation: Counterexample | None
    """None where the lemmas hold, and the verdicts or the outputs differ."""
    contrast: Contrast | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    seed: int
    variant: str | None
    programs: int
    verdicts: Mapping[str, int]
    undecided: int
    partly_simulated: int
    """The programs that have states beyond the bound of the lemma checks."""
    states: int
    """Those on which the lemmas were checked."""
    rules: Mapping[str, Mapping[str, int]]
    """For each side and rule, how many of its steps the other side was seen to match."""
    failure: Witness | None
    seconds: float
    interrupted: bool
    witness_path: str | None = None
    left_out: str = ""
    """Why ciom3 was not checked."""
    checked: int = 0
    """The programs that got the costly checks, from which the verdicts and the steps are."""
    changes: tuple[ChangedRule, ...] = ()
    against_standard: bool = False
    trace: str = ""
    """Of the failure's contrast."""

    @property
    def never_ran(self) -> list[Line]:
        return list(dict.fromkeys([line for change in self.changes for line in change.never_ran]))

    @property
    def is_inconclusive(self) -> bool:
        return self.undecided > (self.checked or self.programs) / 2


def as_json(report: Report) -> dict[str, Any]:
    fields = asdict(report)
    path = fields.pop("witness_path")
    if failure := fields["failure"]:
        failure |= {"witness": failure.pop("text"), "path": path}
    if report.failure and (contrast := report.failure.contrast):
        sides = {"standard": side_json(contrast.standard), "variant": side_json(contrast.changed)}
        failure["contrast"] = {"side": contrast.side, **sides, "trace": report.trace}
    del fields["trace"]
    return fields | {"seconds": round(report.seconds, 3)}


def witness_file(report: Report, witness: Witness) -> str:
    origin = f"Program {witness.number} of seed {report.seed}{under(report.variant)}, shrunk."
    return f"-- {origin}\n-- {printable(f'{witness.by}: {witness.message}')}\n{witness.text}\n"


def render(report: Report) -> str:
    left_out = ["", f"{printable(report.left_out)}."] if report.left_out else []
    if report.failure:
        return "\n".join(_failure(report, report.failure) + left_out)
    programs = counted(report.programs, "program")
    ending = " A limit left most of them undecided." if report.is_inconclusive else ""
    ending += " Interrupted." if report.interrupted else ""
    if lines := report.never_ran:
        ending += f" But {counted(len(lines), 'line')} of the variant never ran."
    elif report.changes and not any(change.differing for change in report.changes):
        ending += " But no step differed from the standard rules'."
    outcome = "No change of behaviour" if report.against_standard else "No failure"
    origin = f"of seed {report.seed}{under(report.variant)}"
    parts = [
        _never_ran(report),
        _changes(report),
        [] if report.against_standard else _verdicts(report),
        [] if report.against_standard else _coverage(report) + left_out,
        [f"{outcome} in {programs} {origin}.{ending}"],
    ]
    return "\n\n".join(["\n".join(part) for part in parts if part])


def _never_ran(report: Report) -> list[str]:
    lines = [f"    {line.path}:{line.number}: {line.text}" for line in report.never_ran]
    return (
        ["These lines never ran, so they were not tested:", *map(printable, lines)] if lines else []
    )


def _changes(report: Report) -> list[str]:
    lines = [
        f"{printable(change.name)} ({change.table}): {change.differing:,} of"
        f" {counted(change.steps, 'step')} differed from the standard rule's"
        for change in report.changes
    ]
    if any(change.differing for change in report.changes) and not report.against_standard:
        lines.append("`--against standard` looks for a program whose behaviour that changes.")
    return lines


def _verdicts(report: Report) -> list[str]:
    shares = {**report.verdicts, "undecided": report.undecided}
    title = f"Each program was run once on each side, and {report.checked:,} were searched:"
    lines = [f"{label:<17}{n:>7,}{n / max(report.checked, 1):>6.0%}" for label, n in shares.items()]
    return [title, *lines] if report.checked < report.programs else lines


def _coverage(report: Report) -> list[str]:
    if not report.rules:
        return ["The lemmas were not checked."]
    lines = [
        f"The lemmas were checked on {counted(report.states, 'state')}; "
        f"{counted(report.partly_simulated, 'program')} had more than the bound."
    ]
    for side, fired in report.rules.items():
        lines.append(_listing(f"Steps on {side}", [f"{rule} {n:,}" for rule, n in fired.items()]))
    idle = [f"{r} ({side})" for side, fired in report.rules.items() for r in fired if not fired[r]]
    return [*lines, _listing("Never fired", idle) if idle else "Every rule fired."]


def _listing(title: str, items: list[str]) -> str:
    """Lines break between the items only."""
    unbreakable = [printable(item).replace(" ", "\0") for item in items]
    text = fill(f"{title}: {', '.join(unbreakable)}", _WIDTH, subsequent_indent="  ")
    return text.replace("\0", " ")


def _failure(report: Report, witness: Witness) -> list[str]:
    shrunk = f"Shrunk from {witness.original_nodes} syntax nodes to {witness.nodes}"
    written = f", and written to {printable(report.witness_path)}" if report.witness_path else ""
    verb = "behaves otherwise" if witness.contrast else "fails"
    return [
        f"Program {witness.number} of seed {report.seed} {verb}{under(report.variant)}.",
        f"{shrunk}{written}:",
        "",
        *[f"    {printable(line)}" for line in witness.text.split("\n")],
        "",
        *_explanation(report, witness),
        *_next_command(report, witness),
    ]


def _explanation(report: Report, witness: Witness) -> list[str]:
    if witness.violation:
        return violation_lines(witness.violation)
    if witness.by not in _BEHAVIOURS:
        return [printable(f"{witness.by[0].upper()}{witness.by[1:]} fails: {witness.message}.")]
    lines = [printable(f"The {witness.by} differ: {witness.message}.")]
    if contrast := witness.contrast:
        for side in (contrast.standard, contrast.changed):
            lines += [
                f"    Under {side.name}, on {contrast.side}: {verdict(side.may, side.should)}"
            ]
            lines += [f"        {printable(line)}" for line in behaviour(side)]
        whose = (contrast.changed if contrast.is_the_variants else contrast.standard).name
        lines += ["", f"A run under {whose}:", "", report.trace] if report.trace else []
    return lines


def _next_command(report: Report, witness: Witness) -> list[str]:
    if report.witness_path is None:
        return []
    command = ["trace", "--to", "disagreement"]
    if witness.contrast:
        command = ["check", "--results"]
    elif witness.violation or witness.by not in _BEHAVIOURS:
        command = ["simulate"] if witness.violation else ["run", "--on", "chf", "--steps"]
    variant = ["--variant", report.variant] if report.variant else []
    words = ["chfcheck", *command, report.witness_path, *variant]
    return ["", f"To see it again: {printable(shlex.join(words))}"]
