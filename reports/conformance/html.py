"""The conformance report as a page, on which each trace can be stepped through."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reports.conformance import wording
from reports.conformance.data import ProgramReport, Report
from reports.trace.html import View
from reports.web import page


class Evidence(NamedTuple):
    message: str
    views: Sequence[View]


def render(report: Report, evidence: Mapping[int, Evidence]) -> str:
    """The evidence is keyed by the program's position in the report."""
    positions = {id(program): index for index, program in enumerate(report.programs)}
    return page(
        "report.html",
        report=report,
        wording=wording,
        evidence=evidence,
        position=lambda program: positions[id(program)],
        failures_first=sorted(evidence, key=lambda index: not report.programs[index].failed),
        tone=_tone,
    )


def _tone(program: ProgramReport) -> str:
    return "bad" if program.failed or program.error else "good" if program.passed else "note"
