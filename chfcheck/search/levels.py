"""Choosing how far a search is reduced."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, Protocol, get_args, runtime_checkable

from calculus.errors import LimitExceeded
from chfcheck.protocol import Level, Semantics
from chfcheck.search.explorer import Exploration, Progress, explore
from chfcheck.search.limits import Limits, within
from chfcheck.search.tuning import tuning

Reduce = Level | Literal["auto"]


@runtime_checkable
class Metered(Protocol):
    """A space whose edges may each stand for many steps."""

    @property
    def effort(self) -> int:
        """The work done so far, in units of about one step of the rules."""


def search(
    semantics: Semantics[Any], reduce: Reduce, limits: Limits, progress: Progress | None = None
) -> Exploration[Any]:
    """Explores at the level asked for or, if the semantics lacks it, at the nearest plainer one.

    `auto` prefers a level that assumes less: it tries that briefly before it turns to `full`.
    """
    order = get_args(Level)
    ceiling = len(order) if reduce == "auto" else order.index(reduce)
    levels = [level for level in semantics.levels if order.index(level) <= ceiling]
    with within(limits):
        if reduce != "auto" or levels[-1] != "full":
            return explore(semantics.space(levels[-1]), limits, progress)
        trial = _try(semantics, levels[-2], limits)
        if trial.complete:
            return trial
        full = explore(semantics.space("full"), limits, progress)
    best = max(full, trial, key=lambda found: (found.may is not None) + (found.should is not None))
    if best is trial:
        best = replace(trial, limit=full.limit)
    return replace(best, seconds=trial.seconds + full.seconds)


def _try(semantics: Semantics[Any], level: Level, limits: Limits) -> Exploration[Any]:
    space = semantics.space(level)
    meter = space if isinstance(space, Metered) else None

    def check_effort(states: int) -> None:
        if meter and meter.effort > tuning().trial_effort:
            raise LimitExceeded("effort")

    brief = replace(limits, max_states=min(limits.max_states, tuning().trial_states))
    return explore(space, brief, check_effort)
