"""What all ways of running a job have in common."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from calculus.machinery.errors import InputError

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)

Listener = Callable[[str], None]

_SECONDS_BETWEEN_REPORTS = 0.1


class WorkerLost(Exception):
    """Each worker that took the job died, or there is none left to take it."""


class Ticket(Protocol[R_co]):
    """A job that was submitted."""

    def done(self) -> bool: ...

    def result(self) -> R_co:
        """Waits for the job. Raises what it raised, or WorkerLost."""


class Backend(Protocol):
    def submit(self, function: Callable[[Any], R], argument: Any) -> Ticket[R]: ...

    def close(self) -> None:
        """Abandons the jobs that are not done."""


@dataclass
class _Progress:
    listener: Listener
    next_report: float = 0.0


_progress: ContextVar[_Progress | None] = ContextVar("progress", default=None)


def report_progress(text: str) -> None:
    """Called by a job, as often as it likes, to say how far it has come."""
    if (progress := _progress.get()) and (now := time.monotonic()) >= progress.next_report:
        progress.next_report = now + _SECONDS_BETWEEN_REPORTS
        progress.listener(text)


def call(function: Callable[[Any], R], argument: Any, listener: Listener | None) -> R:
    token = _progress.set(_Progress(listener) if listener else None)
    try:
        return function(argument)
    finally:
        _progress.reset(token)


@dataclass(frozen=True)
class Outcome(Generic[R]):
    """What a job returned or raised, pickled where it ran."""

    data: bytes
    failed: bool = False

    @classmethod
    def of(
        cls, function: Callable[[Any], R], argument: Any, listener: Listener | None = None
    ) -> Outcome[R]:
        try:
            return cls(pickle.dumps(call(function, argument, listener)))
        except Exception as error:
            return cls(_pickled(error), failed=True)

    def unwrap(self) -> R:
        if self.failed:
            raise pickle.loads(self.data)
        result: R = pickle.loads(self.data)
        return result


def traceback_of(error: BaseException) -> str:
    """Its innermost part: recursion may have gone thousands deep."""
    import traceback

    return "".join(traceback.format_exception(error, limit=-40))


def _pickled(error: Exception) -> bytes:
    trace = traceback_of(error)
    error.add_note(f"In a worker:\n{trace}")
    try:
        data = pickle.dumps(error)
        pickle.loads(data)
    except Exception:
        # An exception whose class takes other arguments than it keeps cannot be rebuilt.
        if isinstance(error, InputError):
            return pickle.dumps(
                InputError(error.message, error.place, error.path, error.source_line)
            )
        return pickle.dumps(RuntimeError(trace))
    return data
