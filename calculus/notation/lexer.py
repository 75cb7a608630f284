"""From text to the tokens of grammar.lark."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from calculus.machinery.errors import InputError, Place
from calculus.notation.literals import CHARACTER, NUMBER, STRING, read_literal
from calculus.notation.vocabulary import (
    IDENTIFIER,
    KEYWORDS,
    LAMBDAS,
    NUS,
    composed,
    is_constructor,
    is_identifier,
    misfit,
    operators,
)
from calculus.terms import Literal

LONGEST_TEXT = 2 * 1024 * 1024
MOST_TOKENS = 250_000
DEEPEST_NESTING = 50_000

# As the paper prints them, and as they come out when copied from a PDF.
_SPELLINGS = {
    "⇐": "<==",
    "⟸": "<==",
    "⇐=": "<==",
    "→": "->",
    "⟶": "->",
    "−>": "->",
    "−→": "->",
    "≫=": ">>=",
    "≫": ">>",
    "−": "-",
    "–": "-",
    "∣": "|",
    "∗": "*",
    "≤": "<=",
    "≥": ">=",
    "≠": "/=",
}
_PUNCTUATION = ("(", ")", "{", "}", ",", ";", ".", "=", "|", "->", "<==")
_KINDS = (
    {text: text for text in (*_PUNCTUATION, *KEYWORDS)}
    | {"\\": "LAMBDA", "-": "MINUS", "let": "LETREC", "letrec": "LETREC", "if": "IF"}
    | {"case": "CASE"}
    | dict.fromkeys(LAMBDAS, "LAMBDA")
    | dict.fromkeys(NUS, "_NU")
)


@dataclass(slots=True, eq=False)
class Lexeme:
    """`kind` is a terminal of the grammar, or the text itself where the grammar quotes it."""

    kind: str
    text: str
    place: Place
    value: Literal = 0
    escaped: bool = False
    """A name written after `#`, which is a variable whatever it looks like."""

    def is_word(self, text: str) -> bool:
        return self.kind == "NAME" and self.text == text and not self.escaped


def too_deep(place: Place | None) -> InputError:
    return InputError(f"this is nested deeper than the limit of {DEEPEST_NESTING:,} levels", place)


@cache
def _pattern() -> re.Pattern[str]:
    symbols = sorted([*_PUNCTUATION, *_SPELLINGS, *operators(), "\\"], key=len, reverse=True)
    return re.compile(
        r"(?P<space>[\s\u200b\u2060\ufeff]+|[-−]{2}.*)|(?P<comment>\{-)"
        rf"|(?P<word>{IDENTIFIER})|(?P<literal>{NUMBER}|{STRING}|{CHARACTER})"
        rf"|(?P<symbol>{'|'.join(map(re.escape, symbols))})"
        r"|(?P<backticks>`[^`\s]+`)|(?P<escape>#)"
    )


def scan(text: str) -> list[Lexeme]:
    """The tokens of a text, and a last one of kind `$END`."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"the text is longer than the limit of {LONGEST_TEXT:,} characters")
    lexemes: list[Lexeme] = []
    depth = 0
    for lexeme in _lexemes(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")):
        depth += (lexeme.kind == "(") - (lexeme.kind == ")")
        if depth > DEEPEST_NESTING:
            raise too_deep(lexeme.place)
        if len(lexemes) > MOST_TOKENS:
            message = f"the text is longer than the limit of {MOST_TOKENS:,} words and symbols"
            raise InputError(message, lexeme.place)
        if lexeme.kind == ")" and lexemes and lexemes[-1].kind == "(":
            lexeme = Lexeme("UNIT", "()", lexemes.pop().place)
        lexemes.append(lexeme)
    return lexemes


def _lexemes(text: str) -> Iterator[Lexeme]:
    pattern = _pattern()
    position, line, line_start = 0, 1, 0
    after_last = Place(1, 1)
    while position < len(text):
        place = Place(line, position - line_start + 1)
        match = pattern.match(text, position)
        escaped = match is not None and match.lastgroup == "escape"
        if escaped:
            match = pattern.match(text, position + 1)
        if match is None:
            raise InputError(_stray(text[position]), place)
        end = match.end()
        lexeme = None
        if escaped:
            lexeme = _escaped_name(match, place)
        elif match.lastgroup == "comment":
            end = _end_of_comment(text, end, place)
        elif match.lastgroup != "space":
            lexeme = _lexeme(match, place)
        if newlines := text.count("\n", position, end):
            line, line_start = line + newlines, text.rindex("\n", position, end) + 1
        position = end
        if lexeme:
            yield lexeme
            after_last = Place(line, position - line_start + 1)
    yield Lexeme("$END", "", after_last)


def _lexeme(match: re.Match[str], place: Place) -> Lexeme:
    text = match[0]
    if match.lastgroup == "word":
        if (index := misfit(text)) is not None:
            raise InputError(_stray(text[index]), Place(place.line, place.column + index))
        text = composed(text)
        kind = _KINDS.get(text) or ("CONSTRUCTOR" if is_constructor(text) else "NAME")
        return Lexeme(kind, text, place)
    if match.lastgroup == "symbol":
        text = _SPELLINGS.get(text, text)
        return Lexeme(_KINDS.get(text, "OPERATOR"), text, place)
    if match.lastgroup == "backticks":
        if not is_identifier(name := composed(text[1:-1])):
            raise InputError(_stray("`"), place)
        return Lexeme("OPERATOR", name, place)
    try:
        return Lexeme("LITERAL", text, place, read_literal(text))
    except ValueError as error:
        raise InputError(str(error), place) from None


def _escaped_name(match: re.Match[str], place: Place) -> Lexeme:
    if match.lastgroup == "word":
        return Lexeme("NAME", _lexeme(match, place).text, place, escaped=True)
    if match[0][0] == '"' and (name := str(_lexeme(match, place).value)):
        return Lexeme("NAME", name, place, escaped=True)
    raise InputError(_stray("#"), place)


def _end_of_comment(text: str, position: int, place: Place) -> int:
    depth = 1
    for bracket in re.compile(r"\{-|-\}").finditer(text, position):
        depth += 1 if bracket[0] == "{-" else -1
        if depth == 0:
            return bracket.end()
    raise InputError("this comment is never closed: expected `-}`", place)


def _stray(character: str) -> str:
    if character == '"':
        return 'this string is not closed on its line: expected `"`'
    if character == "'":
        return "expected one character between single quotes, as in 'a'"
    if character == "`":
        return "expected a name between backticks"
    if character == "#":
        return "expected a name straight after `#`; a comment starts with `--`"
    if character in "‘’“”":
        return f"`{character}` is a typographic quote: expected a straight one"
    if character.isascii() and character.isprintable():
        return f"`{character}` is not part of the notation"
    name = unicodedata.name(character, "").lower()
    return (
        f"the character U+{ord(character):04X}{name and f' ({name})'} is not part of the notation"
    )
