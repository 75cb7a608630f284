"""A run whose steps are chosen one by one, and can be taken back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from chfcheck.explain.wording import Wording
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Event, Eventful, Semantics, Step

_LONGEST_ADVANCE = 500
_LONGEST_ADVANCE_IN_PLACE = 20_000


class ChosenRun:
    """Once it has an `outcome`, iterating goes through it again, as through any `Run`."""

    def __init__(self, semantics: Semantics[Any], wording: Wording) -> None:
        self.outcome: str | None = None
        self.steps: list[Step[Any]] = []
        self._semantics, self._wording = semantics, wording
        self._lengths_before: list[int] = []
        self._state = semantics.start()

    def state(self) -> Any:
        return self._state

    def options(self) -> Sequence[Step[Any]]:
        return [] if self.is_aborted() else self._semantics.steps(self._state)

    def is_aborted(self) -> bool:
        semantics = self._semantics
        return isinstance(semantics, Eventful) and semantics.history(self._state).is_aborted

    def event(self, step: Step[Any]) -> str:
        """What others could see of one of the options."""
        return self._wording.seen(self._semantics, self._state, step)

    def take(self, step: Step[Any]) -> None:
        self._lengths_before.append(len(self.steps))
        self._append(step)

    def advance(self, step: Step[Any]) -> str:
        """Takes the step, and those of its thread up to the next event. Says what that was."""
        event = self.event(step)
        self.take(step)
        if event:
            return event
        if isinstance(self._semantics, Eventful):
            # This copies no state, and knows a loop when it sees one.
            history = self._semantics.history(self._state)
            halt = history.advance(step.thread, _LONGEST_ADVANCE_IN_PLACE, chooses=False)
            self.steps += history.steps
            self._state = history.state()
            if isinstance(halt, Event):
                return self._wording.event(halt, history)
            return "loops for ever" if halt == "loops" else ""
        for _ in range(_LONGEST_ADVANCE):
            poll()
            following = [option for option in self.options() if option.thread == step.thread]
            if event or len(following) != 1:
                break
            event = self.event(following[0])
            self._append(following[0])
        return event

    def undo(self) -> bool:
        """Takes back the last `take` or `advance`, if there was one."""
        if not self._lengths_before:
            return False
        del self.steps[self._lengths_before.pop() :]
        self._state = self.steps[-1].state if self.steps else self._semantics.start()
        return True

    def ending(self) -> str | None:
        """Success or stuck, where no step is left."""
        if self._semantics.is_successful(self._state):
            return "success"
        return None if self.options() else "stuck"

    def __iter__(self) -> Iterator[Step[Any]]:
        for step in self.steps:
            self._state = step.state
            yield step

    def _append(self, step: Step[Any]) -> None:
        self.steps.append(step)
        self._state = step.state
