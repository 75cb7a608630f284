"""The runner of any semantics, and its space at the level `none`, from `steps` and `key` alone."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, TypeVar

from chfcheck.search.protocol import Level, Move, ReplayError, Semantics, Step

S = TypeVar("S")


class PlainSpace(Generic[S]):
    """States are numbered as they are met. The first met with each key stands for all."""

    level: Level = "none"

    def __init__(self, semantics: Semantics[S], origin: S | None = None) -> None:
        """The space starts at the `origin`, or else where the program does."""
        self._semantics, self._origin = semantics, origin
        self._numbers: dict[Hashable, int] = {}
        self._states: list[S] = []

    def state(self, number: int) -> S:
        return self._states[number]

    def start(self) -> int:
        return self._number(self._semantics.start() if self._origin is None else self._origin)

    def successors(self, state: int) -> list[tuple[str, int]]:
        steps = self._semantics.steps(self._states[state])
        return [(step.output, self._number(step.state)) for step in steps]

    def is_successful(self, state: int) -> bool:
        return self._semantics.is_successful(self._states[state])

    def size(self, state: int) -> int:
        return len(self._semantics.show(self._states[state]))

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[S]]:
        state = self._semantics.start()
        for edge in path:
            steps = self._semantics.steps(state)
            step = next((s for s in steps if (s.output, self._number(s.state)) == edge), None)
            if step is None:
                raise ReplayError("two states with one key have different steps")
            state = step.state
            yield step

    def _number(self, state: S) -> int:
        number = self._numbers.setdefault(self._semantics.key(state), len(self._states))
        if number == len(self._states):
            self._states.append(state)
        return number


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
        return [Move(thread, s.rule, s.output, s.copies_variable, s) for s in steps]

    def synchronises(self, move: Move) -> bool:
        return True

    def take(self, move: Move) -> list[str]:
        self._arrive(move.detail.state)
        return self.threads

    def state(self) -> S:
        return self._state
