"""The report of `fuzz`: what it says, as text and as JSON."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from textwrap import fill
from typing import Any

from reports.conformance.wording import counted
from reports.simulation import Counterexample, under, violation_lines
from reports.terminal_text import printable

_WIDTH = 100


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

    @property
    def is_inconclusive(self) -> bool:
        return self.undecided > self.programs / 2


def as_json(report: Report) -> dict[str, Any]:
    fields = asdict(report)
    path = fields.pop("witness_path")
    if failure := fields["failure"]:
        failure |= {"witness": failure.pop("text"), "path": path}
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
    shares = {**report.verdicts, "undecided": report.undecided}
    lines = [
        f"{label:<17}{n:>7,}{n / max(report.programs, 1):>6.0%}" for label, n in shares.items()
    ]
    coverage = _coverage(report) if report.rules else ["The lemmas were not checked."]
    origin = f"of seed {report.seed}{under(report.variant)}"
    coverage += left_out
    return "\n".join([*lines, "", *coverage, "", f"No failure in {programs} {origin}.{ending}"])


def _coverage(report: Report) -> list[str]:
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
    return [
        f"Program {witness.number} of seed {report.seed} fails{under(report.variant)}.",
        f"{shrunk}{written}:",
        "",
        *[f"    {printable(line)}" for line in witness.text.split("\n")],
        "",
        *(
            violation_lines(witness.violation)
            if witness.violation
            else [printable(f"The {witness.by} differ: {witness.message}.")]
        ),
        *_next_command(report, witness),
    ]


def _next_command(report: Report, witness: Witness) -> list[str]:
    if report.witness_path is None:
        return []
    command = ["simulate"] if witness.violation else ["trace", "--to", "disagreement"]
    variant = ["--variant", report.variant] if report.variant else []
    words = ["chfcheck", *command, report.witness_path, *variant]
    return ["", f"To see it again: {printable(shlex.join(words))}"]
