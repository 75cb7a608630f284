"""`--format` and `-o`: where a command's result goes, and in which form."""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from calculus.machinery.errors import InputError
from chfcheck.cli import console
from chfcheck.host.files import check_writable, write_file
from chfcheck.languages.loading import LANGUAGES
from chfcheck.languages.source import suffix_of

_FORMAT_OF_SUFFIX = {
    "json": "json",
    "xml": "junit",
    "md": "markdown",
    "markdown": "markdown",
    "html": "html",
    "htm": "html",
    "tex": "latex",
    "dot": "dot",
    "gv": "dot",
    "svg": "svg",
    "graphml": "graphml",
    "pdf": "pdf",
    "png": "png",
}
_FOR_THE_CONSOLE = ("table", "text")
_ARGUMENTS_THAT_NAME_FILES = (
    *("file", "paths", "inputs", "input"),
    *("variant", "baseline", "save_baseline"),
)


def add_output(parser: ArgumentParser, formats: Sequence[str]) -> None:
    """The first format is the default."""
    parser.set_defaults(formats=tuple(formats))
    parser.add_argument(
        "--format", choices=formats, help=f"default: by the suffix of -o, or else {formats[0]}"
    )
    parser.add_argument("-o", dest="output_file", metavar="FILE", help="write the result to FILE")


@dataclass(frozen=True)
class Output:
    format: str
    path: str | None
    """None for standard output."""

    @classmethod
    def of(cls, args: Namespace) -> Output:
        """Raises InputError, so call it before the work is done."""
        path = None if args.output_file == "-" else args.output_file
        if path is None:
            return cls(args.format or args.formats[0], None)
        check_writable(path)
        if any(_is_read_from(other, path) for other in _files_named_in(args)):
            raise InputError("-o would overwrite a file that this command uses", path=path)
        suffix = suffix_of(path)
        by_suffix = suffix if suffix in args.formats else _FORMAT_OF_SUFFIX.get(suffix)
        chosen = args.format or by_suffix or args.formats[0]
        if chosen not in args.formats:
            message = f"this command has no {chosen} format; it has {', '.join(args.formats)}"
            raise InputError(message, path=path)
        return cls(chosen, path)

    @property
    def colour(self) -> bool:
        return self.path is None and console.has_colour(sys.stdout)

    @property
    def width(self) -> int:
        return console.COLUMNS_OF_A_FILE if self.path else console.columns_of(sys.stdout)

    @property
    def unicode(self) -> bool:
        """Whether symbols will arrive as they are."""
        return not self._is_for_the_console or console.has_unicode(sys.stdout)

    @property
    def _is_for_the_console(self) -> bool:
        return self.path is None and self.format in _FOR_THE_CONSOLE

    def write(self, text: str, *, exactly: bool = False, as_utf_8: bool = False) -> None:
        """The whole result, at once, with a final newline unless `exactly`.

        It is UTF-8, except that text for people on standard output suits the console.
        """
        console.Progress.erase()
        text += "" if exactly or text.endswith("\n") or not text else "\n"
        if self.path is not None:
            write_file(self.path, text.encode(errors="backslashreplace"))
        else:
            write_standard_output(text, as_utf_8 or not self._is_for_the_console)

    def write_json(self, fields: Mapping[str, Any]) -> None:
        self.write(json.dumps({"format": 1, **fields}, indent=2))


def _files_named_in(args: Namespace) -> Iterator[str]:
    for argument in _ARGUMENTS_THAT_NAME_FILES:
        value = getattr(args, argument, None) or []
        yield from [value] if isinstance(value, str) else value


def _is_read_from(given: str, path: str) -> bool:
    """Whether the path is the given file, or a program in the given folder."""
    outer, inner = os.path.realpath(given), os.path.realpath(path)
    is_program = suffix_of(path) in LANGUAGES and os.path.exists(path)
    return inner == outer or (is_program and inner.startswith(outer + os.sep))


def write_standard_output(text: str, as_utf_8: bool = False) -> None:
    try:
        if as_utf_8 and hasattr(sys.stdout, "buffer"):
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
        else:
            sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        console.abandon_standard_output()
        raise InputError(f"standard output cannot be written: {error.strerror}") from None
