"""Jobs on a Dask cluster. Its scheduler gives the job of a worker that dies to another.

Functions travel by name and never as code, which another version of Python could not run.
"""

from __future__ import annotations

import logging
import pickle
import pkgutil
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from calculus.machinery.errors import InputError
from chfcheck.host.extras import require_extra
from chfcheck.host.jobs.tickets import Outcome, WorkerLost
from chfcheck.host.version import __version__

R = TypeVar("R")

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_ANSWER = 30
_SECONDS_FOR_A_FIRST_WORKER = 60
_SECONDS_FOR_A_NEW_WORKER = 20
_SECONDS_BETWEEN_POLLS = 0.01
_SECONDS_BETWEEN_ROLL_CALLS = 0.5

_VERSION = "chfcheck:__version__"
_NO_SCHEDULER = "the connection to the Dask scheduler was lost"
_HARMLESS_MISMATCH = r"(?s)Mismatched versions(?!.*\| (dask|distributed) )"
"""Dask's own version is the only one of those in its table that matters here."""


@dataclass(eq=False)
class _Job(Generic[R]):
    cluster: Cluster
    outcome: Outcome[R] | Exception | None = None

    def done(self) -> bool:
        return self.outcome is not None

    def result(self) -> R:
        while self.outcome is None:
            self.cluster.advance()
        if isinstance(self.outcome, Exception):
            raise self.outcome.with_traceback(None)
        return self.outcome.unwrap()


class Cluster:
    """Once its scheduler or all of its workers are gone, every job that is not done is lost."""

    def __init__(self, address: str) -> None:
        dask = self._dask = require_extra("distributed", "cluster", "--cluster")
        for logger in ("distributed", "distributed.client"):
            logging.getLogger(logger).setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", _HARMLESS_MISMATCH)
        self._futures: dict[_Job[Any], Any] = {}
        self._loss: WorkerLost | None = None
        self._last_roll_call = time.monotonic()
        self._deserted_since: float | None = None
        # A client that fails to connect must be closed all the same, or it holds up Python's exit.
        self._client = dask.Client.__new__(dask.Client)
        try:
            self._connect(address)
            self._check_workers(address)
        except BaseException:
            self.close()
            raise

    def _connect(self, address: str) -> None:
        try:
            self._client.__init__(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except Exception as error:
            raise InputError(f"no Dask scheduler answers at {address}: {_told(error)}") from None

    def _check_workers(self, address: str) -> None:
        deadline = time.monotonic() + _SECONDS_FOR_A_FIRST_WORKER
        while not (present := self._has_workers()):
            if present is None:
                raise InputError(f"no Dask scheduler answers at {address} any more")
            if time.monotonic() > deadline:
                raise InputError(f"the Dask scheduler at {address} has no workers")
            time.sleep(_SECONDS_BETWEEN_ROLL_CALLS)
        try:
            # The function is the standard library's, so it is there even where chfcheck is not.
            versions = self._client.run(
                pkgutil.resolve_name,
                _VERSION,
                on_error="return",
                callback_timeout=_SECONDS_TO_ANSWER,
            )
        except Exception as error:
            message = f"the Dask workers at {address} cannot be checked: {_told(error)}"
            raise InputError(message) from None
        for worker, version in versions.items():
            if version != __version__:
                raise _refusal(f"the Dask worker {worker}", version)

    def submit(self, function: Callable[[Any], R], argument: Any) -> _Job[R]:
        job: _Job[R] = _Job(self, self._loss)
        if not self._loss:
            # Unlike Dask's own, this pickler refuses what it cannot name.
            call = pickle.dumps((function, argument))
            try:
                self._futures[job] = self._client.submit(_run, __version__, call, pure=False)
            except Exception:
                if self._has_workers() is not None:
                    raise
                job.outcome = self._give_up(_NO_SCHEDULER)
        return job

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()

    def advance(self) -> None:
        """Fetches whatever is finished, since a result that is left on its worker dies with it."""
        waiting = len(self._futures)
        for job, future in list(self._futures.items()):
            if future.status not in ("pending", "lost") and (outcome := self._fetch(future)):
                job.outcome = outcome
                del self._futures[job]
        if len(self._futures) == waiting:
            time.sleep(_SECONDS_BETWEEN_POLLS)
            if time.monotonic() - self._last_roll_call >= _SECONDS_BETWEEN_ROLL_CALLS:
                self._call_the_roll()

    def _fetch(self, future: Any) -> Outcome[Any] | Exception | None:
        """None if it has just been lost with its worker, and must be worked out again."""
        try:
            answer: Outcome[Any] | str = future.result(timeout=_SECONDS_TO_ANSWER)
        except self._dask.KilledWorker:
            return WorkerLost("a job ended every Dask worker that took it")
        except Exception as error:
            if future.status == "error":
                # What the job itself raises is in its outcome, so this one could not even start.
                needs = f"its scheduler and every worker need chfcheck {__version__} installed"
                return InputError(f"the Dask cluster cannot run a job ({_told(error)}): {needs}")
            return None if isinstance(error, TimeoutError) else WorkerLost(_NO_SCHEDULER)
        if isinstance(answer, str):
            return _refusal("a Dask worker that joined later", answer)
        return answer

    def _call_the_roll(self) -> None:
        """Dask would wait for ever for a new worker."""
        present = self._has_workers()
        now = self._last_roll_call = time.monotonic()
        self._deserted_since = None if present else self._deserted_since or now
        if present is None:
            self._give_up(_NO_SCHEDULER)
        elif self._deserted_since and now - self._deserted_since >= _SECONDS_FOR_A_NEW_WORKER:
            self._give_up("every Dask worker was lost, and no new one came")

    def _has_workers(self) -> bool | None:
        """None if the scheduler does not answer."""
        # Dask raises errors of many classes here, Exception itself among them.
        with suppress(Exception):
            if self._client.status == "running":
                return bool(self._client.nthreads(callback_timeout=_SECONDS_TO_ANSWER))
        return None

    def _give_up(self, reason: str) -> WorkerLost:
        self._loss = WorkerLost(reason)
        while self._futures:
            self._futures.popitem()[0].outcome = self._loss
        return self._loss


def _run(version: str, call: bytes) -> Outcome[Any] | str:
    """A worker that joined after the check may have another version, and then answers with it."""
    installed: str = pkgutil.resolve_name(_VERSION)
    return Outcome.of(*pickle.loads(call)) if installed == version else installed


def _refusal(who: str, answer: object) -> InputError:
    needs = f"{who} needs chfcheck {__version__} installed"
    if isinstance(answer, BaseException):
        return InputError(f"{needs}, and cannot be checked: {_told(answer)}")
    return InputError(f"{needs}, and has {answer}")


def _told(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
