"""The conformance report as a page, with traces behind its failures and its runs to doom."""

from __future__ import annotations

import shlex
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

# Each trace takes a search, and its size is a fair measure of the rest of its cost.
_MOST_BYTES_OF_TRACES = 10_000_000
_MOST_TRACES_WITHOUT_A_FAILURE = 50


def html_report(report: Report, sources: Sequence[Source | InputError], settings: Settings) -> str:
    by_path = {source.path: source for source in sources if isinstance(source, Source)}
    positions = {program.path: index for index, program in enumerate(report.programs)}
    changed, evidence = html.changed_paths(report), {}
    room, optional = _MOST_BYTES_OF_TRACES, _MOST_TRACES_WITHOUT_A_FAILURE
    # Whoever interrupts a check wants its report now.
    with suppress(KeyboardInterrupt):
        for standing, programs in () if report.unfinished else html.sections(report):
            for program in programs:
                if not (wanted := list(_wanted(program, program.path in changed))):
                    continue
                optional -= standing != html.FAILED
                if room > 0 and optional >= 0:
                    found = _evidence(by_path[program.path], wanted, settings)
                else:
                    found = _left_out(program.path, *wanted[0], report.variant)
                evidence[positions[program.path]] = found
                room -= sum(view.size for view in found.views)
    return html.render(report, evidence)


def _left_out(path: str, to: str, side: str | None, variant: str | None) -> html.Evidence:
    options = {"--to": to, "--on": side, "--variant": variant, "-o": "trace.html"}
    given = [word for option, value in options.items() if value for word in (option, value)]
    command = shlex.join(["chfcheck", "trace", path, *given])
    return html.Evidence(f"The page has no room for this trace. To make it: {command}", [])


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
