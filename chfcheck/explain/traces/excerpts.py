"""Terms cut down to a size that can be read, with the redex kept in view."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from itertools import islice
from typing import Any, TypeVar

from calculus.machinery.nodes import Node
from calculus.machinery.zipper import Context, frames
from calculus.notation.layout import Kind, Token
from calculus.terms import Alt, Con, Expr, Lam, Letrec, Var
from reports.trace.data import Span, Term

N = TypeVar("N", bound=Node)

OMITTED = Con("…")

_INNERMOST_FRAMES = 10
_SMALLEST_EXCERPT = 4
_LONGEST_LITERAL = 120


def excerpt(node: N, budget: int) -> N:
    """The node, with … for enough of its parts to leave about `budget` nodes."""
    shortened: N = node if _size(node, budget) <= budget else _cut(node, budget)
    return shortened


def _size(node: Node, most: int) -> int:
    return sum(1 for _ in islice(node.walk(), most + 1))


def _cut(node: Node, budget: int) -> Any:
    """What is read first gets most of the room."""
    # An abstraction stays, since e >> e' would otherwise look like e >>= ….
    if budget < _SMALLEST_EXCERPT and isinstance(node, Expr) and not isinstance(node, Lam):
        return OMITTED if node.parts() else node
    if isinstance(node, Letrec) and len(node.bindings) > (kept := 1 + budget // 10):
        node = Letrec((*node.bindings[:kept], ("_", OMITTED)), node.body)
    parts = []
    budget -= not isinstance(node, Alt)
    for index, part in enumerate(original := node.parts()):
        budget = max(0, budget)
        later = sum(_size(other, budget) for other in original[index + 1 : index + 4])
        parts.append(excerpt(part, budget - min(later, budget // 4)))
        budget -= _size(parts[-1], budget)
    return node.rebuild(parts)


def in_context(context: Context | None, e: Expr, budget: int) -> tuple[Expr, Expr, bool]:
    """An excerpt of context[e], the node in it that is e, and whether outer frames are left out."""
    inner = excerpt(e, budget if context is None else budget * 3 // 4)
    # A node is marked by its identity, and the same one may stand in several places.
    whole = inner = Var(inner.name) if isinstance(inner, Var) else copy(inner)
    budget -= _size(inner, budget)
    for frame in islice(frames(context), _INNERMOST_FRAMES):
        parts = list(frame.node.parts())
        for index in range(len(parts)):
            if index != frame.hole:
                parts[index] = excerpt(parts[index], max(0, budget) // max(1, len(parts) - 1))
                budget -= _size(parts[index], max(0, budget))
        parts[frame.hole] = whole
        whole = frame.node.rebuild(parts)
    return whole, inner, context is not None and context.depth > _INNERMOST_FRAMES


def spans(tokens: Iterable[Token], around: str = "") -> Term:
    """`around` is the mark of whatever lies outside the marked nodes."""
    found, mark = [], around
    for kind, text, opened in tokens:
        if kind in (Kind.OPEN, Kind.CLOSE):
            mark = opened if kind is Kind.OPEN else around
        else:
            long = len(text) > _LONGEST_LITERAL
            found.append(Span(text[:_LONGEST_LITERAL] + "…" if long else text, kind.value, mark))
    return tuple(found)
