"""Proving that a thread which runs on its own goes round for ever."""

from __future__ import annotations

from collections.abc import Collection, Hashable

from calculus.machinery.store import Store
from calculus.processes import Component
from chfcheck.languages.chf.reductions.compaction import end_of_aliases, longest_copying
from chfcheck.search.tuning import tuning


class LoopDetector:
    """Compares the states that follow a checkpoint with the state at it (after Brent).

    States are compared up to (cpx), under which a step along x = y changes nothing. So a period
    needs a step of another kind, or else more copies than a chain without a cycle could give.

    Checkpoints grow apart and each is watched for a short while, so the cost stays a small part
    of the run's. A loop that is missed is found later, as a cycle of the state graph.
    """

    def __init__(
        self, store: Store, thread: str, fixed: Collection[str], goes_on: bool = False
    ) -> None:
        """The `fixed` names may be known outside, so are not renamed, and count as live.

        A run that `goes_on` from one that used up its fuel has had its first checkpoint.
        """
        self._store, self._thread, self._fixed = store, thread, fixed
        self._tuning = tuning()
        self._checkpoint = self._tuning.loop_checkpoint * (8 if goes_on else 1)
        self._reference: Hashable = None
        self._rule = ""
        self._steps = self._last_counted = 0

    def unwatched(self) -> int:
        """For how many steps, of which some count, it need not be called."""
        is_copying = self._last_counted < self._steps
        return 0 if is_copying else self._checkpoint - self._steps - 1

    def skip(self, steps: int) -> None:
        if steps:
            self._steps = self._last_counted = self._steps + steps

    def repeats(self, rule: str, counts: bool) -> bool:
        """To be called after each step. One that only copies a variable does not count."""
        steps = self._steps = self._steps + 1
        if not self._tuning.loop_detection:
            return False
        if counts:
            self._last_counted = steps
        elif steps - self._last_counted > longest_copying(self._store):
            return True
        if steps < self._checkpoint:
            return False
        if steps == self._checkpoint:
            self._reference, self._rule = self._snapshot(), rule
        elif rule == self._rule and self._has_come_round():
            return True
        watch = self._tuning.loop_watch + self._checkpoint // 32
        if self._reference is None or steps - self._checkpoint > watch:
            self._checkpoint = max(8 * self._checkpoint, steps + 1)
        return False

    def _has_come_round(self) -> bool:
        return self._last_counted > self._checkpoint and self._snapshot() == self._reference

    def _snapshot(self) -> Hashable:
        """The live state up to renaming and (cpx), or None if it is large."""
        components, fixed = self._store.components, self._fixed
        largest = self._tuning.loop_largest_state
        if len(fixed) > 10 * largest:
            return None
        order = [self._thread, *[x for x in fixed if x in components and x != self._thread]]
        numbers: dict[str, int] = {}
        listing: list[Hashable] = []
        for name in order:
            component: Component | None = components.get(name)
            if len(order) + (component.depth() if component else 0) > largest:
                return None
            listing.append((name if name in fixed else None, component and component.shape()))
            for used in component.free() if component else ():
                used = end_of_aliases(components, used)
                if used not in fixed and numbers.setdefault(used, len(order)) == len(order):
                    order.append(used)
                listing.append(numbers.get(used, used))
        return tuple(listing)
