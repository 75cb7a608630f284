"""An expression with a hole, kept from the inside out so that moving the hole is cheap."""

from __future__ import annotations

from typing import NamedTuple

from calculus.terms import Expr


class Context(NamedTuple):
    """outer[node], with the hole in part number `hole` of the node. None is the empty context."""

    node: Expr
    hole: int
    outer: Context | None
    monadic: bool
    """Whether this context is an M of the paper."""


def plug(context: Context | None, e: Expr) -> Expr:
    while context is not None:
        e = context.node.with_part(context.hole, e)
        context = context.outer
    return e
