"""The conformance report as a page, with a trace behind every failure and every run to doom."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from calculus.machinery.errors import InputError, LimitExceeded
from chfcheck.checks.conformance.settings import Settings
from chfcheck.explain.traces import rendering, trace_program
from chfcheck.languages.loading import Source, load_source
from reports.conformance import html
from reports.conformance.data import ProgramReport, Report
from reports.conformance.wording import limit_reached
from reports.trace.html import views_of


def html_report(report: Report, sources: Sequence[Source | InputError], settings: Settings) -> str:
    by_path = {source.path: source for source in sources if isinstance(source, Source)}
    changed = {change.path for change in report.changes or () if change.kind == "changed"}
    evidence = {}
    # Whoever interrupts a check wants its report now.
    with suppress(KeyboardInterrupt):
        for index, program in enumerate(() if report.unfinished else report.programs):
            if wanted := list(_wanted(program, program.path in changed)):
                evidence[index] = _evidence(by_path[program.path], wanted, settings)
    return html.render(report, evidence)


def _wanted(program: ProgramReport, changed: bool) -> Iterator[tuple[str, str | None]]:
    """Goals and sides, the most telling first."""
    if program.disagreements:
        yield "disagreement", None
    # Where no success was expected, it is the success that needs to be shown.
    success = [("success", side.name) for side in program.sides if side.may]
    yield from success if any(missed.text == "not may" for missed in program.missed) else []
    yield from [("doom", side.name) for side in program.sides if side.should is False]
    yield from success if program.failed or changed else []


def _evidence(
    source: Source, wanted: Sequence[tuple[str, str | None]], settings: Settings
) -> html.Evidence:
    message = ""
    try:
        loaded = load_source(source, settings.variant, settings.limits)
        for to, side in wanted:
            trace = trace_program(loaded, to, None, side, settings.reduce, settings.limits)
            if trace.runs:
                with rendering(loaded, settings.limits):
                    return html.Evidence(trace.message, views_of(trace))
            message = trace.message
            if trace.status == "undecided":
                break
    except LimitExceeded as exceeded:
        message = f"There is no trace: making it stopped at {limit_reached(exceeded.limit)}."
    except InputError as error:
        message = f"There is no trace: {error}"
    return html.Evidence(message, [])
