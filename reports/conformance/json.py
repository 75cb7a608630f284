"""The conformance report as JSON. Scripts rely on these keys, so they are only ever added to."""

import json
from dataclasses import asdict
from typing import Any

from reports.conformance.coverage import coverage_of
from reports.conformance.data import Problem, ProgramReport, Report, Side

FORMAT = 1


def render(report: Report) -> str:
    fields: dict[str, Any] = {"format": FORMAT}
    if report.variant:
        fields["variant"] = report.variant
    fields["programs"] = [_program(program) for program in report.programs]
    if sides := coverage_of(report):
        fields["coverage"] = {
            side.name: {
                "fired": side.fired,
                "never_fired": side.never_fired,
                "complete": not side.sampled,
            }
            for side in sides
        }
    if report.changes is not None:
        fields["changes"] = [asdict(change) for change in report.changes]
    if report.unfinished:
        fields["interrupted"] = True
    return json.dumps(fields, indent=2)


def _program(program: ProgramReport) -> dict[str, Any]:
    fields: dict[str, Any] = {"path": program.path, "status": program.status}
    if program.error:
        fields["error"] = _problem(program.error)
        if not program.sides:
            return fields
    fields["sides"] = [side.name for side in program.sides]
    fields |= {side.name: side_json(side) for side in program.sides}
    fields["outputs_compared"] = program.outputs_compared
    if not program.outputs_wanted:
        fields["outputs_wanted"] = False
    if program.results_compared is not None:
        fields["results_compared"] = program.results_compared
    lists = {
        "disagreements": program.disagreements,
        "expectations": [{"expected": e.text, "holds": e.holds} for e in program.expectations],
        "claims": [
            {"statement": claim.text, "holds": claim.holds, "reason": claim.reason}
            for claim in program.claims
        ],
        "notes": program.notes,
        "warnings": [_problem(warning) for warning in program.warnings],
    }
    return fields | {key: entries for key, entries in lists.items() if entries}


def side_json(side: Side) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "may": side.may,
        "should": side.should,
        "complete": side.complete,
        "states": side.states,
        "transitions": side.transitions,
        "reduce": side.reduce,
        "spot_runs": side.spot_runs,
        "seconds": round(side.seconds, 4),
        "outputs": side.outputs.listed,
        "outputs_complete": side.outputs.complete,
    }
    if side.results is not None:
        fields |= {"results": side.results.listed, "results_complete": side.results.complete}
    if side.limit:
        fields |= {"limit": side.limit, "growing": side.growing}
    if side.deadlock:
        fields["deadlock"] = {"possible": side.deadlock.is_possible, "why": side.deadlock.why}
    if side.coverage:
        fields["fired"] = side.coverage.fired
    if side.extent:
        fields |= {"depth": side.extent.depth, "frontier": side.extent.frontier}
    lists = {"grows": side.grows, "why": side.why, "notes": side.notes}
    return fields | {key: told for key, told in lists.items() if told}


def _problem(problem: Problem) -> dict[str, Any]:
    place = {"line": problem.line, "column": problem.column, "path": problem.path}
    return {"message": problem.message, **place} | ({"bug": True} if problem.is_bug else {})
