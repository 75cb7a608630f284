"""The words in which a trace speaks of threads, values, events and the source."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from calculus.machinery.errors import Place
from calculus.notation.literals import show_literal
from chfcheck.languages.chf.mvar_names import mvar_names
from chfcheck.languages.chf.obstacles import retrying
from chfcheck.languages.loading import Source
from chfcheck.languages.source import call_at, haskell_name
from chfcheck.search.endings import listed
from chfcheck.search.protocol import THROWS, Event, Eventful, History, Obstacle, Semantics, Step
from reports.trace.data import Span, Term

_LONGEST_VALUE = 24
_LONGEST_OUTPUT = 60
_LONGEST_EXCEPTION = 80

_MASKED = ("", "masked", "masked uninterruptibly")


class Wording:
    def __init__(self, source: str = "", by_line: bool = False) -> None:
        """A trace is told `by_line` where the source is not in the notation of the states."""
        self.by_line = by_line
        self._lines = source.split("\n")
        self._mvars: Mapping[str, str] = {}

    def of_run(self, steps: Sequence[Step[Any]]) -> Wording:
        """With names for the MVars that it makes."""
        wording = copy(self)
        wording._mvars = mvar_names(steps) if self.by_line else {}
        return wording

    def name(self, name: str) -> str:
        return self._mvars.get(name) or haskell_name(name) if self.by_line else name

    def origins(self, mvars: Iterable[str], made_on: Mapping[str, int]) -> list[str]:
        """A sentence for each line that has made one of these MVars and given it a number."""
        numbered = [x for x in mvars if "#" in self.name(x) and made_on.get(x)]
        sites = {(self.name(x).partition("#")[0], made_on[x]): None for x in numbered}
        return [
            f"{stem}#1, {stem}#2 and so on are MVars in the order of their making, on line {line}."
            for stem, line in sites
        ]

    def term(self, spans: Iterable[Span]) -> Term:
        if not self.by_line:
            return tuple(spans)
        return tuple(
            [
                span._replace(text=self.name(span.text).replace(" ", ""))
                if span.kind == "variable"
                else span
                for span in spans
            ]
        )

    def event(self, event: Event, history: History[Any], unnamed: Mapping[str, str] = {}) -> str:
        """`unnamed` has words for the TVars that the library made."""
        subject = self.name(event.subject)
        if event.kind in THROWS:
            return self._throw(event, history)
        if event.kind == "transaction":
            return self._transaction(event.parts, history, unnamed)
        if event.words:
            value = history.value_of(event)
            if "{}" in event.words and not 0 < len(value) <= _LONGEST_VALUE:
                return f"{event.words.partition('{}')[0]}{subject}".rstrip()
            return f"{event.words.replace('{}', value)} {subject}".rstrip()
        if event.output:
            return f"prints {quoted(event.output)}"
        if event.level:
            return f"forks {subject}, which starts {_MASKED[event.level]}"
        return f"forks {subject}" if event.kind == "fork" else "finishes"

    def hit(self, throw: Event) -> str:
        """What becomes of the target."""
        how = " while it waits, although masked" if throw.level else ""
        return f"is hit{how}, and {_fate(throw)}"

    def _throw(self, event: Event, history: History[Any]) -> str:
        exception = history.value_of(event) or "an exception"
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
            value = "" if part.subject in unnamed else history.value_of(part)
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

    def call(self, place: Place) -> str:
        return call_at(self._lines, place)

    def is_delay(self, place: Place) -> bool:
        if not self.by_line:
            return False
        from chfcheck.languages.haskell.lowering.operations import is_delay

        return is_delay(place)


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
