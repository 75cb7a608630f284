"""The words in which a trace speaks of threads, values, events and the source."""

from __future__ import annotations

import re
from collections.abc import Iterable

from calculus.machinery.errors import Place
from calculus.notation.literals import show_literal
from calculus.notation.printer import show_expression
from calculus.processes import Binding, Components
from calculus.terms import Con, Expr, Lit, Var, is_unit
from chfcheck.explain.traces.excerpts import OMITTED
from chfcheck.languages.chf.events import Event
from chfcheck.languages.loading import Source
from chfcheck.languages.source import haskell_name
from chfcheck.search.protocol import Obstacle
from reports.trace.data import Span, Term

_LONGEST_VALUE = 24
_LONGEST_OUTPUT = 60
_LONGEST_CALL = 44
_DEEPEST_VALUE = 3
_LONGEST_CHAIN = 1000

# Literals, brackets, and whatever ends an application.
_PUNCTUATION = re.compile(
    r""" "(?:\\.|[^"\\])*" | (?<!\w)'(?:\\[^']+|.)' | [(\[)\]]
    | [-;$`,}<>=*+|&\\] | \ \.\  | \b(?:do|then|else|of|in|where)\b""",
    re.VERBOSE,
)

_WAITS = {
    "take": "waits for {}",
    "put": "waits to put into {}",
    "read": "waits to read {}",
    "future": "waits for {}",
    "thunk": "waits for {}",
}


class Wording:
    def __init__(self, source: str = "", by_line: bool = False) -> None:
        """A trace is told `by_line` where the source is not in the notation of the states."""
        self.by_line = by_line
        self._lines = source.split("\n")

    def name(self, name: str) -> str:
        return haskell_name(name) if self.by_line else name

    def term(self, spans: Iterable[Span]) -> Term:
        if not self.by_line:
            return tuple(spans)
        return tuple(
            [
                span._replace(text=self.name(span.text).replace(" ", ""))
                if span.kind == "variable" and span.text.startswith("thread")
                else span
                for span in spans
            ]
        )

    def event(self, event: Event, components: Components) -> str:
        subject = self.name(event.subject)
        value = _value(event.value, components) if event.value else ""
        match event.kind:
            case "take":
                return f"takes {value} from {subject}" if value else f"takes {subject}"
            case "put":
                return f"puts {value} into {subject}" if value else f"puts {subject}"
            case "read":
                return f"reads {value} from {subject}" if value else f"reads {subject}"
            case "output":
                return f"prints {quoted(event.output)}"
            case "fork":
                return f"forks {subject}"
        return "finishes"

    def wait(self, obstacle: Obstacle) -> str:
        template = _WAITS.get(obstacle.kind)
        return template.format(self.name(obstacle.subject)) if template else obstacle.reason

    def call(self, place: Place) -> str:
        """The application that starts at the place, as far as it is on that line."""
        line = "".join(self._lines[place.line - 1 : place.line])[place.column - 1 :]
        depth, end = 0, len(line)
        for match in _PUNCTUATION.finditer(line):
            depth += (match[0] in "([") - (match[0] in ")]")
            if depth < 0 or (depth == 0 and match[0][0] not in "\"')]"):
                depth, end = 0, match.start()
                break
        text = " ".join(line[:end].split())
        is_whole = depth == 0 and " " in text and len(text) <= _LONGEST_CALL
        return text if is_whole else place.label[:_LONGEST_CALL]

    def is_delay(self, place: Place) -> bool:
        if not self.by_line:
            return False
        from chfcheck.languages.haskell.lowering.operations import is_delay

        return is_delay(place)


def wording_of(source: Source) -> Wording:
    return Wording(source.text, by_line=source.is_haskell)


def quoted(text: str) -> str:
    shown = show_literal(text[:_LONGEST_OUTPUT], unicode=True)
    return shown + "…" if len(text) > _LONGEST_OUTPUT else shown


def _value(e: Expr, components: Components) -> str:
    """The value, as far as it has been computed. Nothing if that says too little or too much."""
    known = _evaluated(e, components, _DEEPEST_VALUE)
    if known is OMITTED or is_unit(known):
        return ""
    text = show_expression(known, unicode=True)
    return text if len(text) <= _LONGEST_VALUE else ""


def _evaluated(e: Expr, components: Components, depth: int) -> Expr:
    for _ in range(_LONGEST_CHAIN):
        if not isinstance(e, Var):
            break
        binding = components.get(e.name)
        if not isinstance(binding, Binding):
            return e if binding else OMITTED
        e = OMITTED if binding.context else binding.inner
    if isinstance(e, Con) and e.arguments and depth:
        return e.rebuild([_evaluated(part, components, depth - 1) for part in e.arguments])
    return e if isinstance(e, Lit | Con) and not e.parts() else OMITTED
