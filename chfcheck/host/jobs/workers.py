"""Choosing where jobs run, and getting their results in order."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

from chfcheck.host.jobs.tickets import Backend, Listener, Ticket, call

A = TypeVar("A")
R = TypeVar("R")

_SECONDS_BEFORE_A_POOL_PAYS = 0.25
_JOBS_AHEAD_FOR_EACH_WORKER = 16
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Workers:
    """Use it in a `with` block: no worker outlives that. Nothing starts until it is needed.

    With `jobs=1` everything runs in this process. With None there is a worker for each core,
    but only once the work has proved long enough to pay for them.
    """

    def __init__(
        self, jobs: int | None = None, cluster: str | None = None, listener: Listener | None = None
    ) -> None:
        self._count, self._cluster, self._listener = jobs or usable_cores(), cluster, listener
        self._automatic = jobs is None and cluster is None and self._count > 1
        self._backend: Backend | None = None
        self._created = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._backend:
            self._backend.close()
            self._backend = None

    @property
    def parallel(self) -> bool:
        return self._cluster is not None or self._count > 1

    @property
    def hesitating(self) -> bool:
        """Whether a job that is known to be short had better be done at once, in this process."""
        young = time.monotonic() - self._created < _SECONDS_BEFORE_A_POOL_PAYS
        return self._automatic and self._backend is None and young

    def submit(self, function: Callable[[A], R], argument: A) -> Ticket[R]:
        if not self.parallel:
            return _Deferred(function, argument, self._listener)
        if self._backend is None:
            self._backend = self._start()
        return self._backend.submit(function, argument)

    def map(self, function: Callable[[A], R], arguments: Iterable[A]) -> Iterator[R]:
        """The results in order. The arguments are taken as needed, and may have no end."""
        workers = self._count if self._cluster is None else max(self._count, 16)
        ahead = workers * _JOBS_AHEAD_FOR_EACH_WORKER if self.parallel else 0
        pending: deque[Ticket[R]] = deque()
        for argument in arguments:
            if self.hesitating:
                yield call(function, argument, self._listener)
                continue
            pending.append(self.submit(function, argument))
            if len(pending) > ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def _start(self) -> Backend:
        if self._cluster is not None:
            from chfcheck.host.jobs.cluster import Cluster

            return Cluster(self._cluster)
        from chfcheck.host.jobs.pool import Pool

        return Pool(self._count, self._listener)


class _Deferred(Generic[R]):
    """A job that runs in this process when its result is asked for."""

    def __init__(
        self, function: Callable[[Any], R], argument: Any, listener: Listener | None
    ) -> None:
        self._run: Callable[[], R] = lambda: call(function, argument, listener)
        self._results: list[R] = []

    def done(self) -> bool:
        return bool(self._results)

    def result(self) -> R:
        if not self._results:
            self._results.append(self._run())
        return self._results[0]


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usable_memory() -> int | None:
    """In bytes: the machine's, or its container's if that is less."""
    sizes = []
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError), open(path, "rb") as file:
            sizes.append(int(file.read()))
    return min([size for size in sizes if size > 0], default=None)
