"""Proving that a thread which runs on its own has come back to a state (after Brent)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from typing import Any

from machine.ciom3.state import ALIAS, Cell, MVar, Thread, end_of_aliases

_FIRST_CHECKPOINT = 256
_LARGEST_STATE = 1500
_NO_MORE = object()


class Repetition:
    """Checkpoints grow apart and each is watched for a short while, so it costs little."""

    def __init__(self) -> None:
        self._steps, self._checkpoint, self._watched_until = 0, _FIRST_CHECKPOINT, 0
        self._reference: list[object] = []

    def unwatched(self, most: int) -> int:
        """How many of the next steps it can `skip`."""
        is_watching = self._steps < self._watched_until
        return 0 if is_watching else min(most, self._checkpoint - self._steps - 1)

    def skip(self, steps: int) -> None:
        self._steps += steps

    def closes(self, thread: Thread) -> bool:
        """To be called after each step."""
        self._steps += 1
        if self._steps == self._checkpoint:
            most = min(self._steps, _LARGEST_STATE)
            self._reference = list(islice(_listing([thread]), most))
            if len(self._reference) < most:
                self._watched_until = self._steps + 64 + self._steps // 256
            self._checkpoint *= 4
        elif self._steps <= self._watched_until and thread.rule is self._reference[0]:
            pairs = zip_longest(_listing([thread]), self._reference, fillvalue=_NO_MORE)
            return all(now == then for now, then in pairs)
        return False


def size(threads: Iterable[Thread], most: int) -> int:
    """Of what they reach, counted no further than `most`."""
    return len(list(islice(_listing(threads), most)))


def _listing(threads: Iterable[Thread]) -> Iterator[object]:
    """Equal only for states that differ at most in their addresses and aliases."""
    numbers: dict[object, int] = {}
    pending: list[Any] = [part for t in threads for part in (t.rule, t.level, t.x, t.stack)]
    for item in pending:
        if type(item) is Cell and item.value is None and item.code is ALIAS:
            item = end_of_aliases(item)
        if type(item) is tuple or type(item) is list:
            yield "tuple", len(item)
            pending += item
        elif type(item) is not Cell and type(item) is not MVar:
            # As floats, 0.0 equals -0.0. Whatever has not been loaded stands for itself.
            yield (float, item.hex()) if type(item) is float else item
        elif item in numbers:
            yield "again", numbers[item]
        else:
            numbers[item] = len(numbers)
            if isinstance(item, MVar):
                pending.append(item.content)
                yield ("mvar",)
            else:
                pending.append((item.code, item.env) if item.value is None else item.value)
                yield "cell", item.value is None
