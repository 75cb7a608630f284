"""What a variant changes: how one program behaves under it, and under the standard rules."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from chfcheck.checks.conformance.comparison import Difference, compare
from chfcheck.checks.conformance.examination import Job, error_of, examine
from chfcheck.checks.conformance.settings import Settings
from chfcheck.checks.conformance.sides import Finding
from chfcheck.languages.chf.variants import VariantError
from chfcheck.languages.loading import Source
from chfcheck.search.tuning import in_bulk
from reports.fuzzing import Contrast

_STANDARD, _CHANGED = "the standard rules", "the variant"


def contrast(source: Source, settings: Settings, like: Contrast | None = None) -> Contrast | None:
    """On the first side that has one. It stands unless the plain search refutes it.

    One `like` another is looked for more quickly, and is not confirmed.
    """
    settings = replace(settings, results=like is None or like.what == "results")
    for side in [like.side] if like else ["chf", "ciom1"]:
        found = _compared(source, replace(settings, on=(side,)))
        if found.differences and settings.reduce != "none" and not like:
            plain = _compared(source, replace(settings, on=(side,), reduce="none"))
            findings = plain.standard.side, plain.changed.side
            if plain.differences or all(each.complete for each in findings):
                found = plain
        if found.differences:
            holder, witness, sentence = found.differences[0]
            kind, _, text = witness.partition(" ")
            return Contrast(
                side=side,
                standard=replace(found.standard.side, name=_STANDARD),
                changed=replace(found.changed.side, name=_CHANGED),
                what={"output": "outputs", "result": "results"}.get(kind, "verdicts"),
                sentence=sentence.replace(" on the ", " under the "),
                is_the_variants=holder == _CHANGED,
                goal="doom" if kind == "should" else "success",
                output=text if kind == "output" else None,
            )
    return None


class _Compared(NamedTuple):
    standard: Finding
    changed: Finding
    differences: tuple[Difference, ...]


def _compared(source: Source, settings: Settings) -> _Compared:
    standard = _finding(source, replace(settings, variant=None), _STANDARD)
    changed = _finding(source, settings, _CHANGED)
    return _Compared(standard, changed, compare([changed, standard], settings.limits).differences)


def _finding(source: Source, settings: Settings, name: str) -> Finding:
    with in_bulk():
        examination = examine(Job(source, settings))
    if error := examination.error:
        if error.is_bug or error.path == source.path:
            raise RuntimeError(f"{error}\n{source.text}\n{error.traceback}")
        raise error_of(error, VariantError)
    (finding,) = examination.findings
    return replace(finding, side=replace(finding.side, name=name))
