"""Pattern matching as plain `case`s, after Wadler's algorithm. No body is emitted twice.

A row is the patterns of a clause that are still to be matched, each against a variable. What to
do when no row matches is an expression that may be copied: a variable, or a failure.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from calculus.machinery.errors import Place
from calculus.terms import Alt, App, Case, Expr, Letrec, Var
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.entities import Variable

if TYPE_CHECKING:
    from chfcheck.languages.haskell.lowering.specialiser import Specialiser

T = TypeVar("T")


def _given(function: Callable[[T, Expr], Expr], first: T) -> Callable[[Expr], Expr]:
    """As `partial`, but without a C frame, so that matches can nest to any depth."""
    return lambda otherwise: function(first, otherwise)


class Row(NamedTuple):
    patterns: list[s.Pattern]
    body: Callable[[Expr], Expr]
    """Given what to do if its guards fail."""


def lower_match(at: Specialiser, e: s.Match, otherwise: Expr | None) -> Expr:
    if e.failure is not None or otherwise is None:
        otherwise = at.failed(e.failure or s.CANNOT_FAIL, e.place)
    names, bindings = [], []
    for index, subject in enumerate(e.subjects):
        value = at.emit(subject)
        if isinstance(value, Var):
            names.append(value.name)
        else:
            names.append(at.fresh(s.name_of([clause.patterns[index] for clause in e.clauses])))
            bindings.append((names[-1], value))
    rows = [Row(patterns, _given(at.emit, body)) for patterns, body in e.clauses]
    body = _Matcher(at, e.place).rows(names, rows, otherwise)
    return Letrec(tuple(bindings), body, place=e.place) if bindings else body


class _Matcher:
    def __init__(self, at: Specialiser, place: Place | None) -> None:
        self._at, self._place = at, place

    def rows(self, subjects: list[str], rows: list[Row], otherwise: Expr) -> Expr:
        if not subjects:
            return self._first_of([row.body for row in rows], otherwise)
        rows = [self._named(subjects[0], row) for row in rows]
        blocks = [
            _given(lambda block, otherwise: self._block(subjects, block, otherwise), list(block))
            for _, block in groupby(rows, key=self._kind)
        ]
        return self._first_of(blocks, otherwise)

    def _first_of(self, attempts: Sequence[Callable[[Expr], Expr]], otherwise: Expr) -> Expr:
        if len(attempts) < 2:
            return attempts[0](otherwise) if attempts else otherwise
        names = [self._at.fresh("otherwise") for _ in attempts[1:]]
        nexts = [*[Var(name) for name in names], otherwise]
        first, *rest = [attempt(next_) for attempt, next_ in zip(attempts, nexts, strict=True)]
        return Letrec(tuple(zip(names, rest, strict=True)), first, place=self._place)

    def _named(self, subject: str, row: Row) -> Row:
        """Binds the variables that stand for the whole subject, and drops what tests nothing."""
        first = row.patterns[0]
        while True:
            match first:
                case s.Named(variable, inner):
                    self._at.names[variable] = subject
                    first = inner
                case s.Typed(inner):
                    first = inner
                case s.Constructed(c, [inner]) if self._at.representation.is_erased(c.of):
                    first = inner
                case _:
                    return Row([first, *row.patterns[1:]], row.body)

    def _kind(self, row: Row) -> object:
        """Neighbouring rows of one kind are matched together."""
        first = row.patterns[0]
        is_case = isinstance(first, s.Constructed) and not first.constructor.of.is_newtype
        return type(first) if is_case or type(first) is s.Pattern else first

    def _block(self, subjects: list[str], rows: list[Row], otherwise: Expr) -> Expr:
        at, (subject, *others), (first, *rest) = self._at, subjects, rows[0].patterns

        def through(value: Expr, inner: s.Pattern) -> Expr:
            x = at.fresh(s.name_of([inner]))
            body = self.rows([x, *others], [Row([inner, *rest], rows[0].body)], otherwise)
            return Letrec(((x, value),), body, place=self._place)

        match first:
            case s.Constructed(constructor, [inner], t) if constructor.of.is_newtype:
                return through(at.unboxed(Var(subject), constructor.of, t), inner)
            case s.Constructed():
                return self._case(subjects, rows, otherwise)
            case s.View(function, inner):
                return through(App(at.emit(function), Var(subject), place=first.place), inner)
            case s.Strict(inner, t):
                body = self.rows(subjects, [Row([inner, *rest], rows[0].body)], otherwise)
                return at.force(Var(subject), at.ground(t), body, first.place)
            case s.Lazy(_, variables) if variables:
                values = [self._selected(subject, first, x) for x in variables]
                at.names |= {x: at.fresh(x.name) for x in variables}
                bindings = tuple(zip([at.names[x] for x in variables], values, strict=True))
                return Letrec(bindings, self.rows(others, [Row(rest, rows[0].body)], otherwise))
        return self.rows(others, [Row(row.patterns[1:], row.body) for row in rows], otherwise)

    def _selected(self, subject: str, pattern: s.Lazy, variable: Variable) -> Expr:
        row = Row([pattern.inner], lambda _: Var(self._at.names[variable]))
        return self.rows([subject], [row], self._at.failed(pattern.failure, pattern.place))

    def _case(self, subjects: list[str], rows: list[Row], otherwise: Expr) -> Expr:
        at, first = self._at, rows[0].patterns[0]
        assert isinstance(first, s.Constructed)
        data = first.constructor.of
        by_constructor: dict[Variable, list[Row]] = {c: [] for c in data.constructors}
        for (head, *rest), body in rows:
            assert isinstance(head, s.Constructed)
            by_constructor[head.constructor].append(Row([*head.fields, *rest], body))
        alternatives = []
        names = at.constructor_names(data, first.type)
        for name, constructor in zip(names, data.constructors, strict=True):
            chosen = by_constructor[constructor]
            columns = [[row.patterns[i] for row in chosen] for i in range(len(constructor.fields))]
            fields = [at.fresh(s.name_of(column)) for column in columns]
            branch = self.rows([*fields, *subjects[1:]], chosen, otherwise)
            alternatives.append(Alt(name, tuple(fields), branch))
        at.spend(len(alternatives))
        return Case(Var(subjects[0]), tuple(alternatives), place=self._place)
