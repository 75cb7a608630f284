"""The table of local runs. Each entry is filled the first time that it is needed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from calculus.machinery.names import Names
from calculus.machinery.store import Leaping, Rulebook
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures
from chfcheck.languages.chf.reductions.full.data import UNKNOWN, Arguments, Datum, Results
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness
from chfcheck.languages.chf.reductions.full.runs import Change, LocalRun, Question, Reply, Setting
from chfcheck.languages.chf.reductions.full.sums import Sum
from chfcheck.search.tuning import tuning


class Runs:
    """Behind the entries for closures are those for templates, which only a miss has to run."""

    def __init__(
        self,
        rules: Rulebook,
        closures: Closures,
        names: Names,
        kills: bool,
        forgotten: Sequence[Hashable],
    ) -> None:
        self.closures = closures
        self.leaping = rules if tuning().leaps and isinstance(rules, Leaping) else None
        folds = tuning().folded_continuations and not kills and not isinstance(rules, Leaping)
        self._setting = Setting(rules, closures, names, names.fresh("self"), self.leaping, folds)
        self.eagerness = Eagerness(rules, closures, names, forgotten)
        self._changes: dict[Hashable, Change] = {}
        self._patterns: Results[Change] = Results()
        self._guessed: dict[Closure, list[Change]] = {}
        self._ways: Results[int] = Results()
        self._sums: Results[Sum | None] = Results()
        self._replies: dict[tuple[object, ...], Question | list[Change]] = {}
        """From a thread and the replies so far, to the next question or to what it can do."""
        self.steps_taken = 0

    def alone(self, thread: Closure, prints_alone: bool = False) -> Change:
        change = self._changes.get((thread, prints_alone))
        if change is None:
            change = self._run(thread, (), prints_alone, lambda run: run.alone(prints_alone))
            self._changes[thread, prints_alone] = change
        return change

    def meeting(self, thread: Closure, cell: Closure, names: tuple[int, ...]) -> Change:
        change = self._changes.get((thread, cell, names))
        if change is None:
            data = range(len(thread.data), len(thread.data) + len(cell.data))
            change = self._changes[thread, cell, names] = self._run(
                thread,
                cell.data,
                (cell.template, names),
                lambda run: run.meeting(cell, data, names),
            )
        return change

    def taking_unknown(self, thread: Closure) -> Change:
        """The content is one more name, which is opaque."""
        return self.meeting(thread, self.closures.unknown, (1 + len(thread.template.names),))

    def guessed(self, thread: Closure) -> list[Change]:
        """Between them these cover what the thread does next, whatever value it is waiting for."""

        def guessing(which: int) -> Change:
            return self._run(thread, (), ("guess", which), lambda run: run.guessing(which))

        if thread not in self._guessed:
            given = Arguments(thread.data)
            ways = self._ways.of(
                thread.template,
                given,
                lambda: len(LocalRun(self._setting, thread, given).guesses()),
            )
            self._guessed[thread] = [guessing(which) for which in range(ways)]
        return self._guessed[thread]

    def adding(self, thread: Closure) -> tuple[str, Change] | None:
        """If the thread awaits a number only to add another to it: how, and what it does then."""
        given = Arguments(thread.data)
        found = self._sums.of(
            thread.template, given, lambda: LocalRun(self._setting, thread, given).forced_sum()
        )
        return found and (found.type, self._run(thread, (), "sum", LocalRun.adding))

    def forcing(self, cell: Closure) -> Change:
        """Of a new thread that forces the content of a full MVar, and returns it."""
        return self._run(cell, (), "force", LocalRun.forcing)

    def blurred(self, thread: Closure) -> Change:
        """The thread as it is, but that each pile of work on unknown values is one such value."""
        unknown = tuple([n for n, datum in enumerate(thread.data) if datum is UNKNOWN])
        return self._run(thread, (), ("blur", unknown), lambda run: run.blurring(unknown))

    def asking(self, thread: Closure, ask: Callable[[Question], Reply]) -> Change | None:
        """Asks what the thread's next step would. None if it has no step."""
        path: tuple[object, ...] = (thread,)
        while isinstance(known := self._replies.get(path), tuple):
            path += (ask(known),)
        if known is None:
            path = (thread,)

            def noting(question: Question) -> Reply:
                nonlocal path
                self._replies[path] = question
                path += (reply := ask(question),)
                return reply

            given = Arguments(thread.data)
            run = LocalRun(self._setting, thread, given)
            pattern = run.asking(noting)
            known = self._replies[path] = [self._filled(pattern, given)] if pattern else []
            self.steps_taken += run.steps_taken + len(path)
        return known[0] if known else None

    def _run(
        self,
        thread: Closure,
        received: Sequence[Datum],
        occasion: Hashable,
        start: Callable[[LocalRun], Change],
    ) -> Change:
        given = Arguments([*thread.data, *received])

        def compute() -> Change:
            pattern = start(run := LocalRun(self._setting, thread, given))
            self.steps_taken += run.steps_taken
            return pattern

        self.steps_taken += 1
        return self._filled(self._patterns.of((thread.template, occasion), given, compute), given)

    def _filled(self, pattern: Change, given: Arguments) -> Change:
        filled, settle = self.closures.filled, self.eagerness.settle
        cells = [(x, *settle(filled(c, given.values), names)) for x, c, names in pattern.cells]
        return Change(cells, *pattern[1:])
