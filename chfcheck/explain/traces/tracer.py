"""Answering a request for a trace: which searches to make, and what to say if they find none."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any, Literal

from calculus.machinery.errors import InputError, LimitExceeded
from chfcheck.checks.conformance.comparison import Difference, compare
from chfcheck.checks.conformance.settings import Settings
from chfcheck.checks.conformance.sides import examine_side
from chfcheck.checks.simulation import Translated, simulate
from chfcheck.explain.traces.alignment import align, mismatch, parting
from chfcheck.explain.traces.doom import may_succeed, point_of_no_return, rest_of
from chfcheck.explain.traces.presenters import presenter_of
from chfcheck.explain.traces.reordering import reordered
from chfcheck.explain.traces.reporting import describe
from chfcheck.explain.traces.search import Goal, Witness, find, find_deadlock
from chfcheck.explain.wording import quoted, wording_of
from chfcheck.languages.chf.variants.variant import STANDARD
from chfcheck.languages.loading import RELATED_SYSTEMS, Loaded, related_system
from chfcheck.search.endings import Ending
from chfcheck.search.levels import Fallback, Reduce
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Contradiction, Eventful, Extended, Normalising, Semantics, Step
from chfcheck.search.watchdog import enforced
from chfcheck.search.witnesses import last_state
from reports.conformance.wording import limit_reached
from reports.trace.data import Run, Trace

_STATES_SIMULATED_IN_PASSING = 10_000
_LEAST_SECONDS_TO_DESCRIBE = 20.0


class Tracer:
    def __init__(self, loaded: Loaded, reduce: Reduce, limits: Limits) -> None:
        self._loaded, self._program = loaded, loaded.program
        self._reduce, self._limits = reduce, limits
        self._deadline = time.monotonic() + limits.timeout
        self._wording = wording_of(loaded.source)
        self._limit: str | None = None
        """What left the request undecided, if anything did."""
        self._bugs: list[str] = []

    def to_goal(self, goal: Goal, sides: Sequence[str]) -> Trace:
        aligned = len(sides) > 1 and isinstance(self._program, Translated)
        runs: list[Run] = []
        lacking: list[str] = []
        for side in sides:
            try:
                run = self._run(side, goal, aligned and side == "ciom1")
            except LimitExceeded as exceeded:
                self._limit = exceeded.limit
                continue
            runs += [run] if run else []
            lacking += [] if run else [side]
        if aligned and len(runs) == 2:
            runs[0] = replace(runs[0], stood_for=True)
        if aligned and runs and not any(run.parting for run in runs):
            runs += self._unmatched(in_passing=True)
        message = _no_such_run(goal)
        if runs:
            message = f"On {' and '.join(lacking)}, {message}." if lacking else ""
        else:
            message = f"{message[0].upper()}{message[1:]}."
        to = "doom" if goal.doom else "success" if goal.text is None else "output"
        to = "deadlock" if goal.deadlock else to
        return self._trace(to, runs, message)

    def to_disagreement(self) -> Trace:
        findings = []
        for side in self._program.sides:
            settings = Settings(reduce=self._reduce, limits=self._left(), deadlocks=False)
            findings.append(examine_side(self._loaded, side, settings))
        self._bugs += [bug for finding in findings for bug in finding.bugs]
        comparison = compare(findings, self._left(at_least=1))
        for finding in findings:
            if not (finding.side.decided and finding.outputs.exact and comparison.texts_compared):
                self._limit = finding.side.limit or self._limit or "outputs"
        differences = comparison.differences
        runs = self._witness(differences[0]) if differences else []
        runs += self._unmatched(in_passing=bool(runs))
        if differences:
            message = f"The sides disagree: {differences[0].sentence}."
        elif runs:
            verdicts = "" if self._limit else "The verdicts and outputs agree. "
            message = f"{verdicts}The sides do not match step by step."
        else:
            message = "The sides agree: there is no run to a disagreement."
        return self._trace("disagreement", runs, message)

    def _trace(self, to: str, runs: list[Run], message: str) -> Trace:
        status: Literal["found", "none", "undecided"] = "found" if runs else "none"
        if self._limit and (to != "disagreement" or not runs):
            stop = f"stopped at {limit_reached(self._limit)}"
            status = "undecided"
            if runs:
                message = f"{message} On one side, the search {stop}.".lstrip()
            else:
                message = f"Undecided: the search {stop} before it found such a run."
        source, by_line = self._loaded.source, self._wording.by_line
        return Trace(
            path=source.path,
            to=to,
            status=status,
            runs=runs,
            message=message,
            source=source.text,
            by_line=by_line,
            bugs=tuple(self._bugs),
        )

    def _witness(self, difference: Difference) -> list[Run]:
        kind, _, text = difference.witness.partition(" ")
        goal = Goal(doom=kind == "should", text=text if kind == "output" else None)
        try:
            run = self._run(difference.holder, goal, aligned=False, exists=True)
        except LimitExceeded as exceeded:
            self._limit = exceeded.limit
            return []
        return [run] if run else []

    def _run(self, side: str, goal: Goal, aligned: bool, exists: bool = False) -> Run | None:
        def work(semantics: Semantics[Any], reduce: Reduce) -> Run | None:
            if goal.deadlock:
                return self._to_deadlock(semantics, aligned)
            if found := self._find(semantics, goal, reduce):
                return self._described(semantics, found, goal, aligned)
            if exists:
                raise Contradiction("two searches of one side differ on whether a run exists")
            return None

        with enforced(self._left()):
            semantics = self._program.semantics(side)
        fallback = Fallback(self._reduce)
        try:
            return fallback.attempt(semantics, work)
        finally:
            self._bugs += fallback.bugs

    def _to_deadlock(self, semantics: Semantics[Any], aligned: bool) -> Run | None:
        with enforced(self._left()):
            found = find_deadlock(semantics, self._left())
        if found is None:
            return None
        witness, obstacles = found
        with self._describing():
            ending: Ending[Any] = Ending([], [], obstacles, [])
            presenter = presenter_of(semantics, self._wording.of_run(semantics, witness.steps))
            run = describe(presenter, witness, "to a deadlock", None, ending)
            return self._aligned(run, witness.steps) if aligned else run

    def _find(self, semantics: Semantics[Any], goal: Goal, reduce: Reduce) -> Witness | None:
        with enforced(self._left()):
            found = find(semantics, goal, reduce, self._left())
            if not found and isinstance(semantics, Normalising) and not semantics.standard:
                # There is no run to replay, so one to the opposite goal tests the search instead.
                with suppress(LimitExceeded):
                    opposite = find(semantics, Goal(doom=not goal.doom), reduce, self._left())
                    if opposite and not goal.doom:
                        rest_of(semantics, opposite.steps)
            return found

    def _described(
        self, semantics: Semantics[Any], found: Witness, goal: Goal, aligned: bool
    ) -> Run:
        found = self._reordered(semantics, found, goal)
        doom = None
        if goal.doom:
            doom = point_of_no_return(semantics, found.steps, self._left)
            shortest = found.shortest or not doom.length
            found = replace(found, steps=found.steps[: doom.length], shortest=shortest)
        with self._describing():
            rest = rest_of(semantics, found.steps) if doom else None
            steps = [*found.steps, *(rest.stem + rest.loop if rest else [])]
            presenter = presenter_of(semantics, self._wording.of_run(semantics, steps))
            run = describe(presenter, found, _aim(goal), doom, rest)
            if (language := self._loaded.source.language) in RELATED_SYSTEMS:
                return replace(run, rules=dict(related_system(language).rules()))
            return self._aligned(run, steps) if aligned else run

    def _reordered(self, semantics: Semantics[Any], found: Witness, goal: Goal) -> Witness:
        if found.level == "none" or not isinstance(semantics, Eventful):
            return found
        with self._describing():
            steps = reordered(lambda: semantics.history(semantics.start()), found.steps)
        if steps is None:
            return found
        if goal.doom and not semantics.standard:
            end = last_state(semantics, steps)
            if may_succeed(semantics, end, self._left()) is not False:
                return found
        return replace(found, steps=steps)

    def _aligned(self, run: Run, steps: Sequence[Step[Any]]) -> Run:
        assert isinstance(self._program, Translated)
        matches, violation = align(self._program, steps, self._wording)
        told = parting(violation, self._wording) if violation else []
        return replace(run, title=f"{run.title} beside the calculus", matches=matches, parting=told)

    def _unmatched(self, in_passing: bool) -> list[Run]:
        """Under changed rules, a run to the first step that the other side cannot match."""
        program, limits = self._program, self._left()
        if not isinstance(program, Translated) or program.variant is STANDARD:
            return []
        if in_passing:
            most = min(limits.max_states, _STATES_SIMULATED_IN_PASSING)
            limits = replace(limits, max_states=most)
        with enforced(limits):
            simulation = simulate(program, limits)
        if not (violation := simulation.violation):
            self._limit = self._limit if in_passing else self._limit or simulation.limit
            return []
        machine, steps, blamed = program.semantics("ciom1"), simulation.run, violation.step
        with self._describing():
            matches, _ = align(program, steps, self._wording)
            if blamed and blamed.side == "ciom1":
                offered = machine.steps(last_state(machine, steps))
                alike = [s for s in offered if (s.thread, s.rule) == (blamed.thread, blamed.rule)]
                steps = [*steps, *alike[:1]]
                matches.append(mismatch(violation, self._wording))
            found = Witness(steps, "none", shortest=True)
            run = describe(presenter_of(machine, self._wording), found, "")
            title = "a run of the machine to where the two sides part"
            told = parting(violation, self._wording)
            return [replace(run, title=title, shortest=False, matches=matches, parting=told)]

    def _left(self, at_least: float = 0.0) -> Limits:
        return replace(self._limits, timeout=max(self._deadline - time.monotonic(), at_least))

    def _describing(self) -> AbstractContextManager[None]:
        """A run that took all the time to find is still worth telling."""
        return enforced(self._left(at_least=_LEAST_SECONDS_TO_DESCRIBE))


def sides_named(loaded: Loaded, on: str | None) -> Sequence[str]:
    program = loaded.program
    sides = program.sides
    known = [*sides, *(program.further_sides if isinstance(program, Extended) else ())]
    if on not in (None, "both", *known):
        raise InputError(f"there is no side named {on}; there are {', '.join(known)} and both")
    return sides if on == "both" else [on or sides[0]]


def _aim(goal: Goal) -> str:
    if goal.doom:
        return "to doom"
    return "to success" if goal.text is None else f"that prints {quoted(goal.text)}"


def _no_such_run(goal: Goal) -> str:
    if goal.deadlock:
        return "no run leads to a deadlock, in which threads wait for each other or all stop"
    if goal.doom:
        return "no run leads to doom: success always stays within reach"
    if goal.text is None:
        return "no run leads to success"
    return f"no successful run prints exactly {quoted(goal.text)}"
