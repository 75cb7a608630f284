"""A trace as a page that steps through it."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Sequence
from itertools import groupby
from typing import Any, Literal, NamedTuple

from reports.graph.data import MEANINGS
from reports.terminal_text import printable
from reports.trace import phrases
from reports.trace.data import Choices, Detail, Part, Row, Run, Snapshot, Span, Term, Trace, Vertex
from reports.web import page


class View(NamedTuple):
    """What the template needs for one run."""

    run: Run
    measure: str
    conclusions: Sequence[phrases.Paragraph]
    by_line: bool
    source: Sequence[str]
    payload: Payload

    @property
    def size(self) -> int:
        """Roughly, in bytes, once unpacked."""
        return self.payload.size + sum(map(len, self.source))


def render(trace: Trace, detail: Detail = "summary") -> str:
    return page("trace.html", trace=trace, views=views_of(trace, detail))


def cell(trace: Trace) -> str:
    """For a notebook."""
    return page("trace_cell.html", trace=trace, document=render(trace) if trace.runs else "")


def views_of(trace: Trace, detail: Detail = "summary") -> list[View]:
    source = [line.rstrip().expandtabs() for line in trace.source.rstrip().split("\n")]
    return [
        View(
            run,
            phrases.measure(run),
            phrases.conclusions(run),
            trace.by_line,
            source if trace.source else [],
            payload_of(run, trace.by_line, unfolded=detail != "summary"),
        )
        for run in trace.shown
    ]


# The payload: all that a page shows of a run, worked out so that its script only looks things up

_LARGEST_UNPACKED = 500_000
_CLASSES = {"keyword": "keyword", "constructor": "value", "literal": "value"}


class Payload(NamedTuple):
    encoding: Literal["json", "deflate"]
    text: str
    """Safe as the content of a script element."""
    size: int
    """In bytes, once unpacked."""


def payload_of(run: Run, by_line: bool, unfolded: bool) -> Payload:
    data = _Encoder().run(run) | {"byLine": by_line, "unfolded": unfolded}
    text = json.dumps(_printable(data), ensure_ascii=False, separators=(",", ":"))
    if len(encoded := text.encode()) <= _LARGEST_UNPACKED:
        return Payload("json", text.replace("<", "\\u003c"), len(encoded))
    return Payload("deflate", base64.b64encode(zlib.compress(encoded, 9)).decode(), len(encoded))


def _printable(data: Any) -> Any:
    if isinstance(data, dict):
        return {printable(key): _printable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(item) for item in data]
    return printable(data) if isinstance(data, str) else data


class _Encoder:
    """Most of a state is as it was a step before, so parts and vertices are given by number."""

    def __init__(self) -> None:
        self._parts: dict[Part, int] = {}
        self._vertices: dict[tuple[str, str, tuple[str, ...], bool], int] = {}

    def run(self, run: Run) -> dict[str, Any]:
        choices, used = run.choices(), {step.rule for step in run.steps}
        return {
            "steps": [[step.thread, step.rule, step.output] for step in run.steps],
            "threads": run.threads,
            "rules": {name: text.split("\n") for name, text in run.rules.items() if name in used},
            "summary": _entries(run, "summary"),
            "calls": _entries(run, "calls") if run.calls != run.rows else None,
            "doomedFrom": run.goal if run.ending else None,
            "hopeful": run.successful or bool(run.turn and run.turn.exact),
            "successful": run.successful,
            "loopStart": run.ending and run.ending.loop_start,
            "states": [self._state(snapshot) for snapshot in run.snapshots()],
            "matches": [
                [phrases.answer(match), [self._part(part) for part in match.image], match.fault]
                for match in run.matches
            ],
            "choices": self._choices(choices),
            "meanings": MEANINGS,
            "parts": [_encoded(part) for part in self._parts],
            "vertices": list(self._vertices),
        }

    def _choices(self, choices: Choices) -> dict[str, Any]:
        crossings = [
            {
                "outlook": outlook,
                "state": self._state(snapshot),
                "options": [option._asdict() for option in options],
                "whole": whole,
            }
            for outlook, snapshot, options, whole in choices.crossings
        ]
        return {"crossings": crossings, "along": choices.along}

    def _state(self, snapshot: Snapshot) -> dict[str, Any]:
        state = {
            "parts": [self._part(part) for part in snapshot.parts],
            "vertices": [self._vertex(vertex) for vertex in snapshot.drawing],
            "changed": sorted(snapshot.changed),
            "lines": dict(snapshot.lines),
            "abridged": snapshot.abridged,
        }
        return {key: value for key, value in state.items() if value}

    def _part(self, part: Part) -> int:
        return self._parts.setdefault(part, len(self._parts))

    def _vertex(self, vertex: Vertex) -> int:
        key = vertex.name, vertex.label, tuple(vertex.points_to), vertex.active
        return self._vertices.setdefault(key, len(self._vertices))


def _entries(run: Run, detail: Detail) -> list[dict[str, Any]]:
    return [
        {key: value for key, value in entry._asdict().items() if value or key == "step"}
        | ({"number": phrases.number(entry)} if isinstance(entry, Row) else {})
        for entry in phrases.timeline(run, detail)
    ]


def _encoded(part: Part) -> list[Any]:
    stacks = [[_runs(frame) for frame in stack] for stack in part.stacks]
    return [part.section, part.name, _runs(phrases.bracketed(part.term)), stacks]


def _runs(term: Term) -> list[str]:
    """Class, text, class, text, …"""

    def classes(span: Span) -> str:
        return f"{_CLASSES.get(span.kind, '')} {span.mark}".strip()

    runs = [(name, "".join([s.text for s in spans])) for name, spans in groupby(term, classes)]
    return [item for run in runs for item in run]
