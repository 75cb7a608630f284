"""The options that several commands share: `add_…` declares them, and `…_of` reads them."""

from __future__ import annotations

import math
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from calculus.machinery.errors import InputError
from chfcheck.cli import console
from chfcheck.host.jobs import Workers
from chfcheck.host.jobs.workers import usable_cores, usable_memory
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.discovery import find_programs
from chfcheck.languages.loading import (
    LANGUAGES,
    Loaded,
    Source,
    checked_variant,
    languages_of,
    load_source,
)
from chfcheck.languages.source import STANDARD_INPUT, Invocation, read_input
from chfcheck.search.limits import Limits

_LEAST_DEFAULT_MEMORY = 256 << 20


def whole_number(text: str, least: int = 0) -> int:
    if not re.fullmatch(r"[0-9][0-9_]{0,24}", text) or int(text.replace("_", "")) < least:
        raise ArgumentTypeError(f"{text!r} is not a {'positive ' if least else ''}whole number")
    return int(text.replace("_", ""))


def positive_integer(text: str) -> int:
    return whole_number(text, least=1)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value > 0:
        raise ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return value


def size_in_bytes(text: str) -> int:
    """A number alone counts megabytes, since nobody means a limit of a few hundred bytes."""
    match = re.fullmatch(r"(?i)([0-9]{1,15}(?:\.[0-9]+)?) ?(?:([KMGT])(?:i?B)?)?", text)
    if not match or not float(match[1]):
        raise ArgumentTypeError(f"{text!r} is not a size such as 500M or 2G")
    if not match[2] and float(match[1]) >= 1 << 20:
        return int(float(match[1]))
    return int(float(match[1]) * (1 << 10 * " KMGT".index((match[2] or "M").upper())))


def address(text: str) -> str:
    """An unset shell variable must not make Dask pick an address of its own."""
    if not text.strip():
        raise ArgumentTypeError("the address is empty")
    return text


def add_example(parser: ArgumentParser, *commands: str) -> None:
    heading = "examples:" if len(commands) > 1 else "example:"
    parser.epilog = "\n  ".join([heading, *commands])


def add_limits(parser: ArgumentParser, defaults: Limits | None = None, states: bool = True) -> None:
    defaults = defaults or Limits()
    parser.set_defaults(max_states=defaults.max_states)
    if states:
        parser.add_argument(
            "--max-states",
            type=positive_integer,
            metavar="N",
            help=f"for each search (default: {defaults.max_states:,})",
        )
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=defaults.timeout,
        metavar="SECONDS",
        help=f"for each program, or inf (default: {defaults.timeout:g})",
    )
    parser.add_argument(
        "--max-memory",
        type=size_in_bytes,
        metavar="SIZE",
        help=f"for each process, such as 500M (default: at most {Limits.max_memory >> 30}G)",
    )


def limits_of(args: Namespace) -> Limits:
    return Limits(
        max_states=args.max_states,
        timeout=args.timeout,
        max_memory=args.max_memory or _safe_memory(args),
        spot_runs=getattr(args, "spot_runs", None),
    )


def _safe_memory(args: Namespace) -> int:
    """All processes together stay within three quarters of this machine's memory."""
    memory = usable_memory()
    if memory is None or getattr(args, "cluster", None):
        return Limits.max_memory
    processes = (args.jobs or usable_cores()) if "jobs" in args else 1
    return min(Limits.max_memory, max(memory * 3 // 4 // processes, _LEAST_DEFAULT_MEMORY))


def add_reduce(parser: ArgumentParser, default: str = "auto") -> None:
    parser.add_argument(
        "--reduce",
        choices=("auto", "none", "private", "full"),
        default=default,
        help=f"how many schedules the search may leave out (default: {default})",
    )
    parser.add_argument(
        "--spot-runs",
        type=whole_number,
        metavar="N",
        help="plain runs that try a reduced search's answer, or 0 (default: as many as are cheap)",
    )


def add_variant(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--variant", metavar="NAME|FILE.py", help="change the rules; `chfcheck rules` lists names"
    )


def variant_of(args: Namespace) -> VariantSource | None:
    if getattr(args, "variant", None) is None:
        return None
    return checked_variant(args.variant, limits_of(args) if "timeout" in args else Limits())


def add_workers(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        metavar="N",
        help="the number of processes (default: one for each core, where the work needs them)",
    )
    parser.add_argument(
        "--cluster", type=address, metavar="ADDRESS", help="use the Dask scheduler at ADDRESS"
    )


def workers_of(args: Namespace, progress: console.Progress | None = None) -> Workers:
    return Workers(
        args.jobs, args.cluster, progress.show if progress and progress.visible else None
    )


def add_language(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--language", choices=LANGUAGES, help="default: by the suffix; chf for standard input"
    )


def _add_invocation(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--input", metavar="FILE", help="a Haskell program's standard input, or - to pass this on"
    )
    parser.add_argument(
        "--arg",
        action="append",
        dest="program_args",
        metavar="TEXT",
        help="one argument for its getArgs; write --arg=-n for one that starts with a dash",
    )


def _invocation_of(args: Namespace, programs: Sequence[str]) -> Invocation:
    if args.input == STANDARD_INPUT and (
        STANDARD_INPUT in programs or getattr(args, "interactive", False)
    ):
        raise InputError("standard input is already in use; give --input a file")
    text = None if args.input is None else read_input(args.input)
    return Invocation.of(text, args.program_args)


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a program, or - for standard input")
    add_language(parser)
    _add_invocation(parser)


def load_file(args: Namespace, path: str | None = None) -> Loaded:
    """The command's FILE, under its variant and its limits. Warnings are shown."""
    path = args.file if path is None else path
    invocation = _invocation_of(args, [path])
    source = Source.read(path, getattr(args, "language", None)).invoked(invocation)
    loaded = load_source(source, variant_of(args), limits_of(args) if "timeout" in args else None)
    for warning in loaded.warnings:
        console.show_error(warning, "warning")
    return loaded


def add_paths(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="PATH", help="files and folders, or - for standard input"
    )
    add_language(parser)
    _add_invocation(parser)


def sources_of(
    args: Namespace, languages: Sequence[str] = LANGUAGES, variant: VariantSource | None = None
) -> list[Source | InputError]:
    """Each program, or why it cannot be read. Folders give only what the variant applies to."""
    wanted = [name for name in languages_of(variant) if name in languages]
    invocation = _invocation_of(args, args.paths)
    found = find_programs(args.paths, wanted or languages, args.language)
    return [one.invoked(invocation) if isinstance(one, Source) else one for one in found]
