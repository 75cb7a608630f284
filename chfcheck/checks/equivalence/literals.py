"""The literals that contexts supply: a few plain ones, and those near the fragments' own."""

import math
from collections.abc import Iterable

from calculus.machinery.nodes import Node
from calculus.terms import Char, Lit, Literal, Prim

_MOST_BORROWED = 24

_PLAIN: dict[str, list[Literal]] = {
    "Int": [1, 2, 3, 0, -1, 4, 7, -3, 10, 100],
    "Double": [1.0, 2.0, 0.1, 0.0, -1.0, 0.2, 0.3, 1e308],
    "Char": [Char(c) for c in "abcA0 "],
    "String": ["a", "b", "ab", ""],
}
_TYPES = {int: "Int", float: "Double", Char: "Char", str: "String"}


def literal_pools(nodes: Iterable[Node]) -> dict[str, list[Literal]]:
    """For each type of literals. The first three of a pool are the ones supplied as a rule."""
    own = [node.value for node in nodes if isinstance(node, Lit)]
    own = list({(type(value), value): value for value in own}.values())[:_MOST_BORROWED]
    pools = {name: plain.copy() for name, plain in _PLAIN.items()}
    for value in [near for literal in own for near in _neighbours(literal)]:
        if value not in (pool := pools[_TYPES[type(value)]]):
            pool.append(value)
    return pools


def compared_literals(nodes: Iterable[Node]) -> dict[str, list[Literal]]:
    """For each type, the values at which one of the fragments' comparisons changes its answer."""
    found: dict[str, list[Literal]] = {}
    for node in nodes:
        if isinstance(node, Prim) and node.operator in ("==", "/=", "<", "<=", ">", ">="):
            for literal in [operand.value for operand in node.operands if isinstance(operand, Lit)]:
                near = _neighbours(literal)[: 1 if node.operator in ("==", "/=") else 3]
                pool = found.setdefault(_TYPES[type(literal)], [])
                pool += [value for value in near if value not in pool]
    return found


def _neighbours(value: Literal) -> list[Literal]:
    if isinstance(value, int):
        return [value, value + 1, value - 1, -value, value // 2, math.isqrt(abs(value))]
    if isinstance(value, Char):
        codes = [ord(value), ord(value) + 1, ord(value) - 1]
        return [Char(chr(code)) for code in codes if 0 <= code <= 0x10FFFF]
    return [] if isinstance(value, float) and not math.isfinite(value) else [value]
