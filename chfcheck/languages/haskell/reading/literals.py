"""Numeric literals, exactly as written. A malformed one raises ValueError."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

LONGEST_NUMBER = 20_000


def number(literal: str) -> int | Fraction:
    digits = literal.replace("_", "").lower()
    if len(digits) <= LONGEST_NUMBER and re.fullmatch("0x[0-9a-f]+|0o[0-7]+|0b[01]+", digits):
        return int(digits, 0)
    try:
        value = Decimal(digits)
    except InvalidOperation:
        raise ValueError("this number is malformed") from None
    if max(len(digits), abs(value.adjusted())) > LONGEST_NUMBER:
        raise ValueError(f"this number is longer than the limit of {LONGEST_NUMBER:,} digits")
    return int(value) if digits.isdigit() else Fraction(value)
