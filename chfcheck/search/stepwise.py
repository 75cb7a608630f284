"""The runner of any semantics, made from its `steps` alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from chfcheck.search.protocol import Move, Semantics, Step

S = TypeVar("S")


class StepwiseRunner(Generic[S]):
    """The `detail` of each move is its `Step`."""

    def __init__(
        self, semantics: Semantics[S], state: S, size: Callable[[S], int] = lambda state: 1
    ) -> None:
        """Finding the steps of a state takes an effort of its `size`."""
        self._semantics, self._size = semantics, size
        self.effort = 0
        self._arrive(state)

    def _arrive(self, state: S) -> None:
        self._state, self.is_successful = state, self._semantics.is_successful(state)
        self._steps: dict[str, list[Step[S]]] = {}
        for step in self._semantics.steps(state):
            self._steps.setdefault(step.thread, []).append(step)
        self.threads = list(self._steps)
        self.effort += self._size(state)

    def options(self, thread: str) -> list[Move]:
        steps = self._steps.get(thread, [])
        return [Move(thread, s.rule, s.output, s.copies_variable, True, s) for s in steps]

    def take(self, move: Move) -> list[str]:
        self._arrive(move.detail.state)
        return self.threads

    def state(self) -> S:
        return self._state
