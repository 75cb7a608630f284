"""A pool of processes.

`ProcessPoolExecutor` will not do: one dead worker fails all of its jobs, and it cannot stop a
job that is running.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from chfcheck.host.jobs.tickets import Listener, Outcome, WorkerLost

R = TypeVar("R")

_ATTEMPTS = 3


@dataclass(eq=False)
class _Job(Generic[R]):
    pool: Pool
    function: Callable[[Any], R]
    argument: Any
    attempts: int = 0
    outcome: Outcome[R] | None = None
    lost: bool = False

    def done(self) -> bool:
        return self.lost or self.outcome is not None

    def result(self) -> R:
        while not self.done():
            self.pool.advance()
        if self.outcome is None:
            raise WorkerLost(f"a job ended {_ATTEMPTS} workers in a row")
        return self.outcome.unwrap()


class _Worker:
    def __init__(self, reports: bool) -> None:
        self.job: _Job[Any] | None = None
        self.connection, far_end = multiprocessing.Pipe()
        settings = (far_end, reports, gc.get_threshold())
        self._process = multiprocessing.Process(target=_serve, args=settings, daemon=True)
        self._process.start()
        far_end.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()


class Pool:
    """The job of a worker that dies goes to a new one."""

    def __init__(self, size: int, listener: Listener | None) -> None:
        self._size, self._listener = size, listener
        self._workers: list[_Worker] = []
        self._waiting: deque[_Job[Any]] = deque()

    def submit(self, function: Callable[[Any], R], argument: Any) -> _Job[R]:
        job = _Job(self, function, argument)
        self._waiting.append(job)
        self._dispatch()
        return job

    def close(self) -> None:
        with _interrupts_blocked():
            while self._workers:
                self._workers.pop().stop()

    def advance(self) -> None:
        """Waits until some worker has something to say."""
        busy = {worker.connection: worker for worker in self._workers if worker.job}
        for connection in wait(list(busy)):
            assert not isinstance(connection, int)
            self._receive(next(w for c, w in busy.items() if c is connection))
        self._dispatch()

    def _receive(self, worker: _Worker) -> None:
        job = worker.job
        assert job is not None
        try:
            message = worker.connection.recv()
        except (EOFError, OSError):
            self._workers.remove(worker)
            worker.stop()
            job.attempts += 1
            job.lost = job.attempts == _ATTEMPTS
            if not job.lost:
                self._waiting.appendleft(job)
            return
        if isinstance(message, Outcome):
            job.outcome, worker.job = message, None
        elif self._listener:
            self._listener(message)

    def _dispatch(self) -> None:
        while self._waiting and (worker := self._idle_worker()):
            job = worker.job = self._waiting.popleft()
            # A worker that died while idle is noticed when its answer is awaited.
            with suppress(OSError):
                worker.connection.send((job.function, job.argument))

    def _idle_worker(self) -> _Worker | None:
        idle = next((worker for worker in self._workers if worker.job is None), None)
        if idle is None and len(self._workers) < self._size:
            with _interrupts_blocked():
                idle = _Worker(reports=self._listener is not None)
                self._workers.append(idle)
        return idle


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Holds Ctrl-C back, here and in any process that starts meanwhile."""
    if sys.platform == "win32":
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(connection: Connection, reports: bool, gc_threshold: tuple[int, int, int]) -> None:
    # Ctrl-C reaches the whole process group, and it is the parent that acts on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(*gc_threshold)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, argument = connection.recv()
            connection.send(Outcome.of(function, argument, connection.send if reports else None))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
