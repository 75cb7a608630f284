"""Critical sections that have the same effect, whoever runs them, and so commute.

A section runs from a take to the put on the same MVar. It is looked at with an opaque content, and
counts only if it is sure to get to its end, and the thread learns nothing from it. Two kinds do:

- an *update* puts back a term of the content, or adds a number to it;
- an *append* fills the empty MVar that is the content, and puts back a new one, as a channel does.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from calculus.processes import Binding, Components, MVar
from calculus.terms import Lit, Var
from chfcheck.languages.chf.reductions.compaction import alias_of
from chfcheck.languages.chf.reductions.full.closures import Closure, Role
from chfcheck.languages.chf.reductions.full.runs import Change
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.languages.chf.reductions.full.uses import ANY_USE, PUTS, Uses
from chfcheck.search.tuning import tuning

_Cell = tuple[Closure, tuple[int, ...]]


class Section(NamedTuple):
    use: int
    """A bit that it shares with the sections that have its effect."""
    appends: bool
    adds: bool
    after: _Cell
    """The thread at its next operation, with the position that each name had before, from 1."""


class _Progress:
    """A thread that is run ahead. Names keep their numbers from one change to the next."""

    def __init__(self, thread: Closure) -> None:
        self.count = len(thread.template.names)
        self.thread, self.names = thread, tuple(range(1, self.count + 1))
        self.written: dict[int, _Cell] = {}
        self.prints = False

    @property
    def putting(self) -> int | None:
        return self.names[self.thread.at] if self.thread.role is Role.PUTTING else None

    def take(self, change: Change) -> None:
        numbers = dict(enumerate((0, *self.names)))
        for x in sorted({x for n, _, used in change.cells for x in (n, *used)} - {*numbers}):
            self.count = numbers[x] = self.count + 1
        for x, closure, used in change.cells:
            self.written[numbers[x]] = closure, tuple([numbers[y] for y in used])
        self.thread, self.names = self.written.pop(0)
        self.prints |= bool(change.output)


class Sections:
    def __init__(self, runs: Runs, uses: Uses, kills: bool) -> None:
        self._runs, self._uses = runs, uses
        self._is_on = tuning().commuting_sections and not kills
        self._known: dict[Closure, Section | None] = {}
        self._bits: dict[Hashable, int] = {}

    def of(self, thread: Closure) -> Section | None:
        """The one that a thread starts by its take."""
        if thread not in self._known:
            self._known[thread] = self._find(thread) if self._is_on else None
        return self._known[thread]

    def _find(self, thread: Closure) -> Section | None:
        runs, run = self._runs, _Progress(thread)
        mvar, content = thread.at + 1, run.count + 1
        run.take(runs.taking_unknown(thread))
        sum_ = self._add(run, content)
        if appends := run.putting == content and not sum_:
            run.take(runs.meeting(run.thread, runs.closures.empty, ()))
        if run.putting != mvar:
            return None
        run.take(runs.meeting(run.thread, runs.closures.empty, ()))
        if run.prints or run.thread.role is Role.FINAL or not run.thread.is_thread:
            return None
        if content in run.names or ((appends or sum_) and content + 1 in run.names):
            return None
        effect: Hashable
        if sum_:
            effect = sum_ if self._puts_back(run, mvar, content + 1) else None
        elif appends:
            effect = self._append(run, mvar, content)
        else:
            term = self._update(run, mvar, content)
            sum_ = self._lazy_sum(term) if term and term.template.names else None
            effect = sum_ or term
        if effect is None:
            return None
        use = self._bits.setdefault(effect, (ANY_USE + 1) << len(self._bits))
        return Section(use, appends, bool(sum_), (run.thread, run.names))

    def _add(self, run: _Progress, content: int) -> str | None:
        """Goes past a sum that the thread awaits the content for, and gives its type."""
        is_awaited = run.thread.role is Role.AWAITING and run.names[run.thread.at] == content
        if not is_awaited or not (found := self._runs.adding(run.thread)):
            return None
        run.take(found[1])
        return found[0]

    def _lazy_sum(self, term: Closure) -> str | None:
        """The type of a term of the content, if forcing it would give a sum."""
        run = _Progress(term)
        run.take(self._runs.forcing(term))
        sum_ = self._add(run, 1)
        is_the_sum = run.thread.role is Role.DONE and run.names == (2,)
        return sum_ if is_the_sum and alias_of(run.thread.template.root) else None

    def _puts_back(self, run: _Progress, mvar: int, value: int) -> bool:
        return run.written == {mvar: (self._runs.closures.unknown, (value,))}

    def _update(self, run: _Progress, mvar: int, content: int) -> Closure | None:
        term, names = run.written[mvar]
        return term if len(run.written) == 1 and {*names} <= {content} else None

    def _append(self, run: _Progress, mvar: int, end: int) -> Hashable:
        """Nobody but the next to append may be able to fill the new end."""
        (back, new), (item, held) = run.written[mvar], run.written[end]
        if len(run.written) != 3 or new != (end + 1,) or held != new or not is_a_name(back):
            return None
        is_left_alone = not self._uses.of(item.template)[0] & PUTS
        return (
            (item, back) if is_left_alone and run.written[end + 1][0].role is Role.EMPTY else None
        )


def is_a_name(cell: Closure) -> bool:
    """Whether it is an MVar whose content is a global name."""
    template = cell.template
    return _holds_a_variable(cell) and len(template.names) == 1 and not template.owned


def is_an_integer(cell: Closure, constants: Components) -> bool:
    if not _holds_a_variable(cell) or cell.template.owned or cell.template.root is None:
        return False
    constant = constants.get(cell.template.root.free()[0])
    term = cell.data[0].term if cell.data else isinstance(constant, Binding) and constant.inner
    return isinstance(term, Lit) and type(term.value) is int


def _holds_a_variable(cell: Closure) -> bool:
    return isinstance(root := cell.template.root, MVar) and isinstance(root.content, Var)
