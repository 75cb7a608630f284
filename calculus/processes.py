"""Processes (Fig. 1a).

    P ::= P | P  ·  νx.P  ·  x ⇐ e  ·  x = e  ·  x m e  ·  x m −

By structural congruence every well-formed process is νx1…xn.(C1 | … | Cm), where each component
introduces a name of its own. That is the form kept here: a table from names to components.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from calculus.datatypes import DataType
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node
from calculus.machinery.zipper import Context, frames, plug
from calculus.terms import Expr


class Component(Node):
    """What a name stands for in a process, or in a state of the machine."""

    __slots__ = ()

    def depth(self) -> int:
        """How many frames of context it holds."""
        return 0

    def mentions(self) -> Iterable[str]:
        """The free names, perhaps repeated, in time that is linear even in a deep context."""
        return self.free()


class Actor(Component):
    """A component that takes steps: a thread of the calculus or of the machine."""

    __slots__ = ()
    is_main: bool


@dataclass(slots=True, eq=False, match_args=False)
class Evaluable(Component):
    """A component that holds the expression context[inner].

    A step leaves it split where it happened, so that the next need not search from the top.
    """

    __match_args__ = ("expr",)

    inner: Expr
    context: Context | None = field(default=None, kw_only=True)

    @property
    def expr(self) -> Expr:
        if self.context is not None:
            self.inner, self.context = plug(self.context, self.inner), None
        return self.inner

    def holding(self, context: Context | None, inner: Expr) -> Self:
        return type(self)(inner, context=context)

    def depth(self) -> int:
        return 0 if self.context is None else self.context.depth

    def mentions(self) -> Iterable[str]:
        yield from self.inner.free()
        for frame in frames(self.context):
            for index, part in enumerate(frame.node.parts()):
                if index != frame.hole:
                    yield from part.free()


@dataclass(slots=True, eq=False, match_args=False)
class Thread(Evaluable, Actor):
    """x ⇐ e"""

    is_main: bool = False

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(parts[0], self.is_main, place=self.place)

    def label(self) -> object:
        return self.is_main

    def holding(self, context: Context | None, inner: Expr) -> Self:
        return type(self)(inner, self.is_main, context=context)


class Binding(Evaluable):
    """x = e"""

    __slots__ = ()


@dataclass(slots=True, eq=False)
class MVar(Component):
    """x m e, or x m − where the content is None."""

    content: Expr | None

    def parts(self) -> Sequence[Expr]:
        return () if self.content is None else (self.content,)

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(parts[0] if parts else None, place=self.place)


class Identity(MVar):
    """t id x, or t id − once the thread x has ended (an extension).

    The name t is a ThreadId. The thread's own name will not do: once x ⇐ return w has become
    x = w, (cpx) would turn a throw to x into a throw to w.
    """

    __slots__ = ()


Components = Mapping[str, Component]


@dataclass(frozen=True, slots=True)
class Process:
    """ν restricted.(components). `==` keeps names apart; `calculus.congruence` decides ≡."""

    components: Components
    restricted: frozenset[str] = frozenset()

    @classmethod
    def of(cls, e: Expr) -> Process:
        """main ⇐ e"""
        return cls({MAIN: Thread(e, is_main=True)})

    def names(self) -> tuple[str, ...]:
        """Every name that is introduced or used, restricted or not."""
        used = [name for component in self.components.values() for name in component.free()]
        return tuple(dict.fromkeys([*self.components, *used]))


@dataclass(frozen=True, slots=True)
class Module:
    """What a file holds, in any front end. A lone expression e is the process main ⇐ e."""

    process: Process
    declarations: tuple[DataType, ...] = ()
