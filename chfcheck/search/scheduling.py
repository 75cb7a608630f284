"""One run of any semantics under a scheduler."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from chfcheck.languages.chf.execution import Execution, Outcome
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.endings import ending_from
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits, poll
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import SelfScheduling, Semantics, Step
from chfcheck.search.tuning import tuning

_LOOP_SEARCH = Limits(max_states=300)


class Move(NamedTuple):
    thread: str
    rule: str
    output: str


class ScheduledRun:
    """Iterating takes the steps, and may raise LimitExceeded. Afterwards there is an `outcome`."""

    def __init__(self, semantics: Semantics[Any], scheduler: str, seed: int, plain: bool) -> None:
        """With `plain`, each state is the exact reduct of the one before, garbage and all."""
        self.outcome: Outcome | None = None
        self._semantics, self._scheduler, self._seed = semantics, scheduler, seed
        self._state = semantics.start()
        self._execution = None
        if isinstance(semantics, ChfSemantics):
            self._execution = Execution(semantics, scheduler, seed, plain)

    def state(self) -> Any:
        return self._execution.state() if self._execution else self._state

    def why(self) -> list[str]:
        """Why main cannot finish, where it cannot."""
        return ending_from(self._semantics, self.state()).sentences()

    def __iter__(self) -> Iterator[Move]:
        if self._execution:
            for rule, effect, at in self._execution:
                yield Move(at.thread, rule, effect.output)
            self.outcome = self._execution.outcome
            return
        semantics, next_look = self._semantics, tuning().run_loop_checkpoint
        own = semantics if isinstance(semantics, SelfScheduling) else None
        steps = own.run(self._scheduler, self._seed) if own else self._chosen_steps()
        for number, step in enumerate(steps):
            poll()
            self._state = step.state
            yield Move(step.thread, step.rule, step.output)
            if number == next_look:
                next_look *= 8
                rest = explore(PlainSpace(semantics, step.state), _LOOP_SEARCH)
                if rest.may is False and not rest.graph.prints:
                    self.outcome = "loops"
                    return
        self.outcome = "success" if semantics.is_successful(self._state) else "stuck"

    def _chosen_steps(self) -> Iterator[Step[Any]]:
        chance = random.Random(self._seed)
        last_moved: dict[str, int] = {}
        for number in count():
            steps = self._semantics.steps(self._state)
            if not steps:
                return
            if self._scheduler == "random":
                step = chance.choice(steps)
            else:
                step = min(steps, key=lambda step: last_moved.get(step.thread, -1))
            last_moved[step.thread] = number
            yield step
