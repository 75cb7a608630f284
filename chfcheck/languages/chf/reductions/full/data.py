"""Evaluated data, kept apart from the closures that hold it.

A run that passes a value on without looking at it is the same run for every value. So a run sees
data only by opening it, one constructor at a time, and is remembered under what it has opened.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from calculus.processes import Binding, Components
from calculus.terms import Con, Expr, Lit, Var
from chfcheck.languages.chf.reductions.compaction import end_of_aliases

T = TypeVar("T")


@dataclass(slots=True, eq=False)
class Datum:
    """A literal, or a constructor of data. Equal ones are one object."""

    term: Lit | Con | None
    """Its arguments do not count. None in a parameter, and in a value that is not known."""
    label: Hashable
    """Tells one term from another. In a parameter, its number among the `Arguments`."""
    fields: tuple[Datum, ...] = ()
    is_pattern: bool = False
    """Whether it has a parameter in it."""


UNKNOWN = Datum(None, None)
"""In a look ahead: any datum."""


FORGOTTEN = "forgotten "
"""With a number, a constructor for the thunks of one look. No program can spell it."""


class Forced(Exception):
    """A thunk that was forgotten is needed after all."""

    def __init__(self, number: int) -> None:
        self.number = number


class Data:
    """Makes the data of one search."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Datum] = {}

    def parameter(self, number: int) -> Datum:
        if number not in self._known:
            self._known[number] = Datum(None, number, is_pattern=True)
        return self._known[number]

    def made(self, term: Lit | Con, fields: tuple[Datum, ...]) -> Datum:
        label = term.label()
        if (datum := self._known.get((label, fields))) is None:
            is_pattern = any(field.is_pattern for field in fields)
            datum = self._known[label, fields] = Datum(term, label, fields, is_pattern)
        return datum

    def finder(
        self, components: Components, parameters: Mapping[str, int]
    ) -> Callable[[str], Datum | None]:
        """Gives what a name stands for, if that is evaluated throughout, and finite."""
        found: dict[str, Datum | None] = {}

        def named(name: str) -> Datum | None:
            if name in parameters:
                return self.parameter(parameters[name])
            binding = components.get(name)
            if type(binding) is not Binding or binding.context:
                return None
            if name not in found:
                found[name] = None
                found[name] = written(binding.inner)
            return found[name]

        def written(e: Expr) -> Datum | None:
            if type(e) is Lit:
                return self.made(e, ())
            if type(e) is not Con:
                return named(end_of_aliases(components, e.name)) if type(e) is Var else None
            fields = []
            for argument in e.arguments:
                if (datum := written(argument)) is None:
                    return None
                fields.append(datum)
            return self.made(e, tuple(fields))

        return named

    def filled(self, patterns: Iterable[Datum], values: Sequence[Datum]) -> tuple[Datum, ...]:
        """With the values in place of the parameters."""
        done: dict[Datum, Datum] = {}

        def fill(pattern: Datum) -> Datum:
            if not pattern.is_pattern:
                return pattern
            if pattern.term is None:
                assert isinstance(pattern.label, int)
                return values[pattern.label]
            if pattern not in done:
                done[pattern] = self.made(pattern.term, tuple([fill(f) for f in pattern.fields]))
            return done[pattern]

        return tuple([fill(pattern) for pattern in patterns])


class Arguments:
    """The data that a run is given. The fields of each one that it opens are numbered in turn."""

    def __init__(self, values: Iterable[Datum]) -> None:
        self.values = list(values)
        self.opened: dict[int, range] = {}

    def add(self, values: Sequence[Datum]) -> range:
        self.values += values
        return range(len(self.values) - len(values), len(self.values))

    def open(self, number: int) -> Datum:
        datum = self.values[number]
        if number not in self.opened:
            self.opened[number] = self.add(datum.fields)
        return datum


@dataclass(slots=True)
class _Question:
    number: int
    answers: dict[Hashable, Any] = field(default_factory=dict)
    """By label: the next question, or the result."""


class Results(Generic[T]):
    """A table whose entries hold for all data that agree in the parts that were opened."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, Any] = {}

    def of(self, key: Hashable, arguments: Arguments, compute: Callable[[], T]) -> T:
        answers = self._entries
        while type(entry := answers.get(key)) is _Question:
            answers, key = entry.answers, arguments.open(entry.number).label
        if key not in answers:
            asked = len(arguments.opened)
            result = compute()
            for number in list(arguments.opened)[asked:]:
                answers[key] = question = _Question(number)
                answers, key = question.answers, arguments.values[number].label
            answers[key] = result
        found: T = answers[key]
        return found
