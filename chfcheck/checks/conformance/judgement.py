"""From what was found on each side to the report on a program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from chfcheck.checks.conformance.comparison import Comparison
from chfcheck.checks.conformance.examination import Examination
from chfcheck.checks.conformance.settings import Settings
from chfcheck.languages.source import Expectation
from reports.conformance.data import Problem, ProgramReport, Side, Statement, Status
from reports.conformance.wording import verdict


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
    compared = comparison.texts_compared and bool(sides)
    results = [side.results for side in sides if side.results is not None]
    return ProgramReport(
        path=path,
        status=status,
        sides=sides,
        disagreements=tuple(disagreements),
        outputs_compared=compared and all(side.outputs.exact for side in sides),
        results_compared=compared and all(texts.exact for texts in results) if results else None,
        expectations=tuple(_expectations(examination.expectation, settings, sides)),
        claims=claims,
        notes=(*examination.notes, *doubts),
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
