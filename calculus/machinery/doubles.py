"""Floating-point operators with IEEE's results where Python raises, and GHC's decimal forms."""

import math
import struct
from collections.abc import Callable
from fractions import Fraction

# The bits of the significand, and the exponent of the smallest positive number.
DOUBLE = (53, -1074)
SINGLE = (24, -149)


def divide(left: float, right: float) -> float:
    if right:
        return left / right
    return left * math.copysign(math.inf, right)


def from_ratio(numerator: int, denominator: int = 1) -> float | None:
    try:
        return numerator / denominator if denominator else None
    except OverflowError:
        return math.inf if (numerator > 0) == (denominator > 0) else -math.inf


def exact(x: float) -> Fraction:
    """As in GHC, the bits of an infinity or of the usual NaN are read like any others."""
    if math.isnan(x):
        return Fraction(-3 << 1023)
    return Fraction(x) if math.isfinite(x) else Fraction((1 if x > 0 else -1) << 1024)


def to_single(x: float) -> float:
    try:
        return float(struct.unpack("<f", struct.pack("<f", x))[0])
    except OverflowError:
        return math.copysign(math.inf, x)


def power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base if exponent % 2 == 1 else 1)


def total(function: Callable[[float], float]) -> Callable[[float], float]:
    """The function of `math`, with NaN and the infinities in place of its exceptions."""

    def compute(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.copysign(math.inf, x if function is math.sinh else 1)
        except ValueError:
            if function is math.atanh and abs(x) == 1:
                return x * math.inf
            return -math.inf if function is math.log and x == 0 else math.nan

    return compute


def _digits(x: float, precision: tuple[int, int]) -> tuple[str, int]:
    """The fewest digits d and the e with which 0.d × 10^e lies strictly nearest to x > 0.

    This is Steele and White's method. `repr` differs in that it accepts a tie, as for 1e23.
    """
    bits, least = precision
    exponent = max(math.frexp(x)[1] - bits, least)
    significand = int(math.ldexp(x, -exponent))
    gap_shrinks = significand == 1 << (bits - 1) and exponent > least
    # x is rest / scale, and its neighbours' midpoints are `below` and `above` away from it.
    unit, scale = 1 << max(exponent, 0), 4 << max(-exponent, 0)
    rest, above, below = 4 * significand * unit, 2 * unit, unit if gap_shrinks else 2 * unit
    e = math.floor(math.log10(x)) - 1
    if e < 0:
        rest, above, below = rest * 10**-e, above * 10**-e, below * 10**-e
    else:
        scale *= 10**e
    while rest + above > scale:
        scale, e = scale * 10, e + 1
    digits = ""
    while True:
        digit, rest = divmod(rest * 10, scale)
        above, below = above * 10, below * 10
        may_round_down, may_round_up = rest < below, rest + above > scale
        if may_round_down or may_round_up:
            rounds_up = may_round_up and (not may_round_down or 2 * rest >= scale)
            return digits + str(digit + rounds_up), e
        digits += str(digit)


def show(x: float, precision: tuple[int, int] = DOUBLE, style: str = "g", places: int = -1) -> str:
    """As `show`, or for the styles f and e as `showFFloat` and `showEFloat`."""
    if math.isnan(x):
        return "NaN"
    if math.copysign(1, x) < 0:
        return "-" + show(-x, precision, style, places)
    if math.isinf(x):
        return "Infinity"
    digits, e = _digits(x, precision) if x else ("0", 1)
    if style == "f" or (style == "g" and 0 <= e <= 7):
        return _fixed(digits, e, places)
    mantissa = _fixed(digits, 1, places)
    if mantissa.startswith("10"):
        mantissa, e = _fixed("1", 1, places), e + 1
    return f"{mantissa}e{e - 1}"


def _fixed(digits: str, e: int, places: int) -> str:
    digits, e = "0" * (1 - e) + digits.ljust(e, "0"), max(e, 1)
    if places < 0:
        return f"{digits[:e]}.{digits[e:] or 0}"
    kept = min(places, len(digits) - e)
    dropped = len(digits) - e - kept
    rounded = str(round(int(digits), -dropped) // 10**dropped).zfill(kept + 1)
    point = len(rounded) - kept
    return rounded[:point] + ("." + rounded[point:].ljust(places, "0") if places else "")
