"""From a file, as people save it, to the text that the readers take."""

import codecs
import re
import sys
from collections.abc import Sequence
from enum import Enum
from importlib.util import decode_source
from os import PathLike, fspath
from os.path import splitext
from typing import NamedTuple

from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import stem_of

STANDARD_INPUT = "-"
LARGEST_FILE = 2 * 1024 * 1024
THROWN = "Thrown"
"""With the name of a Haskell type after it, this is the constructor of Exception for that type."""

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_CONTROL = r"[\x00-\x08\x0e-\x1a\x1c-\x1f]"
# Decoding with `surrogateescape` leaves these for the bytes that are not UTF-8.
_UNDECODED = "[\udc80-\udcff]"
_NO_BREAK_SPACE = "\udca0"
# What comments and quotations look like in all the languages of programs, and in variants.
_LANDMARK = (
    r"""--+(?![!#$%&*+./<=>?@\\^|~:]).*|\{-|"(?:[^"\\\n]|\\[\s\S])*+"?|'(?:[^'\\\n]|\\.\w*)'"""
)
_PYTHON_LANDMARK = r"""#.*|(("{3}|'{3}|["'])(?>\\[\s\S]|[\s\S])*?(?:\2|\Z))"""
_EXPECT = re.compile(r">?\s*+[-−]{2,}+\s*+(?P<key>\w++)\s*+(?P<colon>:?)\s*+(?P<verdict>.*)")


class Expectation(Enum):
    """The verdict that an `-- expect:` line states."""

    SHOULD = "may, should"
    MAY_ONLY = "may, not should"
    NOT_MAY = "not may"

    @property
    def may(self) -> bool:
        return self is not Expectation.NOT_MAY

    @property
    def should(self) -> bool:
        return self is Expectation.SHOULD


_SPELLINGS = {expectation.value.replace(",", ""): expectation for expectation in Expectation}
_SPELLINGS |= {"should": Expectation.SHOULD, "not may not should": Expectation.NOT_MAY}


class Invocation(NamedTuple):
    """A Haskell program's standard input and arguments. None leaves one to the program's file."""

    input: str | None = None
    args: tuple[str, ...] | None = None

    @classmethod
    def of(cls, text: str | None, args: Sequence[str] | None) -> "Invocation":
        if not isinstance(text, str | None):
            raise TypeError(f"input is {text!r}, but must be the text itself, as a str")
        if isinstance(args, str) or not all(isinstance(arg, str) for arg in args or ()):
            raise TypeError(f"args is {args!r}, but must be a list of strings")
        return cls(text, None if args is None else tuple(args))


NOTHING_GIVEN = Invocation()


def suffix_of(path: str) -> str:
    return splitext(path)[1][1:].lower()


def read_source(path: str | PathLike[str]) -> str:
    """The text of a file, or of standard input for `-`, with `\\n` ending its lines."""
    name = fspath(path)
    try:
        return decode(_read_bytes(name), suffix_of(name))
    except InputError as error:
        error.path = name
        raise


def read_input(path: str) -> str:
    """A program's standard input, exactly as GHC would hand it over under a UTF-8 locale."""
    try:
        text = _within_limit(_read_bytes(path)).decode("utf-8", "surrogateescape")
        if stray := re.search(_UNDECODED, text):
            message = f"byte 0x{ord(stray[0]) - 0xDC00:02X} is not UTF-8; save the input as UTF-8"
            raise InputError(message, _place_of(stray.start(), text))
    except InputError as error:
        error.path = path
        raise
    return text


def _within_limit(data: bytes) -> bytes:
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than the limit of {LARGEST_FILE >> 20} MiB")
    return data


def _read_bytes(path: str) -> bytes:
    try:
        if path != STANDARD_INPUT:
            with open(path, "rb") as file:
                return file.read(LARGEST_FILE + 1)
        if sys.stdin is None:
            raise InputError("standard input is closed")
        if not hasattr(sys.stdin, "buffer"):
            return sys.stdin.read(LARGEST_FILE + 1).encode(errors="surrogateescape")
        return sys.stdin.buffer.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"the file cannot be read: {reason.lower()}") from None


def decode(data: bytes, suffix: str = "chf") -> str:
    """The suffix tells what a comment looks like."""
    # Some DOS tools end a file with Ctrl-Z, and converting twice ends its lines with CR CR LF.
    text = _characters(_within_limit(data), suffix).lstrip("\ufeff").removesuffix("\x1a")
    text = re.sub(r"\r\r?\n|\r", "\n", text)
    if len(re.findall(_CONTROL, text)) > max(2, len(text) // 50):
        raise InputError("this is a binary file, not text")
    if "\0" in text:
        place = _place_of(text.index("\0"), text)
        raise InputError("there is a zero byte here, as in a binary file", place)
    if not text.strip():
        raise InputError("the file is empty")
    return _with_latin_1(text, suffix) if re.search(_UNDECODED, text) else text


def _characters(data: bytes, suffix: str) -> str:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data)
    if encoding is None:
        declared = _as_python_reads_it(data) if suffix == "py" else None
        return declared or data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if not marked:
            raise InputError("this is a binary file, not text") from None
        message = f"the file starts as {encoding[:6]}, but is damaged at byte {error.start}"
        raise InputError(message) from None


def _as_python_reads_it(data: bytes) -> str | None:
    """A `coding:` line is honoured."""
    try:
        return decode_source(data)
    except (LookupError, SyntaxError, ValueError):
        return None


