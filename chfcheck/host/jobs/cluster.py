"""Jobs on a Dask cluster. Its scheduler gives the job of a worker that dies to another."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from calculus.machinery.errors import InputError
from chfcheck.host.extras import require_extra
from chfcheck.host.jobs.tickets import Outcome, WorkerLost
from chfcheck.host.version import __version__

R = TypeVar("R")

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_A_FIRST_WORKER = 60


class Cluster:
    def __init__(self, address: str) -> None:
        dask = self._dask = require_extra("distributed", "cluster", "--cluster")
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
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
        except (OSError, TypeError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def _check_workers(self, address: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_SECONDS_FOR_A_FIRST_WORKER)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        # A lambda travels by value, so it runs even where chfcheck is missing.
        versions = self._client.run(lambda: __import__("chfcheck").__version__, on_error="return")
        for worker, version in versions.items():
            if version != __version__ and not isinstance(version, OSError):
                raise InputError(f"the Dask worker {worker} needs chfcheck {__version__} installed")

    def submit(self, function: Callable[[Any], R], argument: Any) -> _Job[R]:
        future = self._client.submit(_run, _OpaqueCall(function, argument), pure=False)
        return _Job(self._dask, future)

    def close(self) -> None:
        self._client.close()


class _OpaqueCall:
    """Dask looks into tuples, lists and dataclasses for tasks of its own, but not into this."""

    def __init__(self, function: Callable[[Any], Any], argument: Any) -> None:
        self.function, self.argument = function, argument


def _run(job: _OpaqueCall) -> Outcome[Any]:
    return Outcome.of(job.function, job.argument)


class _Job(Generic[R]):
    def __init__(self, dask: Any, future: Any) -> None:
        self._dask, self._future = dask, future

    def done(self) -> bool:
        return bool(self._future.status == "finished")

    def result(self) -> R:
        from concurrent.futures import CancelledError

        try:
            outcome: Outcome[R] = self._future.result()
        except self._dask.KilledWorker:
            raise WorkerLost("a job ended every Dask worker that took it") from None
        except (CancelledError, OSError):
            raise WorkerLost("the connection to the Dask scheduler was lost") from None
        return outcome.unwrap()
