"""The operators on literals (an extension): their types and what they compute."""

import math
import operator
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from calculus.machinery import doubles
from calculus.machinery.errors import LimitExceeded
from calculus.terms import FALSE, TRUE, Char, Expr, Lit, Literal

# One step on larger values could outlast any time limit, or exhaust memory.
LARGEST_INTEGER_BITS = 1 << 20
LONGEST_STRING = 1 << 24


class Operator(NamedTuple):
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


def _replace(old: str, new: str, text: str) -> str:
    if len(text) + text.count(old) * (len(new) - 1) > LONGEST_STRING:
        raise LimitExceeded("string size")
    return text.replace(old, new)


def _decimal(number: int) -> str:
    # `str` refuses integers of more than a few thousand digits.
    from decimal import Decimal

    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def _character(code: int) -> Char | None:
    return Char(chr(code)) if 0 <= code <= 0x10FFFF else None


def wrapped(number: int) -> int:
    """The number as a signed integer of 64 bits."""
    if -(1 << 63) <= number < 1 << 63:
        return number
    return ((number + (1 << 63)) & ((1 << 64) - 1)) - (1 << 63)


def _quotient(m: int, n: int) -> int | None:
    return None if n == 0 else m // n if (m < 0) == (n < 0) else -(-m // n)


def _remainder(m: int, n: int) -> int | None:
    return None if n == 0 else m % abs(n) if m >= 0 else -(-m % abs(n))


def _unless_overflowing(number: int | None) -> int | None:
    return None if number == 1 << 63 else number


def _show_in_style(style: str, places: int, single: int, x: float) -> str:
    if places > LONGEST_STRING:
        raise LimitExceeded("string size")
    return doubles.show(x, doubles.SINGLE if single else doubles.DOUBLE, style, places)


def _recased(change: Callable[[str], str]) -> Callable[[str], Char]:
    return lambda c: Char(change(c) if len(change(c)) == 1 else c)


def _on_integers(compute: Callable[[int, int], int | None]) -> Operator:
    return Operator(("Int", "Int"), "Int", compute)


def _exactly(part: Callable[[Fraction], int]) -> Operator:
    return Operator(("Double",), "Int", lambda x: part(doubles.exact(x)))


_NUMBERS = ("Int", "Double")
_ORDERED = ("Int", "Double", "Char", "String")

OPERATORS: dict[str, Operator] = {
    "+": Operator(("a", "a"), "a", operator.add, _NUMBERS),
    "-": Operator(("a", "a"), "a", operator.sub, _NUMBERS),
    "*": Operator(("a", "a"), "a", _multiply, _NUMBERS),
    "div": Operator(("Int", "Int"), "Int", lambda m, n: m // n if n else None),
    "mod": Operator(("Int", "Int"), "Int", lambda m, n: m % n if n else None),
    "==": Operator(("a", "a"), "Bool", operator.eq, _ORDERED),
    "/=": Operator(("a", "a"), "Bool", operator.ne, _ORDERED),
    "<": Operator(("a", "a"), "Bool", operator.lt, _ORDERED),
    "<=": Operator(("a", "a"), "Bool", operator.le, _ORDERED),
    ">": Operator(("a", "a"), "Bool", operator.gt, _ORDERED),
    ">=": Operator(("a", "a"), "Bool", operator.ge, _ORDERED),
    "ord": Operator(("Char",), "Int", ord),
    "chr": Operator(("Int",), "Char", _character),
    "++": Operator(("String", "String"), "String", _append),
    "singleton": Operator(("Char",), "String", str),
    "show": Operator(("Int",), "String", _decimal),
    "error": Operator(("String",), "b", lambda message: None),
}

_FUNCTIONS = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"

# What Haskell's library needs besides. Its Int has 64 bits; CHF's is its Integer.
OPERATORS |= {
    "quot": _on_integers(_quotient),
    "rem": _on_integers(_remainder),
    "wrap64": Operator(("Int",), "Int", wrapped),
    "plus64": _on_integers(lambda m, n: wrapped(m + n)),
    "minus64": _on_integers(lambda m, n: wrapped(m - n)),
    "times64": _on_integers(lambda m, n: wrapped(m * n)),
    "div64": _on_integers(lambda m, n: _unless_overflowing(m // n) if n else None),
    "quot64": _on_integers(lambda m, n: _unless_overflowing(_quotient(m, n))),
    "divideDouble": Operator(("Double", "Double"), "Double", doubles.divide),
    "powerDouble": Operator(("Double", "Double"), "Double", doubles.power),
    "ratioToDouble": Operator(("Int", "Int"), "Double", doubles.from_ratio),
    "roundToSingle": Operator(("Double",), "Double", doubles.to_single),
    "truncateDouble": _exactly(math.trunc),
    "numeratorOfDouble": _exactly(lambda x: x.numerator),
    "denominatorOfDouble": _exactly(lambda x: x.denominator),
    **{
        f"{name}Double": Operator(("Double",), "Double", doubles.total(getattr(math, name)))
        for name in _FUNCTIONS.split()
    },
    "showDouble": Operator(("Double",), "String", doubles.show),
    "formatDouble": Operator(("Char", "Int", "Int", "Double"), "String", _show_in_style),
    "categoryOfChar": Operator(("Char",), "String", unicodedata.category),
    "upperChar": Operator(("Char",), "Char", _recased(str.upper)),
    "lowerChar": Operator(("Char",), "Char", _recased(str.lower)),
    "headOfString": Operator(("String",), "Char", lambda s: Char(s[0]) if s else None),
    "tailOfString": Operator(("String",), "String", lambda s: s[1:] if s else None),
    "replaceInString": Operator(("Char", "String", "String"), "String", _replace),
}


def compute(name: str, operands: Sequence[Literal]) -> Expr | None:
    """The operator's value, or None where it has none, as for `error` and division by zero."""
    result = OPERATORS[name].compute(*operands)
    if isinstance(result, bool):
        return TRUE if result else FALSE
    return None if result is None else Lit(result)


def failure(name: str, operands: Sequence[Literal]) -> str:
    """Why the operator has no value on these."""
    if name == "error":
        return str(operands[0])
    return "divide by zero" if list(operands[1:]) == [0] else f"{name} has no value here"
