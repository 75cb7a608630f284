"""Runs that people can read: finding one, and working out what to say of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from calculus.machinery.errors import InputError
from chfcheck.explain.traces.search import Goal
from chfcheck.explain.traces.tracer import Tracer, sides_named
from chfcheck.languages.loading import Loaded, Source
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Program
from chfcheck.search.watchdog import enforced
from reports.trace.data import Trace

GOALS = ("success", "doom", "deadlock", "disagreement")


def trace_program(
    program: Program | Loaded,
    to: str = "success",
    output: str | None = None,
    on: str | None = None,
    reduce: Reduce = "auto",
    limits: Limits | None = None,
    path: str = "",
    source: str = "",
) -> Trace:
    """A run to the goal, or one that succeeds and prints exactly `output`. Raises InputError.

    `path` and `source` are for a program that does not come with its file.
    """
    loaded = program if isinstance(program, Loaded) else Loaded(Source(path, source), program)
    if to not in GOALS:
        raise InputError(f"a trace goes to one of {', '.join(GOALS)}, and not to {to}")
    if output is not None and to != "success":
        raise InputError(f"only a successful run has an output, and a run to {to} has none")
    sides, tracer = sides_named(loaded, on), Tracer(loaded, reduce, limits or Limits())
    with loaded.source.blamed():
        if to == "disagreement":
            return tracer.to_disagreement()
        return tracer.to_goal(Goal(to == "doom", output, to == "deadlock"), sides)


@contextmanager
def rendering(loaded: Loaded, limits: Limits) -> Iterator[None]:
    """Some formats run the rules again. A short limit on the search does not bind them."""
    seconds = max(limits.timeout, Limits().timeout)
    with loaded.source.blamed(), enforced(replace(limits, timeout=seconds)):
        yield
