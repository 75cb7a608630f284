"""Checking many programs, with the work shared out among workers, and judging each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from calculus.machinery.errors import InputError
from chfcheck.checks.conformance.comparison import Comparison, compare
from chfcheck.checks.conformance.examination import (
    Examination,
    Job,
    confirm,
    examine,
    guarded,
    problem_of,
    unfinished,
)
from chfcheck.checks.conformance.settings import Settings
from chfcheck.host.jobs import Ticket, WorkerLost, Workers
from chfcheck.languages.loading import Source
from chfcheck.languages.source import Expectation
from chfcheck.search.limits import within
from reports.conformance.data import Problem, ProgramReport, Report, Side, Statement, Status
from reports.conformance.wording import NOTHING_COMPARED, verdict

_SECONDS_FOR_A_SMALL_PROGRAM = 0.2


def check_source(source: Source, settings: Settings) -> ProgramReport:
    """In this process."""
    check = _Check(source, settings, Workers(jobs=1))
    check.start()
    while check.report is None:
        check.advance()
    return check.report


def check_all(
    entries: Sequence[Source | InputError],
    settings: Settings,
    workers: Workers,
    progress: Callable[[str], None] = lambda text: None,
) -> Report:
    """On Ctrl-C, the report has the programs that were finished."""
    checks = [_Check(entry, settings, workers) for entry in entries]
    try:
        for check in checks:
            check.start()
        # The second pass waits for the confirmations that the first one asks for.
        while waiting := [check for check in checks if check.report is None]:
            for index, check in enumerate(waiting, start=len(checks) - len(waiting)):
                progress(f"{index} of {len(checks)} done; {check.path}")
                check.advance()
    except KeyboardInterrupt:
        for check in checks:
            check.salvage()
    programs = tuple([check.report for check in checks if check.report])
    variant = settings.variant.name if settings.variant else None
    return Report(programs=programs, variant=variant, unfinished=len(checks) - len(programs))


class _Check:
    """One program on its way: examined, confirmed if its sides differ, and then judged."""

    def __init__(self, entry: Source | InputError, settings: Settings, workers: Workers) -> None:
        self.path = entry.path
        self.report: ProgramReport | None = None
        self._entry, self._settings, self._workers = entry, settings, workers
        self._tickets: list[tuple[Job, Ticket[Examination]]] = []
        self._confirming = False

    def start(self) -> None:
        if isinstance(self._entry, InputError):
            self._conclude(Examination(error=problem_of(self._entry)))
            return
        whole = Job(self._entry, self._settings)
        if self._workers.hesitating and (examination := _examine_if_small(whole)):
            self._conclude(examination)
            return
        jobs = [whole]
        if self._workers.parallel and whole.known_sides:
            jobs = [replace(whole, sides=(name,)) for name in whole.known_sides]
        self._tickets = [(job, self._workers.submit(examine, job)) for job in jobs]

    def advance(self) -> None:
        self._conclude(_merged([_outcome(job, ticket) for job, ticket in self._tickets]))

    def salvage(self) -> None:
        """Finishes the report if that takes no further search."""
        if self._tickets and all(ticket.done() for _, ticket in self._tickets):
            examination = _merged([_outcome(job, ticket) for job, ticket in self._tickets])
            self._conclude(examination, may_search=False)

    def _conclude(self, examination: Examination, may_search: bool = True) -> None:
        comparison = compare(examination.findings, self._settings.limits)
        is_settled = not comparison.differences or any(f.bugs for f in examination.findings)
        if is_settled or self._confirming:
            self.report = judge(self.path, examination, comparison, self._settings)
            self._tickets = []
        elif may_search and isinstance(self._entry, Source):
            job = Job(self._entry, self._settings)
            self._tickets = [(job, self._workers.submit(confirm, (job, examination)))]
            self._confirming = True


def _examine_if_small(job: Job) -> Examination | None:
    """What ends before the trial's time is up was not affected by it, and so stands.

    Otherwise little is lost, and workers that are forked find the program loaded.
    """
    loading = guarded(job, lambda loaded: Examination())
    if loading != Examination():
        return loading
    started = time.monotonic()
    with within(replace(job.settings.limits, timeout=_SECONDS_FOR_A_SMALL_PROGRAM)):
        examination = examine(job)
    seconds = min(_SECONDS_FOR_A_SMALL_PROGRAM, job.settings.limits.timeout / 2)
    return examination if time.monotonic() - started < seconds else None


def _outcome(job: Job, ticket: Ticket[Examination]) -> Examination:
    try:
        return ticket.result()
    except WorkerLost as lost:
        return unfinished(job, "workers", str(lost))


def _merged(parts: Sequence[Examination]) -> Examination:
    if failed := next((part for part in parts if part.error), None):
        return failed
    return Examination(
        findings=tuple([finding for part in parts for finding in part.findings]),
        claims=tuple([claim for part in parts for claim in part.claims]),
        expectation=next((part.expectation for part in parts if part.expectation), None),
        warnings=max([part.warnings for part in parts], key=len),
        notes=tuple(dict.fromkeys([note for part in parts for note in part.notes])),
    )


def judge(
    path: str, examination: Examination, comparison: Comparison, settings: Settings
) -> ProgramReport:
    if examination.error:
        return ProgramReport(path=path, status="error", error=examination.error)
    findings, claims = examination.findings, examination.claims
    sides = tuple([finding.side for finding in findings])
    if bugs := [bug for finding in findings for bug in finding.bugs]:
        message = f"a bug in chfcheck, not a verdict: {'; '.join(bugs)}"
        error = Problem(message, path, is_bug=True)
        return ProgramReport(path=path, status="error", sides=sides, error=error)
    replayed = {(finding.side.name, w) for finding in findings for w in finding.replayed}
    disagreements, doubts = [], []
    for holder, witness, sentence in comparison.differences:
        if (holder, witness) in replayed:
            disagreements.append(sentence)
        else:
            doubts.append(f"not replayed within the limits, so not certain: {sentence}")
    status: Status = "unknown"
    if disagreements or any(claim.holds is False for claim in claims):
        status = "disagree"
    elif sides and all(side.decided for side in sides) and not doubts:
        status = "agree" if all(claim.holds for claim in claims) else "unknown"
    notes = [*examination.notes, *doubts]
    if is_alone := bool(settings.on) and len(sides) == 1 and not claims:
        status = "decided" if status == "agree" else status
        notes.append(f"only {sides[0].name} was searched, so {NOTHING_COMPARED}")
    compared = comparison.texts_compared and bool(sides) and not is_alone
    results = [side.results for side in sides if side.results is not None]
    return ProgramReport(
        path=path,
        status=status,
        sides=sides,
        disagreements=tuple(disagreements),
        outputs_compared=compared and all(side.outputs.exact for side in sides),
        outputs_wanted=settings.outputs,
        is_alone=is_alone,
        results_compared=compared and all(texts.exact for texts in results) if results else None,
        expectations=tuple(_expectations(examination.expectation, settings, sides)),
        claims=claims,
        notes=tuple(notes),
        warnings=examination.warnings,
    )


def _expectations(
    stated: Expectation | None, settings: Settings, sides: Sequence[Side]
) -> Iterator[Statement]:
    if stated:
        yield _expectation(stated.value, {"may": stated.may, "should": stated.should}, sides)
    if settings.expect:
        yield _expectation(settings.expect, {settings.expect: True}, sides)


def _expectation(text: str, answers: dict[str, bool], sides: Sequence[Side]) -> Statement:
    """It is missed as soon as one side decides against it."""
    for side in sides:
        if any(getattr(side, question) is (not answer) for question, answer in answers.items()):
            found = verdict(side.may, side.should)
            alike = all(verdict(other.may, other.should) == found for other in sides)
            return Statement(text, False, f"found {found}" + ("" if alike else f" on {side.name}"))
    decided = all(getattr(side, question) is not None for side in sides for question in answers)
    return Statement(text, True if sides and decided else None)
