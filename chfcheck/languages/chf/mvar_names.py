"""Words for the MVars of a Haskell program's run, by which its author can find each."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from calculus.machinery.errors import Place
from calculus.machinery.names import stem_of
from chfcheck.languages.chf.call_stacks import CallStacks, Making
from chfcheck.languages.source import call_at, haskell_name
from chfcheck.search.endings import listed
from chfcheck.search.protocol import Obstacle

_LONGEST_PATTERN = 24
_STATEMENT = re.compile(r"(?:^>?|(?<=[;{])|\bdo\b)\s*+([\w'(\[][\w'\s,()\[\]]*+)(?:<-|←)[^;]*")
_BEFORE_A_PATTERN = re.compile(r".*\bdo\b")
_ENDS_IN_AN_OPERAND = re.compile(r"""[\w')\]"](?<!\bdo)(?<!\bthen)(?<!\belse)(?<!\bin)\s*$""")
_WORD = re.compile(r"[\w'.]+")


class MvarNames:
    """Where several come from one variable, as in a list, `forks#2` is the second to be made."""

    def __init__(self, places: CallStacks) -> None:
        self._source, self._made = places.source, places.made
        self.of_library = places.unnamed
        self._kin: dict[str, list[str]] = {}
        by_stem: dict[str, list[str]] = {}
        self._lines_shared: dict[Place | None, set[int]] = {}
        """Those of the calls that were under way whenever an MVar was made at a place."""
        for x, (place, callers) in self._made.items():
            lines = {caller.line for caller in callers}
            self._lines_shared[place] = lines & self._lines_shared.get(place, lines)
            self._kin[x] = by_stem.setdefault(self._stem(x), [])
            self._kin[x].append(x)
        threads: dict[str, list[str]] = {}
        for thread in places.forked:
            threads.setdefault(stem_of(thread), []).append(thread)
        self.names = {
            x: stem if alike == [stem] else f"{stem}#{number}"
            for stem, alike in (*by_stem.items(), *threads.items())
            for number, x in enumerate(alike, start=1)
        }

    def name(self, x: str) -> str:
        """Of an MVar or a thread."""
        return self.names.get(x) or haskell_name(x)

    def origin(self, x: str) -> str:
        """Nothing, where the name is enough."""
        if x not in self._made or "#" not in self.names[x] or not (place := self._made[x].place):
            return ""
        line = self._caller(x)
        return f"on line {place.line}" + f", by way of line {line}" * (line != place.line)

    def notes(self, mvars: Iterable[str]) -> list[str]:
        told = []
        for x, origin in {(self._kin[x][0], self.origin(x)): x for x in mvars if self.origin(x)}:
            names = [self.names[other] for other in self._kin[x] if self.origin(other) == origin]
            what = "are made, in that order," if names[1:] else "is made"
            told.append(f"{listed(names)} {what} {origin}.")
        return told

    def _stem(self, x: str) -> str:
        """One that has no variable of its own goes by the statement that it was made in."""
        place = self._made[x].place
        if not place:
            return stem_of(x)
        if x in self.of_library:
            own = self.of_library[x]
            return own if own.isidentifier() else _word_at(self._source, place)
        return stem_of(x) if place.label else self._statement(self._made[x])[0]

    def _statement(self, making: Making) -> tuple[str, int]:
        """The pattern of the innermost one that binds something, and its line."""
        assert making.place
        for place in (making.place, *making.callers):
            if pattern := _pattern_at(self._source, place):
                return pattern, place.line
        return _word_at(self._source, making.place), making.place.line

    def _caller(self, x: str) -> int:
        """The line that tells this MVar from others that the same code has made."""
        making = self._made[x]
        assert making.place
        if not making.place.label:
            return self._statement(making)[1]
        shared = self._lines_shared[making.place]
        return next((p.line for p in making.callers if p.line not in shared), making.place.line)

    def call_on(self, obstacle: Obstacle, places: CallStacks) -> str:
        """The call that waits for an MVar with a number, since it may say which one that is."""
        visit = places.visits.get(obstacle.thread)
        if not visit or not obstacle.awaits or not self.origin(obstacle.subject):
            return ""
        call = call_in(self._source, visit.place)
        function, _, operands = call.partition(" ")
        says_more = operands not in ("", stem_of(obstacle.subject))
        return call if says_more and function == _word_at(self._source, visit.place) else ""


def wait_in_library(obstacle: Obstacle, places: CallStacks, names: MvarNames) -> str:
    """The library's own MVars mean nothing to the user, so a wait for one is told by its call."""
    visit = places.visits.get(obstacle.thread)
    if not visit or places.unnamed.keys().isdisjoint([obstacle.subject, *obstacle.read]):
        return ""
    call = call_in(places.source, visit.place)
    if not (visit.is_call or (obstacle.kind == "retry" and " " in call)):
        return ""
    job = names.name(places.outcomes.get(obstacle.subject, ""))
    return f"waits for {job}, in {call}" if job and job not in call.split() else f"waits in {call}"


def _line_at(source: Sequence[str], place: Place) -> str:
    return "".join(source[place.line - 1 : place.line])


def call_in(source: Sequence[str], place: Place) -> str:
    """In `mapM_ takeMVar boxes`, what follows the function is not its argument."""
    is_passed = _ENDS_IN_AN_OPERAND.search(_line_at(source, place)[: place.column - 1])
    return _word_at(source, place) if is_passed else call_at(source, place)


def _word_at(source: Sequence[str], place: Place) -> str:
    word = _WORD.match(_line_at(source, place), place.column - 1)
    return word[0] if word else "mvar"


def _pattern_at(source: Sequence[str], place: Place) -> str:
    for statement in _STATEMENT.finditer(_line_at(source, place)):
        pattern = ", ".join(_BEFORE_A_PATTERN.sub("", statement[1]).split(","))
        pattern = " ".join(pattern.split()).replace(", ", ",")
        is_around = statement.start() < place.column <= statement.end()
        if is_around and pattern != "_" and len(pattern) <= _LONGEST_PATTERN:
            return f"({pattern})" if " " in pattern and pattern[0] not in "([" else pattern
    return ""
