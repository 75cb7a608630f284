"""Top-level definitions, which abbreviate closed terms, and the limits on what they expand to."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from calculus.machinery.errors import InputError, Place
from calculus.machinery.nodes import Node

N = TypeVar("N", bound=Node)

DEEPEST_NESTING = 10_000
LARGEST_TERM = 200_000
_MOST_FREE_NAMES = 5_000_000


class Definitions(Generic[N]):
    def __init__(self, built_in: Mapping[str, N]) -> None:
        self._terms = dict(built_in)
        self._written: set[str] = set()
        self._measured: dict[int, tuple[Node, int, int]] = {}
        self._free_names = 0

    def define(self, name: str, term: N, place: Place) -> None:
        if name in self._written:
            raise InputError(f"{name} is defined twice", place)
        self._terms[name] = self.expand(term)
        self._written.add(name)

    def expand(self, term: N) -> N:
        """The closed term that this one abbreviates."""
        self._measure(term)
        for name in term.free():
            if name not in self._terms:
                raise InputError(f"{name} is not bound, nor defined above", _use_of(name, term))
        expanded: N = term.substitute({name: self._terms[name] for name in term.free()})
        self._measure(expanded)
        return expanded

    def _measure(self, term: Node) -> None:
        """Refuses a term past the limits, in time that is linear in what is shared."""
        pending = [term]
        while pending:
            node = pending.pop()
            if id(node) in self._measured:
                continue
            if new := [part for part in node.parts() if id(part) not in self._measured]:
                pending += (node, *new)
                continue
            parts = [self._measured[id(part)] for part in node.parts()]
            size = 1 + sum([size for _, size, _ in parts])
            depth = 1 + max([depth for _, _, depth in parts], default=0)
            self._measured[id(node)] = (node, size, depth)
            self._free_names += len(node.free())
            if depth > DEEPEST_NESTING:
                raise InputError(f"terms nest past the limit of {DEEPEST_NESTING:,}", term.place)
            if size > LARGEST_TERM:
                raise too_large(term.place)
            if self._free_names > _MOST_FREE_NAMES:
                raise InputError("too many names are in scope at once", term.place)


def too_large(place: Place | None) -> InputError:
    return InputError(f"written out, this is past the limit of {LARGEST_TERM:,} nodes", place)


def _use_of(name: str, term: Node) -> Place | None:
    while parts := [part for part in term.parts() if name in part.free()]:
        term = parts[0]
    return term.place
