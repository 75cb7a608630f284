"""Limits that hold even in code that never polls: a reader, a type checker, a user's rule."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.limits import MEMORY, TIME, Limits, poll, within

DEPTH = "recursion depth"

_SECONDS_BETWEEN_TICKS = 0.05
# Linux leaves at least this much room for the stack of a running process to grow into.
_STACK_BYTES = 128 << 20
# A state graph must never be left half updated, since verdicts are read off it afterwards. The
# others are where an exception would be lost, or would skip a clean-up.
_NEVER_INTERRUPTED = frozenset(
    [
        "chfcheck.search.explorer",
        "chfcheck.search.graph",
        "chfcheck.search.limits",
        __name__,
        "contextlib",
        "weakref",
    ]
)


def enlarge_stack() -> None:
    """Recursion that passes through C, as comparing deep types does, needs real stack."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    wanted = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(_STACK_BYTES, hard)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_STACK, (wanted, hard))


@contextmanager
def enforced(limits: Limits) -> Iterator[None]:
    """As `within`, but a timer polls as well. Exhausted memory or stack is a LimitExceeded too.

    Without a timer (on Windows, and off the main thread) only the code's own polls count.
    """
    try:
        with within(limits), _timer():
            yield
    except MemoryError:
        raise LimitExceeded(MEMORY) from None
    except RecursionError:
        raise LimitExceeded(DEPTH) from None


@contextmanager
def _timer() -> Iterator[None]:
    usable = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    # A running timer is that of an enclosing block, or belongs to whoever calls us.
    if not usable or any(signal.getitimer(signal.ITIMER_REAL)):
        yield
        return
    previous = signal.signal(signal.SIGALRM, _Ticker())
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_TICKS, _SECONDS_BETWEEN_TICKS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL if previous is None else previous)


class _Ticker:
    def __init__(self) -> None:
        self._overdue = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            poll()
        except LimitExceeded as exceeded:
            # Code that polls gets one more tick in which to stop at a place of its own choosing.
            waited, self._overdue = self._overdue or exceeded.limit != TIME, True
            if waited and _can_interrupt(frame):
                self._overdue = False
                raise


def _can_interrupt(frame: FrameType | None) -> bool:
    modules = []
    while frame is not None:
        modules.append(str(frame.f_globals.get("__name__")))
        frame = frame.f_back
    # The graph hands its components to networkx, and a half-done import would stay so.
    doing = next((name for name in modules if not name.startswith("networkx")), "")
    return doing not in _NEVER_INTERRUPTED and not any("importlib._" in name for name in modules)
