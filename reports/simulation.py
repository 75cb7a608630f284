"""The report of `simulate`: what it says, as text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from reports.conformance.data import Problem
from reports.conformance.wording import counted, limit_reached, quoted
from reports.terminal_text import printable, table

_STEPS_LISTED = 40
_SIDES = {"chf": "the calculus", "ciom1": "the machine"}


@dataclass(frozen=True)
class Taken:
    thread: str
    rule: str


@dataclass(frozen=True, kw_only=True)
class Moved:
    """One or more steps of one side, from S or from ρ(S)."""

    on: Literal["chf", "ciom1", "ciom3"]
    thread: str
    rules: tuple[str, ...]
    output: str
    state: str
    image: str | None
    """ρ of the state, on the machine."""


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    claim: str
    message: str
    run: tuple[Taken, ...]
    """The machine's steps from the start to S."""
    state: str
    image: str
    step: Moved | None
    """None if the state itself is at fault."""
    answers: tuple[Moved, ...]
    """What the other side could do."""
    on: Literal["ciom1", "ciom3"] = "ciom1"
    """The machine that took the run. States of CIOM3 are given as their read-backs."""


@dataclass(frozen=True, kw_only=True)
class Simulated:
    path: str
    states: int = 0
    machine_steps: int = 0
    calculus_steps: int = 0
    closure_steps: int = 0
    left_out: str = ""
    """Why ciom3 was not checked."""
    limit: str | None = None
    violation: Counterexample | None = None
    error: Problem | None = None

    @property
    def status(self) -> Literal["holds", "violated", "unknown", "error"]:
        if self.error:
            return "error"
        return "violated" if self.violation else "unknown" if self.limit else "holds"


@dataclass(frozen=True, kw_only=True)
class Report:
    programs: tuple[Simulated, ...]
    variant: str | None
    unfinished: int
    """How many programs an interruption left out."""


def as_json(report: Report) -> dict[str, Any]:
    return {"variant": report.variant, "programs": [_entry(p) for p in report.programs]}


def _entry(program: Simulated) -> dict[str, Any]:
    entry = {"path": program.path, "status": program.status}
    if error := program.error:
        place = {"path": error.path, "line": error.line, "column": error.column}
        return {**entry, "error": {"message": error.message, **place}}
    counts = {name: value for name, value in asdict(program).items() if name != "error"}
    return {**entry, "complete": program.status == "holds", **counts}


def render(report: Report) -> str:
    headings = ["program", "states", "machine steps", "calculus steps", "ciom3 steps", "status"]
    rows = [[p.path, *[f"{n:,}" for n in _counts(p)], _status(p)] for p in report.programs]
    lines = [table(headings, rows, numeric=(1, 2, 3, 4)), ""] if rows else []
    for reason in {program.left_out for program in report.programs} - {""}:
        lines += [f"{printable(reason)}.", ""]
    for program in report.programs:
        if program.violation:
            lines += [f"{printable(program.path)}:", *violation_lines(program.violation), ""]
    return "\n".join([*lines, _summary(report)])


def _counts(p: Simulated) -> tuple[int, ...]:
    return p.states, p.machine_steps, p.calculus_steps, p.closure_steps


def _status(program: Simulated) -> str:
    if program.violation:
        return f"violated: {program.violation.claim}"
    return f"unknown beyond {limit_reached(program.limit)}" if program.limit else program.status


def _summary(report: Report) -> str:
    statuses = Counter[str](program.status for program in report.programs)
    labels = {
        "holds": "with no violation",
        "violated": "with a violation",
        "unknown": "with no violation up to a limit",
        "error": "not checked",
    }
    parts = [f"{statuses[s]} {label}" for s, label in labels.items() if statuses[s]]
    total = counted(len(report.programs), "program") + under(report.variant)
    left = f" Interrupted, with {report.unfinished} left." if report.unfinished else ""
    return f"{total}{': ' if parts else ''}{', '.join(parts)}.{left}"


def under(variant: str | None) -> str:
    return f" under the variant {printable(variant)}" if variant else ""


def violation_lines(found: Counterexample) -> list[str]:
    machine = "CIOM3" if found.on == "ciom3" else "the machine"
    lines = [f"{found.claim} violated: {found.message}.", "", _arrival(found.run, machine)]
    if found.on == "ciom3":
        return [printable(line) for line in lines + _beside_ciom1(found)]
    lines += [f"    S      {found.state}", f"    ρ(S)   {found.image}"]
    if step := found.step:
        lines += [f"{_SIDES[step.on].capitalize()} takes {_steps(step)}", *_results(step)]
        other = _SIDES["chf" if step.on == "ciom1" else "ciom1"].capitalize()
        for answer in found.answers:
            lines += [f"{other} could take {_steps(answer)}", *_results(answer)]
        if not found.answers:
            stuck = f"no step in {step.thread}" if step.on == "ciom1" else "no step that changes ρ"
            lines.append(f"{other} has {stuck}.")
    return [printable(line) for line in lines]


def _beside_ciom1(found: Counterexample) -> list[str]:
    lines = [f"    R(S)   {found.state}"]
    if step := found.step:
        lines += [f"CIOM3 takes {_steps(step)}", f"    R(S′)  {step.state}"]
    for answer in found.answers:
        lines += [f"CIOM1 would begin with {_steps(answer)}", f"    T      {answer.state}"]
    return lines


def _arrival(run: Sequence[Taken], machine: str) -> str:
    if not run:
        return f"{machine[0].upper()}{machine[1:]} starts in"
    words = ["…"] if len(run) > _STEPS_LISTED else []
    thread = None
    for step in run[-_STEPS_LISTED:]:
        words.append(step.rule if step.thread == thread else f"{step.thread}: {step.rule}")
        thread = step.thread
    return f"After {counted(len(run), 'step')} ({', '.join(words)}) {machine} is in"


def _steps(moved: Moved) -> str:
    printing = f", printing {quoted(moved.output)}," if moved.output else ""
    return f"{' '.join([f'({rule})' for rule in moved.rules])} in {moved.thread}{printing} to"


def _results(moved: Moved) -> list[str]:
    if moved.image is None:
        return [f"    P      {moved.state}"]
    return [f"    S′     {moved.state}", f"    ρ(S′)  {moved.image}"]
