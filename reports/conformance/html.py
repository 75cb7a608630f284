"""The conformance report as a page, on which each trace can be stepped through."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from reports.conformance import wording
from reports.conformance.coverage import coverage_of
from reports.conformance.data import ProgramReport, Report
from reports.trace.html import View
from reports.web import page

_MEANINGS = {
    "may": "Some schedule lets main finish.",
    "should": "Whatever has happened so far, main can still finish.",
    "may, not should": "Main can finish, but some schedule ends that chance, as a deadlock does.",
    "not may": "No schedule lets main finish.",
    "?, unknown": "A limit left the answer open.",
    "agree": "Each semantics gives the same answers. Agreeing on a deadlock is agreeing.",
}


class Evidence(NamedTuple):
    message: str
    views: Sequence[View]


class Standing(NamedTuple):
    heading: str
    tone: str
    sign: str


FAILED = Standing("Failed", "bad", "✗")
_NOT_CHECKED = Standing("Errors", "bad", "✗")
_UNDECIDED = Standing("Undecided", "note", "?")
_PASSED = Standing("Passed", "good", "✓")


def render(report: Report, evidence: Mapping[int, Evidence]) -> str:
    """The evidence is keyed by the program's position in the report."""
    positions = {id(program): index for index, program in enumerate(report.programs)}
    return page(
        "report.html",
        report=report,
        wording=wording,
        meanings=_MEANINGS,
        evidence=evidence,
        coverage=coverage_of(report),
        sections=sections(report),
        changed=changed_paths(report),
        position=lambda program: positions[id(program)],
    )


def cell(program: ProgramReport) -> str:
    """For a notebook."""
    return page(
        "report_cell.html",
        program=program,
        group=wording.Group([program]),
        wording=wording,
        meanings=_MEANINGS,
        standing=_standing(program, ()),
    )


def sections(report: Report) -> list[tuple[Standing, list[ProgramReport]]]:
    """The gravest first."""
    found: dict[Standing, list[ProgramReport]]
    found = {FAILED: [], _NOT_CHECKED: [], _UNDECIDED: [], _PASSED: []}
    changed = changed_paths(report)
    for program in report.programs:
        found[_standing(program, changed)].append(program)
    return [(standing, programs) for standing, programs in found.items() if programs]


def changed_paths(report: Report) -> set[str]:
    return {change.path for change in report.changes or () if change.kind == "changed"}


def _standing(program: ProgramReport, changed: Collection[str]) -> Standing:
    if program.failed or program.path in changed:
        return FAILED
    return _NOT_CHECKED if program.error else _PASSED if program.passed else _UNDECIDED
