"""Numbers, characters and strings as Haskell writes them, in both directions."""

import math
import re

from calculus.operators import LARGEST_INTEGER_BITS
from calculus.terms import Char, Literal

NOT_A_NUMBER = "0.NaN"
NUMBER = r"0\.NaN|0[xX][0-9a-fA-F]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
STRING = r'"(?:[^"\\\n]|\\\s+\\|\\\^.|\\.)*+"'
CHARACTER = r"'(?:[^'\\\n]|\\\^.|\\.\w*)'"

# `int` and `str` may refuse more digits than this.
_SAFE_DIGITS = 600
_MOST_DIGITS = math.ceil(2 * LARGEST_INTEGER_BITS * math.log10(2))

_LETTERS = dict(zip("abfnrtv\\\"'", "\a\b\f\n\r\t\v\\\"'", strict=True))
_ESCAPED = {character: "\\" + letter for letter, character in _LETTERS.items()}
_CONTROL_NAMES = (
    "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI "
    "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
)
_CONTROLS = {name: code for code, name in enumerate(_CONTROL_NAMES.split())} | {"DEL": 127}
_ESCAPE = rf"(?s)\\([0-9]+|x[0-9a-fA-F]+|o[0-7]+|\^[@-_]|\s+\\|{'|'.join(_CONTROLS)}|.)"


def read_literal(text: str) -> Literal:
    """The value of a NUMBER, STRING or CHARACTER. ValueError says why it has none."""
    if text[0] in "\"'":
        content = re.sub(_ESCAPE, _unescape, text[1:-1]) if "\\" in text else text[1:-1]
        if text[0] == '"':
            return content
        if len(content) != 1:
            raise ValueError("a character literal holds exactly one character")
        return Char(content)
    if len(text) > _MOST_DIGITS:
        raise ValueError(f"this number is longer than the limit of {_MOST_DIGITS:,} digits")
    if text[:2] in ("0x", "0X"):
        return int(text, 16)
    if text.isdigit():
        return _read_integer(text)
    return math.nan if text == NOT_A_NUMBER else float(text)


def _read_integer(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _read_integer(digits[:-half]) * scale + _read_integer(digits[-half:])


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    if escape in _LETTERS:
        return _LETTERS[escape]
    if escape in _CONTROLS:
        return chr(_CONTROLS[escape])
    if escape == "&" or (escape[0].isspace() and len(escape) > 1):
        return ""
    if escape[0] in "0123456789":
        code = _read_integer(escape)
    elif len(escape) == 1:
        raise ValueError(f"a backslash before {escape!a} is not an escape; write `\\\\` for one")
    elif escape[0] == "^":
        code = ord(escape[1]) - ord("@")
    else:
        code = int(escape[1:], 16 if escape[0] == "x" else 8)
    if code > 0x10FFFF:
        raise ValueError("this escape is past the last character, `\\1114111`")
    return chr(code)


def is_negative(value: Literal) -> bool:
    """Whether the literal is written with a minus sign, as -0.0 is."""
    if isinstance(value, float):
        return repr(value).startswith("-")
    return isinstance(value, int) and value < 0


def show_literal(value: Literal, unicode: bool = False) -> str:
    if isinstance(value, str):
        return _quote(value, "'" if isinstance(value, Char) else '"', unicode)
    if isinstance(value, float):
        return NOT_A_NUMBER if math.isnan(value) else repr(value).replace("inf", "1e999")
    return "-" + _show_natural(-value) if value < 0 else _show_natural(value)


def _show_natural(number: int) -> str:
    digits = int(number.bit_length() * math.log10(2))
    if digits < _SAFE_DIGITS:
        return str(number)
    high, low = divmod(number, 10 ** (digits // 2))
    return _show_natural(high) + _show_natural(low).zfill(digits // 2)


def _quote(text: str, quote: str, unicode: bool) -> str:
    pieces = [quote]
    for character in text:
        if (
            character.isprintable()
            and character not in (quote, "\\")
            and (unicode or character.isascii())
        ):
            if character.isdigit() and pieces[-1][1:].isdigit():
                pieces.append("\\&")
            pieces.append(character)
        else:
            pieces.append(_ESCAPED.get(character) or f"\\{ord(character)}")
    return "".join([*pieces, quote])
