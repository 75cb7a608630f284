"""The operators on literals (an extension): their types and what they compute."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from calculus.errors import LimitExceeded
from calculus.terms import FALSE, TRUE, Char, Expr, Lit, Literal

# One step on larger values could outlast any time limit, or exhaust memory.
LARGEST_INTEGER_BITS = 1 << 20
LONGEST_STRING = 1 << 24


class Primitive(NamedTuple):
    """In a signature, `a` is one of the types in `over`, the first by default; `b` is any type."""

    operands: tuple[str, ...]
    result: str
    compute: Callable[..., Literal | bool | None]
    over: tuple[str, ...] = ()


def _multiply(left: Any, right: Any) -> Any:
    if isinstance(left, int) and left.bit_length() + right.bit_length() > LARGEST_INTEGER_BITS:
        raise LimitExceeded("integer size")
    return left * right


def _append(left: str, right: str) -> str:
    if len(left) + len(right) > LONGEST_STRING:
        raise LimitExceeded("string size")
    return str(left) + str(right)


def _decimal(number: int) -> str:
    # `str` refuses integers of more than a few thousand digits.
    from decimal import Decimal

    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def _character(code: int) -> Char | None:
    return Char(chr(code)) if 0 <= code <= 0x10FFFF else None


_NUMBERS = ("Int", "Double")
_ORDERED = ("Int", "Double", "Char", "String")

PRIMITIVES: dict[str, Primitive] = {
    "+": Primitive(("a", "a"), "a", operator.add, _NUMBERS),
    "-": Primitive(("a", "a"), "a", operator.sub, _NUMBERS),
    "*": Primitive(("a", "a"), "a", _multiply, _NUMBERS),
    "div": Primitive(("Int", "Int"), "Int", lambda m, n: m // n if n else None),
    "mod": Primitive(("Int", "Int"), "Int", lambda m, n: m % n if n else None),
    "==": Primitive(("a", "a"), "Bool", operator.eq, _ORDERED),
    "/=": Primitive(("a", "a"), "Bool", operator.ne, _ORDERED),
    "<": Primitive(("a", "a"), "Bool", operator.lt, _ORDERED),
    "<=": Primitive(("a", "a"), "Bool", operator.le, _ORDERED),
    ">": Primitive(("a", "a"), "Bool", operator.gt, _ORDERED),
    ">=": Primitive(("a", "a"), "Bool", operator.ge, _ORDERED),
    "ord": Primitive(("Char",), "Int", ord),
    "chr": Primitive(("Int",), "Char", _character),
    "++": Primitive(("String", "String"), "String", _append),
    "singleton": Primitive(("Char",), "String", str),
    "show": Primitive(("Int",), "String", _decimal),
    "error": Primitive(("String",), "b", lambda message: None),
}


def compute(name: str, operands: Sequence[Literal]) -> Expr | None:
    """The operator's value, or None where it has none, as for `error` and division by zero."""
    result = PRIMITIVES[name].compute(*operands)
    if isinstance(result, bool):
        return TRUE if result else FALSE
    return None if result is None else Lit(result)
