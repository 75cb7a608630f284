"""Users' text made safe for a terminal, and symbols spelled for one that has only ASCII."""

import unicodedata
from collections.abc import Sequence

_SPELLINGS = {
    "λ": "\\",
    "ν": "nu ",
    "⇐": "<==",
    "→": "->",
    "↦": "|->",
    "⇒": "=>",
    "⟨": "<",
    "⟩": ">",
    "−": "-",
    "–": "-",
    "—": "--",
    "…": "...",
    "⊥": "_|_",
    "≡": "===",
    "≠": "/=",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "∪": "U",
    "∨": "\\/",
    "∧": "/\\",
    "·": ".",
    "′": "'",
    "×": "x",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING RIGHT ARROW ABOVE}": "s",
}


def printable(text: str, keep: str = "") -> str:
    """Control characters, and those that reorder or hide text, become visible escapes."""
    if text.isprintable():
        return text
    return "".join([c if c.isprintable() or c in keep else _escape(c) for c in text])


def in_ascii(text: str) -> str:
    return "".join([c if c.isascii() else _spelling(c) for c in text])


def _spelling(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower()
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize()
    return _escape(character)


def width_of(text: str) -> int:
    """In a terminal's columns."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[int]) -> str:
    from tabulate import tabulate

    cells = [[printable(cell) for cell in row] for row in rows]
    alignment = ["right" if column in numeric else "left" for column in range(len(headings))]
    return tabulate(cells, headings, disable_numparse=True, colalign=alignment)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}…"


def _escape(character: str) -> str:
    return character.encode("unicode_escape").decode()
