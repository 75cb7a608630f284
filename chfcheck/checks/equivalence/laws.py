"""`.law` files: two fragments with a line `~` between them, and whether the law holds."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from calculus.machinery.errors import InputError, Place
from calculus.primitives import Primitives
from calculus.terms import PRIMITIVES
from chfcheck.checks.equivalence.pairs import Pair, Use, read_pair
from chfcheck.checks.equivalence.reporting import compare
from chfcheck.checks.equivalence.search import Settings
from chfcheck.languages.loading import Source
from chfcheck.languages.source import suffix_of
from chfcheck.search.watchdog import enforced
from reports.equivalence import LawResult

_STATEMENT = re.compile(r"(?i)\s*--+\s*law\s*:\s*(.*)")


@dataclass(frozen=True)
class Law:
    pair: Pair
    holds: bool | None
    """What the file's `-- law:` line says, if it has one."""


def holds_laws(path: str) -> bool:
    return suffix_of(path) == "law" or os.path.isdir(path)


def find_laws(paths: Sequence[str]) -> Iterator[Source | InputError]:
    for path in dict.fromkeys(paths):
        files = sorted(Path(path).rglob("[!.]*.law")) if os.path.isdir(path) else [Path(path)]
        if not files:
            yield InputError("this folder has no .law files", path=path)
        for file in files:
            try:
                yield Source.read(file, "chf")
            except InputError as error:
                yield error


def try_law(job: tuple[Source | InputError, Settings]) -> LawResult | InputError:
    source, settings = job
    if isinstance(source, InputError):
        return source
    try:
        with enforced(settings.limits):
            law = read_law(source, settings.rules.vocabulary, settings.exceptions)
    except InputError as error:
        return error
    return LawResult(source.path, law.holds, compare(law.pair, settings))


def read_law(source: Source, primitives: Primitives = PRIMITIVES, exceptions: Use = "auto") -> Law:
    lines = source.text.split("\n")
    dividers = [index for index, line in enumerate(lines) if line.strip() in ("~", "∼")]
    if len(dividers) != 1:
        message = "a law has two sides, with one line between them that holds only `~`"
        place = Place(dividers[1] + 1, 1) if dividers else None
        raise InputError(message, place, source.path, lines[dividers[1]] if dividers else "")
    (divider,) = dividers
    left = Source(source.path, "\n".join(lines[:divider]))
    # Blank lines keep the places of the second side as they are in the file.
    right = Source(source.path, "\n" * (divider + 1) + "\n".join(lines[divider + 1 :]))
    with source.blamed():
        return Law(read_pair(left, right, primitives, exceptions), _stated(lines))


def _stated(lines: list[str]) -> bool | None:
    for number, line in enumerate(lines, start=1):
        if match := _STATEMENT.match(line):
            word = match[1].strip().lower()
            if word not in ("holds", "fails"):
                place = Place(number, match.start(1) + 1)
                raise InputError("expected `holds` or `fails` after `law:`", place)
            return word == "holds"
    return None
