"""A trace as a page that steps through it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from reports.trace import phrases
from reports.trace.data import Detail, Run, Trace
from reports.trace.payload import Payload, payload_of
from reports.web import page


class View(NamedTuple):
    """What the template needs for one run."""

    run: Run
    measure: str
    conclusions: Sequence[phrases.Paragraph]
    by_line: bool
    source: Sequence[str]
    has_choices: bool
    payload: Payload


def render(trace: Trace, detail: Detail = "summary") -> str:
    return page("trace.html", trace=trace, views=views_of(trace, detail))


def views_of(trace: Trace, detail: Detail = "summary") -> list[View]:
    source = [line.rstrip().expandtabs() for line in trace.source.rstrip().split("\n")]
    return [
        View(
            run,
            phrases.measure(run),
            phrases.conclusions(run),
            trace.by_line,
            source if trace.source else [],
            run.choices() is not None,
            payload_of(run, trace.by_line, unfolded=detail != "summary"),
        )
        for run in trace.shown
    ]
