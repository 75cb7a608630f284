"""Searching one side of a program, and putting what was found as plain data."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from typing import Any, get_args

from calculus.errors import LimitExceeded
from chfcheck.backstop import enforced
from chfcheck.chf.program import ChfProgram
from chfcheck.chf.semantics import ChfSemantics
from chfcheck.conformance.haskell_runs import reliance_on_sleep, with_numbered_threads
from chfcheck.conformance.settings import Settings
from chfcheck.conformance.witnesses import last_state, replay_success, replay_text
from chfcheck.jobs import report_progress
from chfcheck.loading import Loaded
from chfcheck.protocol import Level, ReplayError, Semantics
from chfcheck.search.endings import ending_from, run_to
from chfcheck.search.explorer import Exploration
from chfcheck.search.levels import Reduce, search
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import Outputs, automaton, outputs_of
from chfcheck.variants.verbatim import Verbatim
from reports.conformance.data import Side, Texts
from reports.conformance.wording import limit_reached

NO_TEXTS = Outputs([], frozenset(), exact=False)

_MOST_TEXTS = 100
_MOST_CHARACTERS = 100_000
_LISTING_EFFORT = 5_000_000
_LEAST_SECONDS_TO_SUM_UP = 0.5


@dataclass(frozen=True)
class Finding:
    side: Side
    outputs: Outputs = NO_TEXTS
    results: Outputs | None = None
    replayed: frozenset[str] = frozenset()
    """Which answers have a witness that held on the plain rules: may, should, and texts."""

    def noting(self, *notes: str) -> Finding:
        told = tuple(dict.fromkeys([*self.side.notes, *notes]))
        return replace(self, side=replace(self.side, notes=told))


def wants_results(loaded: Loaded, settings: Settings) -> bool:
    return settings.results and isinstance(loaded.program, ChfProgram)


def undecided(name: str, limit: str, settings: Settings) -> Finding:
    """Of a side whose search could not even start."""
    level = "none" if settings.reduce == "auto" else settings.reduce
    side = Side(name=name, reduce=level, limit=limit, results=Texts() if settings.results else None)
    return Finding(side, results=NO_TEXTS if settings.results else None)


def text_witness(kind: str, text: str) -> str:
    return f"{kind} {text}"


def examine_side(
    loaded: Loaded, name: str, settings: Settings, witnesses: Collection[str] = ()
) -> Finding:
    """Where a run that the search found does not replay, a plainer level takes over.

    A doomed run is always replayed, and so are those of the `witnesses` that this side has.
    """
    study = _Study(loaded, name, settings, witnesses)
    changed = settings.variant is not None
    reduce: Reduce = "private" if changed and settings.reduce == "auto" else settings.reduce
    notes: list[str] = []
    while True:
        try:
            return study.at(reduce).noting(*notes)
        except LimitExceeded as exceeded:
            return undecided(name, exceeded.limit, settings).noting(*notes)
        except ReplayError as error:
            notes.append(f"the rules break what --reduce {study.level} assumes: {error}")
            if study.level != "none":
                reduce = get_args(Level)[get_args(Level).index(study.level) - 1]
            elif changed and isinstance(loaded.program, ChfProgram) and not study.verbatim:
                study.verbatim = True
                notes.append("searched again without (cpx)")
            else:
                return undecided(name, "what a search may assume", settings).noting(*notes)


class _Study:
    def __init__(
        self, loaded: Loaded, name: str, settings: Settings, witnesses: Collection[str]
    ) -> None:
        self._loaded, self._name, self._settings = loaded, name, settings
        self._witnesses = witnesses
        self._deadline = time.monotonic() + settings.limits.timeout
        self._replayed: set[str] = set()
        self.level: Level = "none"
        """That of the latest search."""
        self.verbatim = False

    def at(self, reduce: Reduce) -> Finding:
        self._replayed.clear()
        finding = self._verdicts(reduce)
        if wants_results(self._loaded, self._settings):
            from chfcheck.conformance.results import show_result

            results = NO_TEXTS
            with suppress(LimitExceeded):
                results = self._results(reduce)
            side = replace(finding.side, results=self._listed(results, show_result))
            finding = replace(finding, side=side, results=results)
        return replace(finding, replayed=frozenset(self._replayed))

    def _verdicts(self, reduce: Reduce) -> Finding:
        with enforced(self._left()):
            semantics = self._loaded.program.semantics(self._name)
        found = self._search(semantics, reduce)
        outputs, growing = NO_TEXTS, False
        with suppress(LimitExceeded), self._summing_up():
            growing = found.growing
            outputs = outputs_of(found, self._settings.limits)
        why, notes = self._explain(semantics, found) if found.doomed else ([], [])
        if found.may and ("may" in self._witnesses or self._settings.variant is not None):
            with suppress(LimitExceeded), self._summing_up():
                replay_success(semantics, found)
                self._replayed.add("may")
        self._replay_texts("output", found, found.graph.successes)
        side = Side(
            name=self._name,
            may=found.may,
            should=False if found.may is False else found.should,
            states=len(found.graph),
            transitions=found.graph.transitions,
            reduce=found.space.level,
            seconds=found.seconds,
            outputs=self._listed(outputs),
            limit=found.limit,
            growing=growing,
            why=tuple(why),
            notes=tuple(notes),
        )
        return Finding(side, outputs)

    def _explain(
        self, semantics: Semantics[Any], found: Exploration[Any]
    ) -> tuple[list[str], list[str]]:
        """How a doomed run ends, and any remark on it."""
        try:
            with self._summing_up():
                run = run_to(found, found.doomed[0])
                self._replayed.add("should")
                ending = ending_from(semantics, last_state(semantics, run))
                if semantics.is_successful(last_state(semantics, [*run, *ending.stem])):
                    raise ReplayError("on the plain rules, a doomed state leads to success")
                steps = [*run, *ending.stem, *ending.loop]
                why = with_numbered_threads(self._loaded, ending).sentences()
                return why, reliance_on_sleep(self._loaded, steps)
        except LimitExceeded as exceeded:
            return [], [f"the replay of a bad run stopped at {limit_reached(exceeded.limit)}"]

    def _results(self, reduce: Reduce) -> Outputs:
        from chfcheck.conformance.results import ends_of_printing, printing_its_result

        program = self._loaded.chf("--results")
        with enforced(self._left()):
            printing = ChfProgram(printing_its_result(program.module), program.variant)
            semantics = printing.semantics(self._name)
        found = self._search(semantics, reduce)
        if not found.graph:
            return NO_TEXTS
        with self._summing_up():
            ends = ends_of_printing(found)
            texts = automaton(found.graph, ends, self._settings.limits.max_states, found.complete)
        self._replay_texts("result", found, ends)
        # A run that prints nothing is one in which main never returned.
        accepting = texts.accepting - {0}
        return Outputs(texts.edges if accepting else [], accepting, texts.exact)

    def _search(self, semantics: Semantics[Any], reduce: Reduce) -> Exploration[Any]:
        def progress(states: int) -> None:
            report_progress(f"{self._loaded.source.path}: {states:,} states on {self._name}")

        if self.verbatim and isinstance(semantics, ChfSemantics):
            semantics = Verbatim(semantics)
        limits = self._left()
        with enforced(limits):
            found = search(semantics, reduce, limits, progress)
        self.level = found.space.level
        return found

    def _replay_texts(self, kind: str, found: Exploration[Any], goals: Sequence[int]) -> None:
        prefix = text_witness(kind, "")
        for witness in self._witnesses:
            with suppress(LimitExceeded), self._summing_up():
                if witness.startswith(prefix) and replay_text(found, goals, witness[len(prefix) :]):
                    self._replayed.add(witness)

    def _listed(self, texts: Outputs, show: Callable[[str], str] | None = None) -> Texts:
        listed = Texts(exact=texts.exact, more=bool(texts.edges))
        with suppress(LimitExceeded), self._summing_up():
            count = max(1, min(_MOST_TEXTS, _LISTING_EFFORT // (len(texts.edges) + 1)))
            shortest, more = texts.shortest(count)
            while len(shortest) > 1 and sum(map(len, shortest)) > _MOST_CHARACTERS:
                shortest, more = shortest[:-1], True
            if show:
                shortest = sorted(map(show, shortest), key=lambda text: (len(text), text))
            listed = Texts(tuple(shortest), texts.exact, more)
            if self._settings.digests and texts.exact:
                listed = replace(listed, digest=texts.digest())
        return listed

    def _left(self, at_least: float = 0.0) -> Limits:
        seconds = max(self._deadline - time.monotonic(), at_least)
        return replace(self._settings.limits, timeout=seconds)

    def _summing_up(self) -> AbstractContextManager[None]:
        """A search that used all of its time has still found something worth telling."""
        return enforced(self._left(at_least=_LEAST_SECONDS_TO_SUM_UP))
