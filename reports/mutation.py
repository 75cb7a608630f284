"""The report of `mutate`: what it says, as text and as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median
from typing import Any

from reports.conformance.wording import counted
from reports.fuzzing import Witness
from reports.terminal_text import printable


@dataclass(frozen=True, kw_only=True)
class Trial:
    """What the checks made of one variant."""

    name: str
    explanation: str
    harmless: str
    """Why no check should object. Empty for a bug."""
    programs: int
    witness: Witness | None
    fails_anyway: bool
    """The witness fails under the standard rules too."""
    seconds: float

    @property
    def caught(self) -> bool:
        return self.witness is not None and not self.fails_anyway

    @property
    def as_expected(self) -> bool:
        return self.witness is None if self.harmless else self.caught


@dataclass(frozen=True, kw_only=True)
class Report:
    seed: int
    trials: tuple[Trial, ...]
    seconds: float
    unfinished: int
    """How many variants an interruption left out."""

    @property
    def bugs(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.harmless]

    @property
    def harmless(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.harmless]

    @property
    def median_nodes(self) -> float | None:
        sizes = [bug.witness.nodes for bug in self.bugs if bug.witness and bug.caught]
        return median(sizes) if sizes else None


def as_json(report: Report) -> dict[str, Any]:
    return {
        "seed": report.seed,
        "bugs": [_entry(bug) for bug in report.bugs],
        "harmless": [_entry(trial) | {"reason": trial.harmless} for trial in report.harmless],
        "median_nodes": report.median_nodes,
        "seconds": round(report.seconds, 3),
        "interrupted": report.unfinished > 0,
    }


def _entry(trial: Trial) -> dict[str, Any]:
    witness = trial.witness
    return {
        "name": trial.name,
        "explanation": trial.explanation,
        "caught": trial.caught,
        "by": witness and witness.by,
        "witness": witness and witness.text,
        "nodes": witness and witness.nodes,
        "programs": trial.programs,
        "seconds": round(trial.seconds, 3),
    }


def render(report: Report) -> str:
    lines = [line for bug in report.bugs for line in _lines(bug)]
    if report.harmless:
        lines += ["", "Harmless variants", *[line for t in report.harmless for line in _lines(t)]]
    return "\n".join([printable(line) for line in [*lines, "", _summary(report)]]).lstrip("\n")


def _lines(trial: Trial) -> list[str]:
    witness, programs = trial.witness, counted(trial.programs, "program")
    if witness is None:
        outcome = f"passed {programs}" if trial.harmless else f"SURVIVED {programs}"
    elif trial.fails_anyway:
        outcome = f"NOT CAUGHT: the standard rules fail its witness too, by {witness.by}"
    else:
        verb = "NOT HARMLESS: caught" if trial.harmless else "caught"
        outcome = f"{verb} by {witness.by} after {programs}"
    details = [trial.explanation] if trial.explanation else []
    details += [f"Harmless, since {trial.harmless}."] if trial.harmless else []
    details += [f"  {line}" for line in witness.text.split("\n")] if witness else []
    return [f"{trial.name}: {outcome}, {trial.seconds:.2f} s", *[f"    {d}" for d in details]]


def _summary(report: Report) -> str:
    caught = sum([bug.caught for bug in report.bugs])
    bugs = counted(len(report.bugs), "bug")
    sentences = [f"Caught {caught} of {bugs} with seed {report.seed}, in {report.seconds:.1f} s."]
    if report.median_nodes is not None:
        sentences.append(f"The median witness has {report.median_nodes:g} syntax nodes.")
    if unexpected := [trial.name for trial in report.trials if not trial.as_expected]:
        sentences.append(f"Not as expected: {', '.join(unexpected)}.")
    if report.unfinished:
        sentences.append(f"Interrupted, with {report.unfinished} left.")
    return " ".join(sentences)
