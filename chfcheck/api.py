"""The functions behind `chfcheck.load` and `chfcheck.check`."""

from __future__ import annotations

from os import PathLike
from typing import Literal, get_args

from chfcheck.conformance.checking import check_source
from chfcheck.conformance.settings import Settings
from chfcheck.loading import Loaded, Source, load_source
from chfcheck.protocol import Level
from chfcheck.search.levels import Reduce
from chfcheck.search.limits import Limits
from chfcheck.variant import Variant
from chfcheck.variants import variant_source
from reports.conformance.data import ProgramReport

Path = str | PathLike[str]

_DEFAULT = Limits()


def load(path: Path, *, variant: Variant | Path | None = None, text: str | None = None) -> Loaded:
    """Reads and type-checks a program. Raises InputError, or LimitExceeded.

    `variant` is a Variant, a built-in one's name or a file. If `text` is given, no file is read:
    the path only names the program, and its suffix the language.
    """
    rules = variant if isinstance(variant, Variant | None) else variant_source(variant)
    return load_source(Source.read(path, text=text), rules)


def check(
    program: Loaded | Path,
    *,
    reduce: Reduce = "auto",
    max_states: int = _DEFAULT.max_states,
    timeout: float = _DEFAULT.timeout,
    max_memory: int = _DEFAULT.max_memory,
    expect: Literal["may", "should"] | None = None,
    results: bool = False,
) -> ProgramReport:
    """What `chfcheck check` reports on a program that was loaded, or on a file.

    Only a file that cannot be read raises InputError. Any other error is in the report.
    """
    if reduce not in ("auto", *get_args(Level)) or expect not in (None, "may", "should"):
        raise ValueError("reduce is auto, none, private or full, and expect is may or should")
    source = program.source if isinstance(program, Loaded) else Source.read(program)
    settings = Settings(
        variant=program.variant if isinstance(program, Loaded) else None,
        reduce=reduce,
        limits=Limits(max_states=max_states, timeout=timeout, max_memory=max_memory),
        expect=expect,
        results=results,
    )
    return check_source(source, settings)