def _wide_encoding(data: bytes) -> str | None:
    """Without a mark, UTF-16 and UTF-32 show in where the zero bytes of ASCII characters fall."""
    if b"\0" not in data:
        return None
    if len(data) % 4 == 0 and not any(data[3::4]) and max(data[2::4]) <= 0x10:
        return "UTF-32-LE"
    if len(data) % 4 == 0 and not any(data[0::4]) and max(data[1::4]) <= 0x10:
        return "UTF-32-BE"
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) < max(2, len(data) // 16) or min(even, odd) * 4 > max(even, odd):
        return None
    return "UTF-16-LE" if odd > even else "UTF-16-BE"


def _with_latin_1(text: str, suffix: str) -> str:
    """Read stray bytes as Latin-1 in comments, where a wrong guess changes nothing."""
    if suffix == "py":
        code = re.sub(_PYTHON_LANDMARK, lambda found: found[1] or " " * len(found[0]), text)
    else:
        code = _blank_comments(_blank_prose(text) if suffix == "lhs" else text)
    if stray := re.search(_UNDECODED, code):
        place = _place_of(stray.start(), text)
        raise InputError(
            f"byte 0x{ord(stray[0]) - 0xDC00:02X} is not UTF-8, and outside a comment a guess at "
            "its encoding could change a name or a string; save the file as UTF-8",
            place,
            source_line=re.sub(_UNDECODED, "?", text.split("\n")[place.line - 1]),
        )
    return re.sub(_UNDECODED, lambda stray: _latin_1(ord(stray[0]) - 0xDC00), text)


def _place_of(index: int, text: str) -> Place:
    return Place(text.count("\n", 0, index) + 1, index - text.rfind("\n", 0, index))


def _latin_1(byte: int) -> str:
    # Windows puts punctuation where Latin-1 has control characters.
    return bytes([byte]).decode("cp1252", "replace")


def _blank_prose(text: str) -> str:
    lines = text.split("\n")
    in_code = False
    for index, line in enumerate(lines):
        in_code = in_code and not line.startswith("\\end{code}")
        if not in_code and not line.startswith(">"):
            lines[index] = " " * len(line)
        in_code = in_code or line.startswith("\\begin{code}")
    return "\n".join(lines)


def _blank_comments(text: str) -> str:
    """The text with spaces for its comments, and for no-break spaces outside quotations."""
    landmark, bracket = re.compile(_LANDMARK), re.compile(r"\{-|-\}")
    pieces, position = [], 0
    while match := landmark.search(text, position):
        pieces.append(text[position : match.start()].replace(_NO_BREAK_SPACE, " "))
        position, depth = match.end(), int(match[0] == "{-")
        while depth and (inner := bracket.search(text, position)):
            position, depth = inner.end(), depth + (1 if inner[0] == "{-" else -1)
        pieces.append(match[0] if match[0][0] in "\"'" else " " * (position - match.start()))
    return "".join([*pieces, text[position:].replace(_NO_BREAK_SPACE, " ")])


def stated_expectation(text: str) -> Expectation | None:
    """The verdict of the text's `-- expect:` line, if it has one."""
    stated: Expectation | None = None
    for number, line in enumerate(text.split("\n"), start=1):
        match = _EXPECT.match(line)
        if not match:
            continue
        place = Place(number, match.start("verdict") + 1)
        words = match["verdict"].split("--")[0].lower().replace(",", " ").rstrip(". ").split()
        expectation = _SPELLINGS.get(" ".join(words))
        if match["key"].lower() != "expect" or not match["colon"]:
            # A verdict that was silently ignored would make a check that cannot fail.
            if expectation and match["key"].lower().startswith("ex"):
                place = Place(number, match.start("key") + 1)
                raise InputError("expected `expect:` before a verdict", place, source_line=line)
            continue
        if expectation is None:
            choices = "`may, should`, `may, not should` or `not may`"
            raise InputError(f"expected {choices} after `expect:`", place, source_line=line)
        if stated not in (None, expectation):
            message = f"this expects `{expectation.value}`, but an earlier line says otherwise"
            raise InputError(message, place, source_line=line)
        stated = expectation
    return stated


def haskell_name(name: str) -> str:
    """In Haskell threads have no names, so they are numbered."""
    if stem_of(name) == "thread":
        return f"thread {int(name.partition(chr(39))[2] or 0) + 1}"
    return name


def unlike_a_thread(name: str) -> str:
    """For a Haskell variable or MVar, which `haskell_name` must not number."""
    return "thread_" if stem_of(name) == "thread" else name


_LONGEST_CALL = 44

# Literals, brackets, and whatever ends an application.
_PUNCTUATION = re.compile(
    r""" "(?:\\.|[^"\\])*" | (?<!\w)'(?:\\[^']+|.)' | [(\[)\]]
    | [-;$`,}<>=*+|&\\] | \ \.\  | \b(?:do|then|else|of|in|where)\b""",
    re.VERBOSE,
)


def call_at(lines: Sequence[str], place: Place) -> str:
    """The Haskell application that starts at the place, as far as it is on that line."""
    line = "".join(lines[place.line - 1 : place.line])[place.column - 1 :]
    depth, end = 0, len(line)
    for match in _PUNCTUATION.finditer(line):
        depth += (match[0] in "([") - (match[0] in ")]")
        if depth < 0 or (depth == 0 and match[0][0] not in "\"')]"):
            depth, end = 0, match.start()
            break
    text = " ".join(line[:end].split())
    is_whole = depth == 0 and " " in text and len(text) <= _LONGEST_CALL
    return text if is_whole else place.label[:_LONGEST_CALL]
