"""Bounds on a search. Reaching one leaves a question undecided, and never decides it."""

from __future__ import annotations

import math
import mmap
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from calculus.machinery.errors import LimitExceeded

STATES, TIME, MEMORY = "states", "time", "memory"

ANSWERED, GROWTH = "answered", "growth"
"""Why a search is stopped once the verdict is known: no more is asked, or there may be no end."""

_SECONDS_BETWEEN_MEMORY_READINGS = 0.05
# An earlier search may have left the process large, with memory that is free to be used again.
_GROWTH_ALWAYS_ALLOWED = 16 << 20


@dataclass(frozen=True, kw_only=True)
class Limits:
    max_states: int = 1_000_000
    timeout: float = 60.0
    """In seconds."""
    max_memory: int = 2 << 30
    """In bytes, for the whole process."""
    spot_runs: int | None = None
    """How many plain runs try a reduced search's answer. By default a budget of steps decides."""


def resident_bytes() -> int:
    """The size of this process, or its peak where only that is known, or 0."""
    try:
        with open("/proc/self/statm", "rb") as statm:
            return int(statm.read().split()[1]) * mmap.PAGESIZE
    except OSError:
        if sys.platform == "win32":
            return 0
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


class _Watch:
    def __init__(self, limits: Limits, outer: _Watch | None) -> None:
        now = time.monotonic()
        self.deadline: float = min(now + limits.timeout, outer.deadline if outer else math.inf)
        ceiling = max(limits.max_memory, resident_bytes() + _GROWTH_ALWAYS_ALLOWED)
        self.ceiling: int = min(ceiling, outer.ceiling) if outer else ceiling
        self.next_reading = now + _SECONDS_BETWEEN_MEMORY_READINGS


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    """Makes `poll` enforce the limits on time and memory, and those of any enclosing block."""
    token = _watch.set(_Watch(limits, _watch.get()))
    try:
        yield
    finally:
        _watch.reset(token)


def poll() -> None:
    """Raises LimitExceeded when time or memory has run out. Every long loop calls this."""
    if watch := _watch.get():
        now = time.monotonic()
        if now >= watch.deadline:
            raise LimitExceeded(TIME)
        if now >= watch.next_reading:
            watch.next_reading = now + _SECONDS_BETWEEN_MEMORY_READINGS
            if resident_bytes() > watch.ceiling:
                raise LimitExceeded(MEMORY)
