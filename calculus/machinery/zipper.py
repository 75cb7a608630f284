"""An expression with a hole, kept from the inside out so that moving the hole is cheap."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from calculus.terms import UNIT, Expr


@dataclass(slots=True, eq=False)
class Context:
    """outer[node], with the hole in part number `hole` of the node. None is the empty context."""

    node: Expr
    hole: int
    outer: Context | None
    monadic: bool
    """Whether this context is an M of the paper."""
    depth: int
    _blank: Expr | None = None

    def blank(self) -> Expr:
        """The node with () in its hole. It is kept, so that its shape is worked out once."""
        if self._blank is None:
            self._blank = self.node.with_part(self.hole, UNIT)
        return self._blank


def frames(context: Context | None) -> Iterator[Context]:
    """From the hole outwards."""
    while context is not None:
        yield context
        context = context.outer


def plug(context: Context | None, e: Expr) -> Expr:
    for frame in frames(context):
        e = frame.node.with_part(frame.hole, e)
    return e
