"""Solving equations between types in near-linear time.

Types are graphs that share their parts, since a type can double in size with each binding.
Unification merges nodes without an occurs check; one search for cycles afterwards stands for it.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from calculus.datatypes import Parameter, Type
from calculus.machinery.errors import LimitExceeded

LARGEST_TYPE = 100_000
_LARGEST_SKETCH = 40
_LETTERS = "abcdefghijklmnopqrstuvwxyz"


class Cell:
    """A node of a type: a type constructor with its arguments, or an unknown if it has no name."""

    __slots__ = ("arguments", "link", "name")

    def __init__(self, name: str = "", arguments: Sequence[Cell] = ()) -> None:
        self.name = name
        self.arguments = arguments
        self.link: Cell | None = None

    def find(self) -> Cell:
        """The cell that stands for all those merged with this one."""
        root = self
        while root.link is not None:
            root = root.link
        cell = self
        while cell.link is not None:
            cell.link, cell = root, cell.link
        return root


def instantiate(t: Type | Parameter, parameters: dict[str, Cell]) -> Cell:
    if isinstance(t, Parameter):
        return parameters.setdefault(t.name, Cell())
    return Cell(t.name, [instantiate(argument, parameters) for argument in t.arguments])


class Equations:
    def __init__(self) -> None:
        self.sides: list[tuple[Cell, Cell]] = []
        self._merged: list[Cell] = []

    def solve(self) -> tuple[int, bool] | None:
        """Solve them all, or else all before the first that fails.

        In that case, give its index and whether it asks for an infinite type.
        """
        count = self._solve_first(len(self.sides))
        if count < len(self.sides):
            self._solve_first(count)
        if not self._has_cycle():
            return (count, False) if count < len(self.sides) else None

        def is_infinite(index: int) -> bool:
            self._solve_first(index + 1)
            return self._has_cycle()

        index = bisect_left(range(count), True, key=is_infinite)
        self._solve_first(index)
        return index, True

    def _solve_first(self, count: int) -> int:
        for cell in self._merged:
            cell.link = None
        self._merged.clear()
        for index in range(count):
            if not self._unify(*self.sides[index]):
                return index
        return count

    def _unify(self, left: Cell, right: Cell) -> bool:
        pending = [(left, right)]
        while pending:
            left, right = pending.pop()
            left, right = left.find(), right.find()
            if left is right:
                continue
            if not right.name:
                left, right = right, left
            if left.name:
                if left.name != right.name:
                    return False
                pending += zip(left.arguments, right.arguments, strict=True)
            left.link = right
            self._merged.append(left)
        return True

    def _has_cycle(self) -> bool:
        finished: dict[Cell, bool] = {}

        def on_cycle(cell: Cell) -> bool:
            if cell in finished:
                return not finished[cell]
            finished[cell] = False
            for argument in cell.arguments:
                if on_cycle(argument.find()):
                    return True
            finished[cell] = True
            return False

        return any(on_cycle(cell.find()) for cell in self._merged)


class Solution:
    """Reads solved cells as types. An unknown is `chosen`, or else `default`, or a parameter."""

    def __init__(self, chosen: Mapping[Cell, Type], default: Type | None) -> None:
        self._default = default
        self._types: dict[Cell, tuple[Type | Parameter, int]] = {
            cell: (t, 1) for cell, t in chosen.items()
        }
        self._parameters = 0

    def type_of(self, cell: Cell) -> Type | Parameter:
        t, size = self._read(cell.find())
        if size > LARGEST_TYPE:
            raise LimitExceeded("type size")
        return t

    def sketch(self, cell: Cell) -> Type | Parameter:
        """The type for a message: of any size, and cut short where it is large."""
        budget = _LARGEST_SKETCH

        def outline(t: Type | Parameter) -> Type | Parameter:
            nonlocal budget
            budget -= 1
            if isinstance(t, Parameter) or not t.arguments:
                return t
            return (
                Type(t.name, tuple([outline(a) for a in t.arguments]))
                if budget > 0
                else Type("...")
            )

        return outline(self._read(cell.find())[0])

    def _read(self, cell: Cell) -> tuple[Type | Parameter, int]:
        if cell not in self._types:
            parts = [self._read(argument.find()) for argument in cell.arguments]
            size = min(1 + sum([size for _, size in parts]), LARGEST_TYPE + 1)
            t = Type(cell.name, tuple([t for t, _ in parts])) if cell.name else self._unknown()
            self._types[cell] = t, size
        return self._types[cell]

    def _unknown(self) -> Type | Parameter:
        if self._default:
            return self._default
        number, letter = divmod(self._parameters, len(_LETTERS))
        self._parameters += 1
        return Parameter(f"{_LETTERS[letter]}{number or ''}")
