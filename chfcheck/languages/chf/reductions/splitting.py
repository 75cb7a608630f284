"""Deep contexts as flat lists of frames.

Plugging a context of depth n gives n nodes, each of which may have n free names. Listing the frames
side by side instead keeps the cost of a shape linear.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from calculus.machinery.zipper import Context, frames
from calculus.processes import Component, Evaluable
from calculus.terms import UNIT, Expr
from chfcheck.search.tuning import tuning


@dataclass(slots=True, eq=False)
class Split(Component):
    blank: Evaluable
    """The same kind of component, holding nothing."""
    pieces: Sequence[Expr]
    """What is in the hole, and then the frames from the outside in, with () in their holes."""
    holes: tuple[tuple[int, bool], ...]

    def parts(self) -> Sequence[Expr]:
        return self.pieces

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(self.blank, parts, self.holes)

    def label(self) -> object:
        return self.blank.shape(), self.holes


def split(component: Component) -> Component:
    """The component itself, unless its context is deep."""
    if not isinstance(component, Evaluable) or component.depth() <= tuning().deep_context:
        return component
    inwards = list(frames(component.context))[::-1]
    pieces = [component.inner, *[frame.blank() for frame in inwards]]
    holes = tuple([(frame.hole, frame.monadic) for frame in inwards])
    return Split(component.holding(None, UNIT), pieces, holes)


def joined(component: Component) -> Component:
    """The inverse of `split`."""
    if not isinstance(component, Split):
        return component
    context = None
    for depth, (hole, monadic) in enumerate(component.holes, start=1):
        piece = component.pieces[depth]
        context = Context(piece, hole, context, monadic, depth, piece)
    return component.blank.holding(context, component.pieces[0])
