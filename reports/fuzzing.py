"""The report of `fuzz`: what it says, as text and as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from textwrap import fill
from typing import Any

from reports.conformance.wording import counted
from reports.simulation import Counterexample, under, violation_lines
from reports.terminal_text import printable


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
    if report.failure:
        return "\n".join(_failure(report, report.failure))
    programs = counted(report.programs, "program")
    ending = " Interrupted." if report.interrupted else ""
    shares = {**report.verdicts, "undecided": report.undecided}
    lines = [
        f"{label:<17}{n:>7,}{n / max(report.programs, 1):>6.0%}" for label, n in shares.items()
    ]
    lines += [
        "",
        f"The lemmas were checked on {counted(report.states, 'state')}; "
        f"{counted(report.partly_simulated, 'program')} had more than the bound.",
    ]
    for side, fired in report.rules.items():
        counts = ", ".join([f"{printable(rule)}\0{n:,}" for rule, n in fired.items()])
        lines.append(
            fill(f"Steps on {side}: {counts}", 100, subsequent_indent="  ").replace("\0", " ")
        )
    if idle := [
        f"{r} ({side})" for side, fired in report.rules.items() for r in fired if not fired[r]
    ]:
        lines.append(
            fill(printable(f"Never fired: {', '.join(idle)}"), 100, subsequent_indent="  ")
        )
    origin = f"of seed {report.seed}{under(report.variant)}"
    return "\n".join([*lines, "", f"No failure in {programs} {origin}.{ending}"])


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
    ]
