"""The functions behind `chfcheck.load`, `chfcheck.check` and `chfcheck.trace`."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Literal, get_args

from chfcheck.checks.conformance.checking import check_source
from chfcheck.checks.conformance.settings import Settings, sides_in
from chfcheck.languages.chf.variants import variant_source
from chfcheck.languages.chf.variants.variant import Variant
from chfcheck.languages.loading import Loaded, Source, load_source
from chfcheck.languages.source import Invocation
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Level
from reports.conformance.data import ProgramReport

if TYPE_CHECKING:
    from reports.trace.data import Trace

Path = str | PathLike[str]

_DEFAULT = Limits()
_LEVELS = ("auto", *get_args(Level))


def load(
    path: Path,
    *,
    variant: Variant | Path | None = None,
    text: str | None = None,
    input: str | None = None,
    args: Sequence[str] | None = None,
) -> Loaded:
    """Reads and type-checks a program. Raises InputError, or LimitExceeded.

    `variant` is a Variant, a built-in one's name or a file. If `text` is given, no file is read:
    the path only names the program, and its suffix the language. `input` is the text of a
    Haskell program's standard input, and `args` is what its `getArgs` gives.
    """
    rules = variant if isinstance(variant, Variant | None) else variant_source(variant)
    return load_source(Source.read(path, text=text).invoked(Invocation.of(input, args)), rules)


def check(
    program: Loaded | Path,
    *,
    reduce: Reduce = "auto",
    max_states: int = _DEFAULT.max_states,
    timeout: float = _DEFAULT.timeout,
    max_memory: int = _DEFAULT.max_memory,
    expect: Literal["may", "should"] | None = None,
    results: bool = False,
    spot_runs: int | None = None,
    on: str | Sequence[str] | None = None,
    outputs: bool = True,
    coverage: bool = False,
) -> ProgramReport:
    """What `chfcheck check` reports on a program that was loaded, or on a file.

    Only a file that cannot be read raises InputError. Any other error is in the report.
    """
    _require("reduce", reduce, _LEVELS)
    _require("expect", expect, (None, "may", "should"))
    source = program.source if isinstance(program, Loaded) else Source.read(program)
    settings = Settings(
        variant=program.variant if isinstance(program, Loaded) else None,
        reduce=reduce,
        limits=_limits(max_states, timeout, max_memory, spot_runs),
        expect=expect,
        outputs=outputs,
        results=results,
        coverage=coverage,
        on=() if on is None else sides_in(on),
    )
    return check_source(source, settings)


def trace(
    program: Loaded | Path,
    *,
    to: Literal["success", "doom", "deadlock", "disagreement"] = "success",
    output: str | None = None,
    on: str | None = None,
    reduce: Reduce = "auto",
    max_states: int = _DEFAULT.max_states,
    timeout: float = _DEFAULT.timeout,
    max_memory: int = _DEFAULT.max_memory,
    spot_runs: int | None = None,
) -> Trace:
    """What `chfcheck trace` shows: a shortest run, if its `status` is "found"."""
    from chfcheck.explain.traces import trace_program

    _require("to", to, ("success", "doom", "deadlock", "disagreement"))
    _require("reduce", reduce, _LEVELS)
    loaded = program if isinstance(program, Loaded) else load(program)
    limits = _limits(max_states, timeout, max_memory, spot_runs)
    return trace_program(loaded, to, output, on, reduce, limits)


def _limits(max_states: int, timeout: float, max_memory: int, spot_runs: int | None) -> Limits:
    if spot_runs is not None and spot_runs < 0:
        raise ValueError(f"spot_runs is {spot_runs}, but must not be negative")
    return Limits(
        max_states=max_states, timeout=timeout, max_memory=max_memory, spot_runs=spot_runs
    )


def _require(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}, but must be one of {choices}")
