"""Classified tokens, and the breaking of a stream of them into lines."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    KEYWORD = "keyword"
    VARIABLE = "variable"
    CONSTRUCTOR = "constructor"
    LITERAL = "literal"
    SYMBOL = "symbol"
    SPACE = "space"
    OPEN = "open"
    CLOSE = "close"


class Token(NamedTuple):
    """OPEN and CLOSE stand around a marked node. They have no text, and carry its mark."""

    kind: Kind
    text: str
    mark: str = ""


class Group(NamedTuple):
    """Starts a group. If it does not fit on the line, all of its own breaks start new lines."""

    indent: int | None = None
    """How much deeper than the enclosing group those lines start; None is where this starts."""


class Break(NamedTuple):
    """A space, or a new line. One that fills breaks only if what comes next does not fit."""

    outdent: int = 0
    fills: bool = False


class End:
    """Ends a group."""


Piece = Token | Group | Break | End

SPACE = Token(Kind.SPACE, " ")
END = End()


def lay_out(pieces: Sequence[Piece], width: int | None) -> list[Token]:
    """Tokens on one line or, given a width, with spaces that hold new lines. Linear in time."""
    if width is None:
        return [p if type(p) is Token else SPACE for p in pieces if type(p) in (Token, Break)]
    needs = _needs(pieces)
    tokens: list[Token] = []
    groups = [(0, True)]
    column = 0
    for index, piece in enumerate(pieces):
        indent, broken = groups[-1]
        if isinstance(piece, Group):
            start = column if piece.indent is None else indent + piece.indent
            groups.append((start, broken and column + needs[index] > width))
        elif isinstance(piece, End):
            groups.pop()
        elif isinstance(piece, Token):
            tokens.append(piece)
            column += len(piece.text)
        elif broken and not (piece.fills and column + needs[index] <= width):
            # Without a cap, deep terms would drift right and the text would grow quadratically.
            column = max(0, min(indent - piece.outdent, width * 2 // 3))
            tokens.append(Token(Kind.SPACE, "\n" + " " * column))
        else:
            tokens.append(SPACE)
            column += 1
    return tokens


def _needs(pieces: Sequence[Piece]) -> dict[int, int]:
    """For each group and break, the room it needs on one line, up to the next chance to break."""
    needs: dict[int, int] = {}
    # Going backwards: the distance from the end, and that of the next break at each depth.
    distance = 0
    next_break = [0]
    nearest = 0
    ends: list[int] = []
    for index in reversed(range(len(pieces))):
        piece = pieces[index]
        if isinstance(piece, Token):
            distance += len(piece.text)
        elif isinstance(piece, End):
            ends.append(nearest)
            next_break.append(nearest)
        elif isinstance(piece, Group):
            needs[index] = distance - ends.pop()
            next_break.pop()
        else:
            distance += 1
            needs[index] = distance - next_break[-1]
            nearest = next_break[-1] = distance
    return needs
