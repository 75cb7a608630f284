"""Printing a term of any depth, with no more parentheses than it needs."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.common.bounds import SIZE

T = TypeVar("T")

Piece = str | tuple[T, int]
"""Text, or a part with the lowest precedence that may stand there without parentheses."""

Form = tuple[int, Sequence[Piece[T]]]
"""How a node is written: its precedence and its pieces."""

# A term that shares its parts can be exponentially longer as text than in memory.
_MOST_PIECES = 5_000_000


def render(
    pieces: Sequence[Piece[T]], form: Callable[[T], Form[T]], limit: int | None = None
) -> str:
    """The text of the pieces. With a limit, only so many are written, and then "…"."""
    text: list[str] = []
    pending = list(reversed(pieces))
    while pending:
        if len(text) == limit:
            return "".join(text) + "..."
        if len(text) > _MOST_PIECES:
            raise LimitExceeded(SIZE)
        piece = pending.pop()
        if isinstance(piece, str):
            text.append(piece)
        else:
            part, required = piece
            precedence, inner = form(part)
            pending.extend(reversed(inner if precedence >= required else ["(", *inner, ")"]))
    return "".join(text)
