"""Searching one side of a program, and putting what was found as plain data."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.checks.conformance.settings import Settings
from chfcheck.host.jobs import report_progress
from chfcheck.languages.loading import Loaded
from chfcheck.search.endings import Ending, ending_from
from chfcheck.search.explorer import Exploration
from chfcheck.search.inquiry import Inquiry
from chfcheck.search.levels import (
    LEAST_SECONDS_TO_SUM_UP,
    Fallback,
    Reduce,
    checked_outputs,
    search,
)
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import NOTHING_PRINTED, Outputs, automaton, is_silent
from chfcheck.search.protocol import (
    Covering,
    Deadlocking,
    Move,
    Muting,
    ReplayError,
    Returning,
    Semantics,
    Step,
)
from chfcheck.search.spot import check_texts
from chfcheck.search.watchdog import enforced
from chfcheck.search.witnesses import last_state, replay_success, replay_text, run_to
from reports.conformance.data import Coverage, DeadlockRemark, Extent, Side, Texts
from reports.conformance.wording import limit_reached

NO_TEXTS = Outputs([], frozenset(), exact=False)

_NO_RUNS = replace(NO_TEXTS, exact=True)

_MOST_TEXTS = 100
_MOST_CHARACTERS = 100_000
_LISTING_EFFORT = 5_000_000
_SECONDS_FOR_COVERAGE = 5
_EFFORT_FOR_A_DEADLOCK = 60_000
_EFFORT_OF_PURE_WORK = 1000
"""For each edge."""


@dataclass(frozen=True)
class Finding:
    side: Side
    outputs: Outputs = NO_TEXTS
    results: Outputs | None = None
    replayed: frozenset[str] = frozenset()
    """Which answers have a witness that held on the plain rules: may, should, and texts."""
    bugs: tuple[str, ...] = ()
    """How searches under the standard rules were contradicted, before this one was made."""

    def noting(self, *notes: str) -> Finding:
        told = tuple(dict.fromkeys([*self.side.notes, *notes]))
        return replace(self, side=replace(self.side, notes=told))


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
    """Where the search is contradicted, a plainer level takes over, and the finding says so.

    A doomed run is always replayed, and so are those of the `witnesses` that this side has.
    """
    fallback = Fallback(settings.reduce)
    check = _SideCheck(loaded, name, settings, witnesses, fallback)
    try:
        with enforced(settings.limits):
            semantics = loaded.program.semantics(name)
        finding = fallback.attempt(semantics, check.at)
    except LimitExceeded as exceeded:
        finding = undecided(name, exceeded.limit, settings)
    return replace(finding.noting(*fallback.notes), bugs=tuple(fallback.bugs))


class _SideCheck:
    def __init__(
        self,
        loaded: Loaded,
        name: str,
        settings: Settings,
        witnesses: Collection[str],
        fallback: Fallback,
    ) -> None:
        self._loaded, self._name, self._settings = loaded, name, settings
        self._witnesses, self._fallback = witnesses, fallback
        self._deadline = time.monotonic() + settings.limits.timeout
        self._replayed: set[str] = set()
        self._may: bool | None = None
        self._goes_on = False
        """Whether the bad run that was told has several threads, and never stops."""

    def at(self, semantics: Semantics[Any], reduce: Reduce) -> Finding:
        self._replayed.clear()
        finding = self._verdicts(semantics, reduce)
        if self._settings.results and isinstance(program := self._loaded.program, Returning):
            results = NO_TEXTS
            with suppress(LimitExceeded):
                results = self._results(program, reduce, finding.side)
            side = replace(finding.side, results=self._listed(results, program.show_result))
            finding = replace(finding, side=side, results=results)
        if self._settings.coverage and isinstance(semantics, Covering):
            fired = semantics.rules_fired(self._left(at_least=_SECONDS_FOR_COVERAGE))
            coverage = Coverage(tuple(fired.rules.items()), fired.is_whole) if fired else None
            finding = replace(finding, side=replace(finding.side, coverage=coverage))
        return replace(finding, replayed=frozenset(self._replayed))

    def _verdicts(self, semantics: Semantics[Any], reduce: Reduce) -> Finding:
        inquiry = Inquiry(semantics, reduce, self._left, self._progress)
        found = inquiry.search(self._settings.outputs)
        outputs = self._outputs(found, inquiry) if self._settings.outputs else NO_TEXTS
        self._may, self._goes_on = inquiry.may, False
        why, notes = self._bad_run(semantics, inquiry)
        self._replay_success(semantics, inquiry)
        self._replay_texts("output", found, found.graph.successes, outputs)
        listed = self._listed(outputs)
        if self._settings.outputs and not outputs.edges and "success" in inquiry.runs:
            listed = Texts(("".join([move.output for move in inquiry.runs["success"].moves]),))
        side = Side(
            name=self._name,
            may=inquiry.may,
            should=inquiry.should,
            states=len(found.graph),
            transitions=found.graph.transitions,
            reduce=found.space.level,
            seconds=found.seconds,
            spot_runs=sum(each.spot_runs for each in inquiry.searches),
            outputs=listed,
            limit=found.limit,
            growing=bool(inquiry.grows),
            grows=tuple(inquiry.grows or ()),
            extent=_extent_of(found, semantics, reduce),
            why=tuple(why),
            notes=tuple(notes),
        )
        return Finding(self._with_deadlock(semantics, side), outputs)

    def _outputs(self, found: Exploration[Any], inquiry: Inquiry) -> Outputs:
        if found.may is None and inquiry.may is False:
            return _NO_RUNS
        if found.may is None and inquiry.may and is_silent(found.space):
            return NOTHING_PRINTED
        with suppress(LimitExceeded), self._summing_up():
            return checked_outputs(found, self._settings.limits)
        return NO_TEXTS

    def _replay_success(self, semantics: Semantics[Any], inquiry: Inquiry) -> None:
        found = next((each for each in inquiry.searches if each.may), None)
        if "success" in inquiry.runs:
            self._replayed.add("may")
        elif found and ("may" in self._witnesses or self._settings.variant is not None):
            with suppress(LimitExceeded), self._summing_up():
                replay_success(semantics, found)
                self._replayed.add("may")

    def _bad_run(self, semantics: Semantics[Any], inquiry: Inquiry) -> tuple[list[str], list[str]]:
        """How one ends, and any remark on it."""
        dooms = [doom for found in inquiry.searches if (doom := found.showing_doom)]
        dead_end = inquiry.runs.get("dead end")
        if dooms and not dead_end:
            return self._explain(semantics, dooms[0])
        if dead_end:
            self._replayed.add("should")
            with suppress(LimitExceeded), self._summing_up():
                return self._ending(semantics, *dead_end)
        return [], []

    def _explain(
        self, semantics: Semantics[Any], found: Exploration[Any]
    ) -> tuple[list[str], list[str]]:
        try:
            with self._summing_up():
                run = run_to(found, found.doomed[0])
                self._replayed.add("should")
                return self._ending(semantics, run, last_state(semantics, run))
        except LimitExceeded as exceeded:
            return [], [f"the replay of a bad run stopped at {limit_reached(exceeded.limit)}"]

    def _ending(
        self, semantics: Semantics[Any], run: Sequence[Move | Step[Any]], doomed: Any
    ) -> tuple[list[str], list[str]]:
        ending = ending_from(semantics, doomed)
        if semantics.is_successful(ending.stem[-1].state if ending.stem else doomed):
            raise ReplayError("on the plain rules, a doomed state leads to success")
        from chfcheck.checks.conformance.explaining import reliance_on_sleep, sentences

        source = self._loaded.source
        # Where no schedule succeeds, none has lost a race.
        is_race = source.is_haskell and self._may
        steps = [*run, *ending.stem, *ending.loop]
        notes = reliance_on_sleep(steps) if is_race else []
        threads = {each.thread for each in (*steps, *ending.obstacles)}
        self._goes_on = bool(ending.going_on) and len(threads) > 1
        return sentences(source, semantics, run, ending), notes

    def _with_deadlock(self, semantics: Semantics[Any], side: Side) -> Side:
        """For a program that never ends, the verdict says nothing of whether its threads stick."""
        is_wanted = self._settings.deadlocks and side.may is False and self._goes_on
        if not is_wanted or not semantics.standard or not isinstance(semantics, Deadlocking):
            return side
        from chfcheck.checks.conformance.explaining import sentences

        with suppress(LimitExceeded), self._summing_up():
            found = semantics.deadlock(self._left(LEAST_SECONDS_TO_SUM_UP), _EFFORT_FOR_A_DEADLOCK)
            ending: Ending[Any] = Ending([], [], found.obstacles if found else [], [])
            why = sentences(self._loaded.source, semantics, found.run, ending) if found else []
            return replace(side, deadlock=DeadlockRemark(bool(found), tuple(why)))
        return replace(side, deadlock=DeadlockRemark(None))

    def _results(self, program: Returning, reduce: Reduce, side: Side) -> Outputs:
        if side.may is False and side.reduce == "full":
            return _NO_RUNS
        with enforced(self._left()):
            printing = program.printing_its_result()
            semantics = self._fallback.adapted(printing.semantics(self._name))
        if isinstance(semantics, Muting):
            semantics = semantics.hearing("all")
        found = search(semantics, reduce, self._left(), self._progress)
        if not found.graph:
            return NO_TEXTS
        with self._summing_up():
            ends = _ends_of_printing(found)
            texts = automaton(found.graph, ends, self._settings.limits.max_states, found.complete)
            check_texts(found, texts, ends, all_runs=True)
        self._replay_texts("result", found, ends, texts)
        # A run that prints nothing is one in which main never returned.
        accepting = texts.accepting - {0}
        return Outputs(texts.edges if accepting else [], accepting, texts.exact)

    def _progress(self, states: int) -> None:
        report_progress(f"{self._loaded.source.path}: {states:,} states on {self._name}")

    def _replay_texts(
        self, kind: str, found: Exploration[Any], goals: Sequence[int], texts: Outputs
    ) -> None:
        prefix = text_witness(kind, "")
        for witness in self._witnesses:
            if witness.startswith(prefix) and (text := witness[len(prefix) :]) in texts:
                with suppress(LimitExceeded), self._summing_up():
                    replay_text(found, goals, text)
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
        return enforced(self._left(at_least=LEAST_SECONDS_TO_SUM_UP))


def _extent_of(found: Exploration[Any], semantics: Semantics[Any], reduce: Reduce) -> Extent | None:
    graph = found.graph
    if found.limit is None or not graph:
        return None
    is_pure_work = semantics.standard and found.effort > _EFFORT_OF_PURE_WORK * graph.transitions
    advice = {
        "--reduce full": "full" in semantics.levels and reduce not in ("auto", "full"),
        "--on ciom3": is_pure_work and semantics.name in ("chf", "ciom1"),
    }
    depth = len(graph.path_to(len(graph) - 1))
    return Extent(depth, len(graph.frontier()), tuple([x for x, helps in advice.items() if helps]))


def _ends_of_printing(exploration: Exploration[Any]) -> list[int]:
    """The states in which the value is printed, or from which no more of it ever will be."""
    graph, doomed = exploration.graph, exploration.doomed
    printing = [state for state in doomed if any(text for text, _ in graph.edges(state))]
    (can_print,) = graph.reaching(printing)
    return graph.successes + [state for state in doomed if not can_print[state]]
