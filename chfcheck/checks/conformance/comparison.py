"""Where the findings of a program's sides contradict each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.checks.conformance.sides import Finding, text_witness
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import Outputs
from chfcheck.search.watchdog import enforced
from reports.conformance.wording import quoted

_LONGEST_WITNESS_SHOWN = 2000


class Difference(NamedTuple):
    holder: str
    """The side that has a run to show for its answer."""
    witness: str
    """Which run, as `Finding.replayed` names it."""
    sentence: str


@dataclass(frozen=True)
class Comparison:
    differences: tuple[Difference, ...]
    texts_compared: bool
    """False if a limit cut the comparison itself short."""


def compare(findings: Sequence[Finding], limits: Limits) -> Comparison:
    pairs = list(permutations(findings, 2))
    differences = [difference for a, b in pairs for difference in _verdicts(a, b)]
    try:
        with enforced(limits):
            for a, b in pairs:
                differences += _texts(a, b)
    except LimitExceeded:
        return Comparison(tuple(differences), texts_compared=False)
    return Comparison(tuple(differences), texts_compared=True)


def _verdicts(first: Finding, second: Finding) -> Iterator[Difference]:
    a, b = first.side, second.side
    if a.may and b.may is False:
        yield Difference(a.name, "may", f"main can finish on {a.name}, but never on {b.name}")
    elif a.should is False and b.should and a.may is not False:
        sentence = f"a run on {a.name} loses the chance to finish, but none on {b.name} does"
        yield Difference(a.name, "should", sentence)


def _texts(first: Finding, second: Finding) -> Iterator[Difference]:
    a, b = first.side.name, second.side.name
    # That side has no texts at all, and the verdicts have said so.
    if second.side.may is False and first.side.may:
        return
    if (output := _missing(first.outputs, second.outputs)) is not None:
        shown = quoted(output, _LONGEST_WITNESS_SHOWN)
        sentence = f"{a} can finish with the output {shown}, but {b} cannot"
        yield Difference(a, text_witness("output", output), sentence)
    if first.results and second.results and (result := _missing(first.results, second.results)):
        from chfcheck.languages.chf.results import show_result

        sentence = f"main can return {show_result(result)} on {a}, but not on {b}"
        yield Difference(a, text_witness("result", result), sentence)


def _missing(some: Outputs, others: Outputs) -> str | None:
    return some.not_in(others) if others.exact and some != others else None
