"""Proving that a thread which runs on its own goes round for ever."""

from __future__ import annotations

from collections.abc import Collection, Hashable

from calculus.processes import Component
from calculus.store import Store
from chfcheck.chf.housekeeping import end_of_aliases
from chfcheck.search.tuning import tuning


class LoopDetector:
    """Compares the states that follow a checkpoint with the state at it (after Brent).

    Checkpoints grow apart and each is watched for a short while, so the cost stays a small part
    of the run's. A loop that is missed is found later, as a cycle of the state graph.
    """

    def __init__(self, store: Store, thread: str, fixed: Collection[str]) -> None:
        """The `fixed` names may be known outside, so are not renamed, and count as live."""
        self._store, self._thread, self._fixed = store, thread, fixed
        self._tuning = tuning()
        self._checkpoint = self._tuning.loop_checkpoint
        self._reference: Hashable = None
        self._rule = ""

    def repeats(self, steps: int, rule: str) -> bool:
        """To be called after each step, with the number taken so far."""
        if steps < self._checkpoint or not self._tuning.loop_detection:
            return False
        if steps == self._checkpoint:
            self._reference, self._rule = self._snapshot(), rule
        elif rule == self._rule and self._snapshot() == self._reference:
            return True
        watch = self._tuning.loop_watch + self._checkpoint // 32
        if self._reference is None or steps - self._checkpoint > watch:
            self._checkpoint *= 8
        return False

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
