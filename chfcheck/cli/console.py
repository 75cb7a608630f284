"""Messages and progress, on standard error."""

from __future__ import annotations

import codecs
import io
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, Self, TextIO

from calculus.machinery.errors import InputError
from chfcheck.cli import exits
from reports.terminal_text import in_ascii, printable, width_of

_FALLBACK = "chfcheck.ascii"
_WIDEST_EXCERPT = 120
COLUMNS_OF_A_FILE = 100
_SECONDS_BEFORE_PROGRESS = 0.3
_SECONDS_BETWEEN_REDRAWS = 0.05


def prepare_streams() -> None:
    """On a console that is not UTF-8, symbols are spelled in ASCII."""
    codecs.register_error(_FALLBACK, _spell_in_ascii)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_FALLBACK)


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return in_ascii(error.object[error.start : error.end]), error.end


def abandon_standard_output() -> None:
    """Python flushes it once more on the way out, and would complain."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def has_colour(stream: TextIO) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def columns_of(stream: TextIO) -> int:
    """What is not a terminal gets a fixed width, so that its text is the same everywhere."""
    try:
        return os.get_terminal_size(stream.fileno()).columns or 80
    except (OSError, ValueError):
        return COLUMNS_OF_A_FILE


def has_unicode(stream: TextIO) -> bool:
    return codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name.startswith("utf")


def say(message: str) -> None:
    """Control characters in the message are shown, not obeyed."""
    Progress.erase()
    with suppress(OSError):
        print(printable(message, keep="\n"), file=sys.stderr, flush=True)


def show_error(error: InputError, label: str = "") -> None:
    """As `file:line:column: message`, and the source line with a mark under the place."""
    message = f"{label}: {error.message}" if label else error.message
    lines = [str(InputError(message, error.place, printable(error.path) or "chfcheck"))]
    if error.source_line.strip():
        lines += _excerpt(error.source_line, error.place.column if error.place else 0)
    say("\n".join(lines))


def _excerpt(line: str, column: int) -> list[str]:
    at = max(column - 1, 0)
    start = max(0, at - _WIDEST_EXCERPT // 2) if len(line) > _WIDEST_EXCERPT else 0
    end = start + _WIDEST_EXCERPT
    line = line.replace("\t", " ")
    before = ("... " if start else "") + printable(line[start:at])
    after = printable(line[at:end]) + (" ..." if len(line) > end else "")
    if not has_unicode(sys.stderr):
        before = in_ascii(before)
    return [f"    {before}{after}", *([f"    {' ' * width_of(before)}^"] if column else [])]


def show_bug(evidence: str) -> None:
    say(evidence)
    say("chfcheck: this is a bug in chfcheck, not a verdict; please report it, with the input")


def show_bugs(path: str, wrong_searches: Sequence[str]) -> int:
    """Returns the exit code that they call for."""
    if not wrong_searches:
        return exits.OK
    lines = [*dict.fromkeys(wrong_searches), "the answer is what a plainer search proves"]
    show_bug("\n".join([f"{path}: {line}" for line in lines]))
    return exits.BUG


class Progress:
    """One line that is rewritten in place, on a terminal only. Use it in a `with` block."""

    _shown: ClassVar[int] = 0

    def __init__(self) -> None:
        self.visible = is_terminal(sys.stderr)
        self._next_redraw = time.monotonic() + _SECONDS_BEFORE_PROGRESS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.erase()

    def show(self, text: str) -> None:
        if self.visible and (now := time.monotonic()) >= self._next_redraw:
            self._next_redraw = now + _SECONDS_BETWEEN_REDRAWS
            line = in_ascii(printable(text))[: columns_of(sys.stderr) - 1]
            print(f"\r{line:{Progress._shown}}", end="", file=sys.stderr, flush=True)
            Progress._shown = len(line)

    @staticmethod
    def erase() -> None:
        if Progress._shown:
            print(f"\r{' ' * Progress._shown}\r", end="", file=sys.stderr, flush=True)
            Progress._shown = 0
