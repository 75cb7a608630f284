"""Recursive groups of definitions. Importing networkx for this would double the time to load."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def recursive_groups(roots: Iterable[T], uses: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The strongly connected components that the roots reach, each after those that it uses."""
    groups: list[list[T]] = []
    stack: list[T] = []
    height: dict[T, float] = {}

    def visit(item: T) -> float:
        if item in height:
            return height[item]
        own = len(stack)
        lowest: float = own
        height[item] = own
        stack.append(item)
        for other in uses(item):
            lowest = min(lowest, visit(other))
        if lowest == own:
            groups.append(stack[own:])
            height.update(dict.fromkeys(stack[own:], float("inf")))
            del stack[own:]
        return lowest

    for root in roots:
        visit(root)
    return groups
