"""The words in which a trace speaks of threads, values, events and the source."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from calculus.machinery.errors import Place
from calculus.machinery.names import stem_of
from calculus.notation.literals import show_literal
from calculus.processes import Components
from chfcheck.languages.chf.call_stacks import CallStacks, retraced
from chfcheck.languages.chf.mvar_names import MvarNames, call_in, wait_in_library
from chfcheck.languages.chf.obstacles import retrying
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.loading import Source
from chfcheck.search.endings import listed
from chfcheck.search.protocol import THROWS, Event, Eventful, History, Obstacle, Semantics, Step
from reports.trace.data import Span, Term

_LONGEST_VALUE = 24
_LONGEST_OUTPUT = 60
_LONGEST_EXCEPTION = 80

_MASKED = ("", "masked", "masked uninterruptibly")
_LITERAL_OR_NAME = re.compile(r""" "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])+' | \w[\w']* """, re.VERBOSE)


class Wording:
    def __init__(self, source: str = "", by_line: bool = False) -> None:
        """A trace is told `by_line` where the source is not in the notation of the states."""
        self.by_line = by_line
        self._lines = source.split("\n")
        self.mvars = MvarNames(self.places({}))

    def places(self, start: Components) -> CallStacks:
        return CallStacks(start, self.by_line, self._lines)

    def of_run(self, semantics: Semantics[Any], steps: Sequence[Step[Any]]) -> Wording:
        """With names for the MVars that it makes."""
        wording = copy(self)
        if self.by_line and isinstance(semantics, ChfSemantics):
            wording.mvars = MvarNames(retraced(semantics, steps, self._lines))
        return wording

    def name(self, name: str) -> str:
        return self.mvars.name(name) if self.by_line else name

    def _value(self, event: Event, history: History[Any]) -> str:
        def renamed(word: re.Match[str]) -> str:
            x = word[0]
            is_foreign = x not in self.mvars.names and stem_of(x) == "mvar"
            return "…" if is_foreign or x in self.mvars.of_library else self.mvars.names.get(x, x)

        value = history.value_of(event)
        value = _LITERAL_OR_NAME.sub(renamed, value) if self.by_line else value
        return "" if value == "…" else value

    def term(self, spans: Iterable[Span]) -> Term:
        if not self.by_line:
            return tuple(spans)
        shown, bound, is_binding = [], set[str](), False
        for span in spans:
            # A parameter may be spelt like an MVar, and is not that MVar.
            is_binding = span.text == "λ" or (is_binding and span.text != ".")
            if span.kind == "variable" and is_binding:
                bound.add(span.text)
            if span.kind == "variable" and span.text not in bound:
                span = span._replace(text=self.name(span.text).replace(" ", ""))
            shown.append(span)
        return tuple(shown)

    def event(self, event: Event, history: History[Any], unnamed: Mapping[str, str] = {}) -> str:
        """`unnamed` has words for the TVars that the library made."""
        subject = self.name(event.subject)
        if event.kind in THROWS:
            return self._throw(event, history)
        if event.kind == "transaction":
            return self._transaction(event.parts, history, unnamed)
        if event.kind == "put" and unnamed.get(event.subject) == "async":
            return "hands over its result"
        if event.words:
            value = "" if event.subject in unnamed else self._value(event, history)
            if "{}" in event.words and not 0 < len(value) <= _LONGEST_VALUE:
                return f"{event.words.partition('{}')[0]}{subject}".rstrip()
            return f"{event.words.replace('{}', value)} {subject}".rstrip()
        if event.output:
            return f"prints {quoted(event.output)}"
        if event.level:
            return f"forks {subject}, which starts {_MASKED[event.level]}"
        return f"forks {subject}" if event.kind == "fork" else "finishes"

    def latest(self, event: Event, history: History[Any], places: CallStacks) -> str:
        """The event that was just followed. One on the library's own MVars is told by its call."""
        visit = places.latest
        if visit and visit.is_call and event.mvar in places.unnamed:
            return f"goes on in {self.call(visit.place)}"
        return self.event(event, history, places.unnamed)

    def hit(self, throw: Event) -> str:
        """What becomes of the target."""
        how = " while it waits, although masked" if throw.level else ""
        return f"is hit{how}, and {_fate(throw)}"

    def _throw(self, event: Event, history: History[Any]) -> str:
        exception = self._value(event, history) or "an exception"
        exception = exception[:_LONGEST_EXCEPTION] + "…" * (len(exception) > _LONGEST_EXCEPTION)
        if event.kind == "throw":
            return f"throws {exception} to {self.name(event.subject)}"
        if event.kind == "miss":
            owner = self.name(history.owner_of(event.subject))
            return (
                f"throws {exception} to {f'{owner}, which' if owner else 'a thread that'} has ended"
            )
        done = f"passes {exception} on" if event.kind == "pass" else f"throws {exception}"
        return f"{done}, and {_fate(event)}"

    def _transaction(
        self, parts: Sequence[Event], history: History[Any], unnamed: Mapping[str, str]
    ) -> str:
        objects: dict[str, list[str]] = {"reads": [], "empties": [], "writes": [], "sets": []}
        for part in parts:
            # What those hold is the library's business.
            name = unnamed.get(part.subject, self.name(part.subject))
            value = "" if part.subject in unnamed else self._value(part, history)
            if 0 < len(value) <= _LONGEST_VALUE:
                objects["sets"].append(f"{name} to {value}")
            else:
                objects["writes" if part.value else "empties" if part.change else "reads"].append(
                    name
                )
        deeds = [
            f"{verb} {listed(list(dict.fromkeys(names)))}"
            for verb, names in objects.items()
            if names
        ]
        return f"atomically {', '.join(deeds)}" if deeds else "runs a transaction on nothing shared"

    def seen(self, semantics: Semantics[Any], before: Any, step: Step[Any]) -> str:
        """What other threads or the user can see of a step, or nothing."""
        if isinstance(semantics, Eventful) and not step.copies_variable:
            history = semantics.history(before)
            if event := history.event_of(step):
                return self.event(event, history)
        return f"prints {quoted(step.output)}" if step.output else ""

    def wait(self, obstacle: Obstacle, unnamed: Mapping[str, str] = {}) -> str:
        if obstacle.kind == "retry":
            return retrying([unnamed.get(x, self.name(x)) for x in obstacle.read])
        if obstacle.kind in ("take", "future", "thunk"):
            return f"waits for {self.name(obstacle.subject)}"
        if obstacle.words:
            return f"waits to {obstacle.words} {self.name(obstacle.subject)}"
        if obstacle.kind == "throw":
            return obstacle.reason.replace(obstacle.subject, self.name(obstacle.subject))
        return obstacle.reason

    def brief_wait(self, obstacle: Obstacle, places: CallStacks) -> str:
        return wait_in_library(obstacle, places, self.mvars) or self.wait(obstacle, places.unnamed)

    def call(self, place: Place) -> str:
        return call_in(self._lines, place)


def wording_of(source: Source) -> Wording:
    return Wording(source.text, by_line=source.is_haskell)


def deed(step: Step[Any]) -> str:
    """For a step that is not told as an event."""
    return f"prints {quoted(step.output)}" if step.output else f"steps by ({step.rule})"


def _fate(throw: Event) -> str:
    if not throw.handlers:
        return "ends"
    line = throw.handlers[-1]
    return f"goes to the handler at line {line}" if line else "goes to a handler"


def quoted(text: str) -> str:
    shown = show_literal(text[:_LONGEST_OUTPUT], unicode=True)
    return shown + "…" if len(text) > _LONGEST_OUTPUT else shown
