"""Which rules of a side a program fires.

The search for the verdict cannot tell: at `full` it also runs threads ahead, on steps that no run
takes. So this is a search of its own at `private`, with seeded runs where that is cut short.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.store import Effect
from calculus.reduction import Calculus
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.explorer import at_most, explore
from chfcheck.search.limits import Limits, within
from chfcheck.search.protocol import Fired
from chfcheck.search.sampling import Sampler
from machine.transitions import Machine

_Rule = Callable[[Any], Effect | None]

_EFFORT_OF_THE_SEARCH = 40_000
_EFFORT_OF_THE_RUNS = 60_000
_MOST_RUNS = 24


def rules_fired(semantics: ChfSemantics, limits: Limits) -> Fired | None:
    """None on CIOM3, whose searches take several of its steps as one."""
    if not isinstance(semantics.rules, Calculus | Machine):
        return None
    fired: set[str] = set()

    def noting(name: str, rule: _Rule) -> _Rule:
        def noted(at: Any) -> Effect | None:
            if effect := rule(at):
                fired.add(name)
            return effect

        return noted

    rules: Any = semantics.rules
    noted = replace(semantics, rules=replace(rules, rules=rules.rules.mapped(noting)))
    is_whole = False
    with suppress(LimitExceeded), within(limits):
        space = noted.space("private")
        is_whole = explore(space, limits, at_most(_EFFORT_OF_THE_SEARCH, space)).complete
        sampler, left = Sampler(noted, noted.start()), _EFFORT_OF_THE_RUNS
        for _ in range(_MOST_RUNS):
            if not is_whole and not sampler.is_spent and left > 0:
                left -= sampler.run(left // 2 + 1).effort
    table = semantics.variant.machine if semantics.is_machine else semantics.variant.calculus
    return Fired({name: name in fired for name in table}, is_whole)
