"""What all syntax has in common: free names, substitution, and equality up to α."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar
from weakref import WeakValueDictionary

from calculus.machinery.errors import DefinitionError, Place

if TYPE_CHECKING:
    from calculus.primitives import Primitive

N = TypeVar("N", bound="Node")

_DEEPEST_RECURSION = 1_000_000


def allow_deep_terms() -> None:
    """Let functions recurse as deep as terms nest.

    Calls from Python to Python use no C stack, so this is safe for walks over terms that call
    themselves directly or in a list comprehension, and not through `map` or a generator.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _DEEPEST_RECURSION))


class Shape:
    """A term without its names. There is one object for each shape, so `is` compares them."""

    __slots__ = ("__weakref__",)


_shapes: WeakValueDictionary[object, Shape] = WeakValueDictionary()


@dataclass(slots=True, eq=False)
class Node:
    """A piece of syntax. Nodes are never changed, and `==` is α-equivalence, places aside.

    By default a node's fields are its parts. One with other fields overrides `parts`,
    `rebuild` and `label`.
    """

    __match_args__: ClassVar[tuple[str, ...]]
    primitive: ClassVar[Primitive | None] = None
    """The declaration of the primitive whose term, or frame, this is."""

    place: Place | None = field(default=None, kw_only=True, repr=False)
    _free: tuple[str, ...] | None = field(default=None, init=False, repr=False)
    _shape: Shape | None = field(default=None, init=False, repr=False)

    def parts(self) -> Sequence[Any]:
        """The nodes directly inside this one, from left to right."""
        return [getattr(self, name) for name in self.__match_args__]

    def rebuild(self, parts: Sequence[Any]) -> Self:
        """This node, at the same place, around other parts."""
        return type(self)(*parts, place=self.place)

    def label(self) -> object:
        """What tells this node from others of its class, besides parts and names."""
        return None

    def binders(self) -> tuple[str, ...]:
        """The names that this node binds in all of its parts."""
        return ()

    def with_part(self, index: int, part: Node) -> Self:
        parts = list(self.parts())
        parts[index] = part
        return self.rebuild(parts)

    def free(self) -> tuple[str, ...]:
        """The free names, each once, in the order in which they first occur."""
        if self._free is None:
            names = {name: None for part in self.parts() for name in part.free()}
            for name in self.binders():
                names.pop(name, None)
            self._free = tuple(names)
        return self._free

    def shape(self) -> Shape:
        """Together with the free names, this fixes the node up to α."""
        if self._shape is None:
            parts = self.parts()
            index = {name: i for i, name in enumerate(self.binders() + self.free())}
            wiring = tuple([index[name] for part in parts for name in part.free()])
            shapes = tuple([part.shape() for part in parts])
            key = (type(self), self.label(), len(self.binders()), shapes, wiring)
            self._shape = _shapes.get(key) or _shapes.setdefault(key, Shape())
        return self._shape

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        """e[e1/x1, …, en/xn], all at once and without capture."""
        if not terms or terms.keys().isdisjoint(self.free()):
            return self
        return self.rebuild([part.substitute(terms) for part in self.parts()])

    def walk(self) -> Iterator[Node]:
        """This node and all inside it, outermost and leftmost first."""
        pending: list[Node] = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.parts()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self is other or (self.free() == other.free() and self.shape() is other.shape())

    def __hash__(self) -> int:
        return hash((self.shape(), self.free()))


def with_fields(plain: type[N]) -> type[N]:
    """The class as a dataclass, whose annotations are its parts."""
    for name in vars(plain).get("__annotations__", ()):
        if any(hasattr(base, name) for base in plain.__bases__):
            raise DefinitionError(f"every node has a `{name}`; give that field another name")
    return dataclass(slots=True, eq=False)(plain)
