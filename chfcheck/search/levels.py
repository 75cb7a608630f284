"""Choosing how far a search is reduced, and going to a plainer level when it is contradicted."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, TypeVar, get_args

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration, Interlude, Progress, at_most, explore
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import Outputs, outputs_of
from chfcheck.search.protocol import Contradiction, Level, Normalising, Semantics, step_cost
from chfcheck.search.spot import check_texts, spot_checked
from chfcheck.search.tuning import in_doubt, tuning
from chfcheck.search.watchdog import enforced

T = TypeVar("T")

Reduce = Level | Literal["auto"]

LEAST_SECONDS_TO_SUM_UP = 0.5
"""A search that used all of its time has still found something worth checking and telling."""


def levels_within(semantics: Semantics[Any], reduce: Reduce) -> list[Level]:
    """Those that the semantics offers, from the plainest up to the one asked for."""
    order = get_args(Level)
    ceiling = len(order) if reduce == "auto" else order.index(reduce)
    return [level for level in semantics.levels if order.index(level) <= ceiling]


def search(
    semantics: Semantics[Any],
    reduce: Reduce,
    limits: Limits,
    progress: Progress | None = None,
    interlude: Interlude | None = None,
) -> Exploration[Any]:
    """Explores at the level asked for or, if the semantics lacks it, at the nearest plainer one.

    Raises Contradiction if a spot run or another level refutes a verdict.
    """
    *plainer, level = levels_within(semantics, reduce)
    with enforced(limits):
        # Where plain steps are dear, a trial at a plainer level would cost more than all the rest.
        if (reduce, level) == ("auto", "full") and step_cost(semantics) == 1:
            found = _plainer_first(semantics, plainer[-1], limits, progress, interlude)
        else:
            found = explore(semantics.space(level), limits, progress, interlude)
    return checked(semantics, found, limits)


def checked(semantics: Semantics[Any], found: Exploration[Any], limits: Limits) -> Exploration[Any]:
    """With the spot runs that there is time for. Raises Contradiction."""
    seconds = max(limits.timeout - found.seconds, LEAST_SECONDS_TO_SUM_UP)
    with suppress(LimitExceeded), enforced(replace(limits, timeout=seconds)):
        return spot_checked(semantics, found, limits.spot_runs)
    return found


def checked_outputs(found: Exploration[Any], limits: Limits) -> Outputs:
    """Raises Contradiction if a spot run or another level refutes them."""
    outputs = outputs_of(found, limits)
    check_texts(found, outputs, found.graph.successes)
    if found.other and outputs.exact:
        brief = replace(limits, max_states=tuning().trial_states)
        if (text := outputs_of(found.other, brief).not_in(outputs)) is not None:
            raise Contradiction(f"only --reduce {found.other.space.level} finds {text[:200]!r}")
    return outputs


def _plainer_first(
    semantics: Semantics[Any],
    level: Level,
    limits: Limits,
    progress: Progress | None,
    interlude: Interlude | None,
) -> Exploration[Any]:
    """`auto` prefers a level that assumes less: it tries that briefly before it turns to `full`."""
    space = semantics.space(level)
    brief = replace(limits, max_states=min(limits.max_states, tuning().trial_states))
    trial = explore(space, brief, at_most(tuning().trial_effort, space))
    if trial.complete:
        return trial
    full = explore(semantics.space("full"), limits, progress, interlude)
    for question in ("may", "should"):
        if {getattr(trial, question), getattr(full, question)} == {True, False}:
            raise Contradiction(f"the levels {level} and full differ on `{question}`")
    best, other = sorted([full, trial], key=_shortcomings)
    return replace(
        best,
        should=False if other.doomed else best.should,
        limit=full.limit,
        seconds=trial.seconds + full.seconds,
        effort=trial.effort + full.effort,
        other=other,
    )


def _shortcomings(found: Exploration[Any]) -> tuple[bool, ...]:
    """Of two searches that were cut short, one may have the success and the other the doom."""
    return not found.complete, not found.may, not found.doomed


class Fallback:
    """Goes down one level at each contradiction, and stays there."""

    def __init__(self, reduce: Reduce) -> None:
        self.reduce = reduce
        self.is_verbatim = False
        self.notes: list[str] = []
        """Of changed rules, which may well break what a level assumes."""
        self.bugs: list[str] = []
        """Of the standard rules, which do not."""

    def attempt(self, semantics: Semantics[Any], work: Callable[[Semantics[Any], Reduce], T]) -> T:
        """Raises LimitExceeded if even the plainest search is contradicted."""
        while True:
            try:
                with in_doubt(bool(self.bugs)):
                    return work(self.adapted(semantics), self.reduce)
            except Contradiction as contradiction:
                self._go_down(semantics, contradiction)

    def adapted(self, semantics: Semantics[Any]) -> Semantics[Any]:
        if self.is_verbatim and isinstance(semantics, Normalising):
            return semantics.verbatim()
        return semantics

    def _go_down(self, semantics: Semantics[Any], contradiction: Contradiction) -> None:
        *plainer, level = levels_within(semantics, self.reduce)
        named = "auto" if (self.reduce, level) == ("auto", "full") else level
        if semantics.standard:
            self.bugs.append(wrong_search(semantics.name, named, str(contradiction)))
        else:
            self.notes.append(broken_assumption(named, str(contradiction)))
        if plainer:
            self.reduce = plainer[-1]
        elif isinstance(semantics, Normalising) and not self.is_verbatim:
            self.reduce, self.is_verbatim = "none", True
            self.notes.append("searched again without (cpx)")
        else:
            raise LimitExceeded("what a search may assume") from None


def wrong_search(side: str, reduce: Reduce, reason: str) -> str:
    return f"on {side}, the search at --reduce {reduce} is wrong: {reason}"


def broken_assumption(reduce: Reduce, reason: str) -> str:
    return f"the rules break what --reduce {reduce} assumes: {reason}"
