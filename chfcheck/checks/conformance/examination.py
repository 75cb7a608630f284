"""The jobs of a check: examining sides of a program, and confirming that they differ."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from calculus.machinery.errors import InputError, LimitExceeded, Place
from chfcheck.checks.conformance.comparison import compare
from chfcheck.checks.conformance.settings import Settings
from chfcheck.checks.conformance.sides import Finding, examine_side, undecided
from chfcheck.host.jobs.tickets import traceback_of
from chfcheck.languages.loading import Loaded, Source, load_source
from chfcheck.languages.source import Expectation
from chfcheck.search.levels import broken_assumption, wrong_search
from chfcheck.search.protocol import Claimant, Extended, Program
from chfcheck.search.tuning import in_doubt
from chfcheck.search.watchdog import enforced
from reports.conformance.data import Problem, Statement
from reports.conformance.wording import limit_reached

_MOST_STATES_FOR_A_SECOND_LOOK = 50_000
_ROUNDS_OF_CONFIRMATION = 3


@dataclass(frozen=True)
class Job:
    source: Source
    settings: Settings
    sides: tuple[str, ...] | None = None
    """None for all of them, and the program's claims."""

    @property
    def known_sides(self) -> Sequence[str]:
        """Those that can be told without reading the program."""
        usual = self.source.known_sides
        return self.sides or (usual and self.settings.on) or usual


@dataclass(frozen=True)
class Examination:
    findings: tuple[Finding, ...] = ()
    claims: tuple[Statement, ...] = ()
    expectation: Expectation | None = None
    warnings: tuple[Problem, ...] = ()
    notes: tuple[str, ...] = ()
    error: Problem | None = None


def problem_of(error: InputError) -> Problem:
    line, column = error.place[:2] if error.place else (None, None)
    return Problem(error.message, error.path, line, column, error.source_line)


def error_of(problem: Problem, kind: type[InputError] = InputError) -> InputError:
    place = Place(problem.line, problem.column or 0) if problem.line else None
    return kind(problem.message, place, problem.path, problem.source_line)


def unfinished(job: Job, limit: str, note: str) -> Examination:
    findings = [undecided(name, limit, job.settings) for name in job.known_sides]
    return Examination(tuple(findings), notes=(note,))


def guarded(job: Job, work: Callable[[Loaded], Examination]) -> Examination:
    """Loads the program for the work. Whatever goes wrong concerns this program alone."""
    try:
        with job.source.blamed():
            return work(load_source(job.source, job.settings.variant, job.settings.limits))
    except LimitExceeded as exceeded:
        note = f"reading the program stopped at {limit_reached(exceeded.limit)}"
        return unfinished(job, exceeded.limit, note)
    except InputError as error:
        return Examination(error=problem_of(error))
    except BrokenPipeError:
        raise
    except Exception as error:
        message = f"a bug in chfcheck, not a verdict: {type(error).__name__}: {error}"
        problem = Problem(message, job.source.path, traceback=traceback_of(error), is_bug=True)
        return Examination(error=problem)


def examine(job: Job) -> Examination:
    clock = _Clock(job.settings)

    def work(loaded: Loaded) -> Examination:
        names, notes = _sides(job, loaded.program)
        claimant = loaded.program if isinstance(loaded.program, Claimant) else None
        clock.parts = len(names) + bool(claimant)
        return Examination(
            tuple([examine_side(loaded, name, clock.share()) for name in names]),
            _claims(claimant, clock.share()) if claimant else (),
            loaded.expectation,
            tuple([problem_of(warning) for warning in loaded.warnings]),
            notes,
        )

    return guarded(job, work)


def _sides(job: Job, program: Program) -> tuple[Sequence[str], tuple[str, ...]]:
    """With a sentence for each that was asked for in vain."""
    if not (asked := job.settings.on):
        return job.sides or program.sides, ()
    if not isinstance(program, Extended):
        return program.sides, ("--on names sides of CHF, so this was checked on its own sides",)
    reasons = {name: reason for name in asked if (reason := program.left_out(name))}
    if len(reasons) == len(asked):
        raise InputError(f"{reasons[asked[0]]}; that leaves no side to search")
    return [name for name in job.sides or asked if name not in reasons], tuple(reasons.values())


