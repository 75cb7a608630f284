"""The decisions by which a context is built, made in order of size or at random.

Every decision has a usual answer. The size of a context is 1, plus 1 for each other answer.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")

# One context leaves out some features and overdoes others ("swarm testing"). That reaches long
# lists, say, or many threads and no ⊥, which independent choices seldom do.
_FEATURE_WEIGHTS = (0.0, 0.3, 1.0, 1.0, 3.0)
_SCALES = (0.3, 0.6, 1.0, 1.5)
# With `defaults` these come first among contexts of one size, since each is a place to get stuck.
_BLOCKING = ("bottom", "empty")


class Choices:
    def __init__(self, defaults: Collection[str] = ()) -> None:
        """A word among the `defaults` is the usual answer wherever it is possible."""
        self.size = 1
        self._defaults = defaults

    def pick(self, usual: str, **others: float) -> str:
        """One of the words. Each weight is relative to the usual answer's; 0 rules its word out."""
        possible = {word: weight for word, weight in others.items() if weight}
        words = sorted([usual, *possible], key=lambda word: word not in self._defaults)
        return self._take(words, possible)

    def among(self, options: Sequence[T]) -> T:
        """One of equally likely options, of which the first is the usual one."""
        return self._take(options, None)

    def _take(self, options: Sequence[T], weights: Mapping[str, float] | None) -> T:
        index = self._decide(len(options), weights) if len(options) > 1 else 0
        self.size += index > 0
        return options[index]

    def _decide(self, count: int, weights: Mapping[str, float] | None) -> int:
        raise NotImplementedError


class _Planned(Choices):
    """Gives the answers of a plan, and the usual ones from there on."""

    def __init__(self, plan: Mapping[int, int], defaults: Collection[str]) -> None:
        super().__init__(defaults)
        self._plan = plan
        self._alternatives: list[Sequence[str]] = []

    def _decide(self, count: int, weights: Mapping[str, float] | None) -> int:
        self._alternatives.append(list(weights or [""] * (count - 1)))
        return self._plan.get(len(self._alternatives) - 1, 0)

    def extensions(self) -> Iterator[dict[int, int]]:
        """The plans with one more unusual answer, after the last one of this plan."""
        steps = [
            (bool(self._defaults) and word not in _BLOCKING, position, index)
            for position in range(max(self._plan, default=-1) + 1, len(self._alternatives))
            for index, word in enumerate(self._alternatives[position], start=1)
        ]
        for _, position, index in sorted(steps):
            yield {**self._plan, position: index}


def smallest_first(max_size: int, defaults: Collection[str] = ()) -> Iterator[Choices]:
    """Every way to decide, once. Each must have been used before the next is asked for."""
    pending: deque[Iterator[dict[int, int]]] = deque([iter([{}])])
    while pending:
        for plan in pending.popleft():
            choices = _Planned(plan, defaults)
            yield choices
            if choices.size < max_size:
                pending.append(choices.extensions())


class RandomChoices(Choices):
    def __init__(self, random: Random, max_size: int) -> None:
        super().__init__()
        self._random, self._max_size = random, max_size
        self._scale = random.choice(_SCALES)
        self._feature_weights: dict[str, float] = {}

    def _decide(self, count: int, weights: Mapping[str, float] | None) -> int:
        if self.size >= self._max_size:
            return 0
        if weights is None:
            return self._random.randrange(count)
        for word in weights:
            if word not in self._feature_weights:
                self._feature_weights[word] = self._scale * self._random.choice(_FEATURE_WEIGHTS)
        odds = [1.0, *[weight * self._feature_weights[word] for word, weight in weights.items()]]
        return self._random.choices(range(count), odds)[0]
