"""One run of any semantics under a scheduler."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from random import Random
from typing import Any

from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits, poll
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import Run, SelfScheduling, Semantics, Space, Step
from chfcheck.search.tuning import tuning

_LOOP_SEARCH = Limits(max_states=300)


def scheduled_run(semantics: Semantics[Any], scheduler: str, seed: int, plain: bool) -> Run:
    if isinstance(semantics, SelfScheduling):
        return semantics.run(scheduler, seed, plain)
    return StepRun(semantics, _picked_steps(semantics, scheduler, Random(seed)))


def is_futile(rest: Space[Any], limits: Limits) -> bool:
    """Whether a short search proves that main cannot finish and nothing more is printed."""
    found = explore(rest, limits)
    return found.may is False and not found.graph.prints


class StepRun:
    """Goes through the steps until there are no more, or until they prove futile."""

    def __init__(self, semantics: Semantics[Any], steps: Iterator[Step[Any]]) -> None:
        self.outcome: str | None = None
        self._semantics, self._steps, self._state = semantics, steps, semantics.start()

    def state(self) -> Any:
        return self._state

    def __iter__(self) -> Iterator[Step[Any]]:
        next_look = tuning().run_loop_checkpoint
        for number, step in enumerate(self._steps):
            poll()
            self._state = step.state
            yield step
            if number == next_look:
                next_look *= 8
                if is_futile(PlainSpace(self._semantics, step.state), _LOOP_SEARCH):
                    self.outcome = "loops"
                    return
        self.outcome = "success" if self._semantics.is_successful(self._state) else "stuck"


def _picked_steps(semantics: Semantics[Any], scheduler: str, chance: Random) -> Iterator[Step[Any]]:
    state, last_moved = semantics.start(), dict[str, int]()
    for number in count():
        if not (steps := semantics.steps(state)):
            return
        if scheduler == "random":
            step = chance.choice(steps)
        else:
            step = min(steps, key=lambda step: last_moved.get(step.thread, -1))
        state, last_moved[step.thread] = step.state, number
        yield step