_LEAST_SHARE = 1 / 8


class _Clock:
    """Divides one program's time among things that are done in turn."""

    def __init__(self, settings: Settings, parts: int = 1) -> None:
        self._settings, self.parts = settings, parts
        self._deadline = time.monotonic() + settings.limits.timeout

    def share(self) -> Settings:
        seconds = (self._deadline - time.monotonic()) / max(self.parts, 1)
        # A part that is slow to sum up must not starve the next.
        seconds = max(seconds, self._settings.limits.timeout * _LEAST_SHARE)
        self.parts -= 1
        return replace(self._settings, limits=replace(self._settings.limits, timeout=seconds))


def _claims(claimant: Claimant, settings: Settings) -> tuple[Statement, ...]:
    limits = settings.limits
    try:
        # The claims keep their own time, so that those decided by then are not lost.
        with enforced(replace(limits, timeout=limits.timeout + 1)):
            claims = claimant.claims(limits.max_states, limits.timeout)
    except LimitExceeded as exceeded:
        return (Statement("the claims about the program", None, limit_reached(exceeded.limit)),)
    return tuple([Statement(*claim) for claim in claims])


def unreplayed(findings: Sequence[Finding], settings: Settings) -> set[tuple[str, str]]:
    """Each witness of a difference that has not been replayed, with the side that has it."""
    differences = compare(findings, settings.limits).differences
    replayed = {(finding.side.name, w) for finding in findings for w in finding.replayed}
    return {(difference.holder, difference.witness) for difference in differences} - replayed


def confirm(request: tuple[Job, Examination]) -> Examination:
    """Looks again at sides that differ: without reduction, and with each witness replayed."""
    job, examination = request

    def work(loaded: Loaded) -> Examination:
        clock = _Clock(job.settings, parts=len(examination.findings) + 1)
        findings = [_second_look(loaded, found, clock.share()) for found in examination.findings]
        for _ in range(_ROUNDS_OF_CONFIRMATION):
            wanted = unreplayed(findings, job.settings)
            clock.parts = len({holder for holder, _ in wanted})
            for index, finding in enumerate(findings):
                if witnesses := {w for holder, w in wanted if holder == finding.side.name}:
                    findings[index] = _with_replays(loaded, finding, witnesses, clock.share())
        return replace(examination, findings=tuple(findings))

    return guarded(job, work)


def _second_look(loaded: Loaded, reduced: Finding, settings: Settings) -> Finding:
    """The plain search prevails where it contradicts the reduced one, and is never quiet."""
    side = reduced.side
    if side.reduce == "none":
        return reduced
    states = min(settings.limits.max_states, _MOST_STATES_FOR_A_SECOND_LOOK)
    limits = replace(settings.limits, max_states=states)
    plain = examine_side(loaded, side.name, replace(settings, reduce="none", limits=limits))
    if compare([reduced, plain], limits).differences:
        if not loaded.program.semantics(side.name).standard:
            return plain.noting(broken_assumption(side.reduce, "it gave other answers"))
        bug = wrong_search(side.name, side.reduce, "--reduce none gives other answers")
        return replace(plain, bugs=(*reduced.bugs, bug))
    if plain.side.limit is None:
        return reduced.noting("confirmed with --reduce none")
    if loaded.program.semantics(side.name).standard:
        # A fault in the search is likelier than one in the theorem, so it gets more spot runs.
        reduced = _with_replays(loaded, reduced, set(), settings)
    return reduced.noting(f"not contradicted by {plain.side.states:,} states of --reduce none")


def _with_replays(
    loaded: Loaded, finding: Finding, witnesses: set[str], settings: Settings
) -> Finding:
    side = finding.side
    limits = settings.limits
    if side.limit == "states":
        limits = replace(limits, max_states=side.states)
    same_search = replace(settings, reduce=side.reduce, limits=limits)
    with in_doubt(settings.variant is None):
        again = examine_side(loaded, side.name, same_search, sorted(witnesses | finding.replayed))
    return replace(again.noting(*side.notes), bugs=finding.bugs + again.bugs)
