"""The space of any semantics at the level `none`, made from its `steps` and its `key` alone."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Generic, TypeVar

from chfcheck.search.protocol import Level, ReplayError, Semantics, Step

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
