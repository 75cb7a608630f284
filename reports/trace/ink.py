"""Styled text for a terminal of a given width."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reports.terminal_text import in_ascii, printable, width_of

Piece = tuple[str, str]
"""A text and the name of its style."""

_STYLES = {
    "strong": "1",
    "faint": "2",
    "context": "2",
    "bad": "1;31",
    "good": "1;32",
    "note": "1;33",
    "wait": "33",
    "loop": "33",
    "raise": "35",
    "pass": "35",
    "throw": "35",
    "hit": "35",
    "output": "36",
    "success": "32",
    "redex": "1;35",
    "result": "1;32",
    "new": "32",
    "rule": "34",
}
_IN_ASCII = str.maketrans(
    {
        "│": "|",
        "─": "-",
        "┼": "+",
        "═": "=",
        "├": "+",
        "└": "`",
        "⟦": "[[",
        "⟧": "]]",
        "↑": "^",
        "∇": "ind ",
    }
)


@dataclass(frozen=True)
class Ink:
    width: int = 100
    colour: bool = False
    ascii: bool = False

    def spelled(self, text: str) -> str:
        text = printable(text)
        return in_ascii(text.translate(_IN_ASCII)) if self.ascii else text

    def measure(self, text: str) -> int:
        return width_of(self.spelled(text))

    def wrapped(self, pieces: Iterable[Piece], width: int, hang: int = 0) -> list[list[Piece]]:
        """Lines of spelled pieces, broken at spaces where there are any."""
        width = max(width, hang + 4)
        words: list[list[Piece]] = [[]]
        for text, style in pieces:
            for part in re.findall(r" +|[^ ]+", self.spelled(text)):
                if part[0] == " " and words[-1]:
                    words.append([])
                words[-1].append((part, style))
        lines: list[list[Piece]] = [[]]
        room = width
        for word in words:
            if _width(word) > room and room < width - hang:
                word = [piece for piece in word if piece[0][0] != " "]
                lines.append([(" " * hang, "")])
                room = width - hang
            for text, style in word:
                while width_of(text) > room:
                    fitting = _fitting(text, room)
                    lines[-1].append((text[:fitting], style))
                    lines.append([(" " * hang, "")])
                    text, room = text[fitting:], width - hang
                lines[-1].append((text, style))
                room -= width_of(text)
        return lines

    def paragraph(self, lead: Sequence[Piece], pieces: Iterable[Piece], hang: int = 0) -> list[str]:
        """The lead, and the pieces in a column to the right of it."""
        indent = sum(self.measure(text) for text, _ in lead)
        if indent > self.width // 2:
            return [self._paint(line) for line in self.wrapped([*lead, *pieces], self.width, 4)]
        first, *rest = self.wrapped(pieces, self.width - indent, hang)
        spelled = [(self.spelled(text), style) for text, style in lead]
        return [self._paint(spelled + first), *[" " * indent + self._paint(line) for line in rest]]

    def columns(self, cells: Sequence[list[list[Piece]]], widths: Sequence[int]) -> list[str]:
        """Wrapped cells side by side."""
        lines = []
        for index in range(max(len(cell) for cell in cells)):
            line: list[Piece] = []
            for cell, width in zip(cells, widths, strict=True):
                pieces = cell[index] if index < len(cell) else []
                line += [(self.spelled(" │ "), "faint")] if line else []
                line += [*pieces, (" " * (width - _width(pieces)), "")]
            lines.append(self._paint(line))
        return lines

    def rule(self, widths: Sequence[int]) -> str:
        return self._paint([(self.spelled("─┼─".join(["─" * width for width in widths])), "faint")])

    def divider(self, text: str, width: int, style: str) -> str:
        line = f" {text} ".center(min(width, self.width), "═")[: self.width]
        return self._paint([(self.spelled(line), style)])

    def _paint(self, pieces: Sequence[Piece]) -> str:
        runs: list[Piece] = []
        for text, style in pieces:
            if runs and runs[-1][1] == style:
                text = runs.pop()[0] + text
            runs.append((text, style))
        while runs and not runs[-1][0].strip():
            runs.pop()
        runs[-1:] = [(text.rstrip(), style) for text, style in runs[-1:]]
        if not self.colour:
            return "".join([text for text, _ in runs])
        return "".join([f"\x1b[{_STYLES[s]}m{t}\x1b[0m" if s in _STYLES else t for t, s in runs])


def _width(pieces: Iterable[Piece]) -> int:
    return sum(width_of(text) for text, _ in pieces)


def _fitting(text: str, room: int) -> int:
    length = min(len(text), room)
    while length and width_of(text[:length]) > room:
        length -= 1
    return length
