"""The settings of the wide grammar, which are drawn afresh for each program.

A program that dwells on a few kinds of thing meets their rare combinations far sooner than one
with a little of everything.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from calculus.operators import OPERATORS
from calculus.terms import Char, Expr, Lit, Literal, Prim
from chfcheck.checks.fuzzing.hints import NO_HINTS, Hints

T = TypeVar("T")

_POWERS = [
    sign * (1 << n) + d
    for n in (7, 8, 16, 31, 32, 53, 63, 64)
    for sign in (1, -1)
    for d in (0, -1, 1)
]
_INTEGERS: list[list[int]] = [
    [0, 1, -1, 2, -2, 3, -3],
    [0, 1, -1, 2, -2, 3, -3, 5, -5, 7, -7, 10, -10],
    [*range(-20, 130), 255, 1000, -1000, 0xE9, 0x3BB, 0xD800, 0x10FFFF, 0x110000],
    [0, 1, -1, 2, *_POWERS, 10**18, 10**30, -(10**30)],
    [-1, 1, 0, 2, -(1 << 63), (1 << 63) - 1, 1 << 63, 1 << 62],
]
_DOUBLES: list[list[float]] = [
    [0.0, -0.0, 1.0, -1.0, math.inf, -math.inf, math.nan],
    [0.5, -0.5, 1.5, -1.5, 2.5, -2.5, 2.0, -2.0, 0.1, 0.2, 3.0, -8.0, 0.0, 1.0, 0.125],
    [1e-320, 5e-324, 1e308, -1e308, 1e7, 9999999.0, 0.05, 1e21, 2.0**53, 2.0**63, 1e-7, 1000.0],
]
_ALPHABETS = [
    "ab",
    "abAZz09 ",
    "a \n\t\r\0\\\"'",
    "aéßÉλΣςİǆ中\u0301\xa0ÿ",
    "a😀\uffff\U0010ffff\ud800\x7f\x80",
    "-+.01e",
]
_LOOKALIKES: list[list[Literal]] = [
    [0, 0.0, -0.0, "", "0", Char("0"), Char("\0")],
    [1, 1.0, -1, "1", Char("1")],
    [Char("a"), "a", Char("A"), "A", 97],
    [math.nan, math.nan, 2**53, 2**53 + 1, 2.0**53, -1, -2],
]
_NAMES = [
    ("x", "y", "z", "w"),
    ("x", "x'1", "x'2", "x'"),
    ("t", "t'1", "t'2", "t'3"),
    ("f", "main'1", "mvar", "future"),
    ("λ1", "é", "_x", "x'1'1"),
]
_CONSTRUCTORS = ["On", "Once", "ON", "NotOn", "On1", "On'", "No", "Ón"]
_WIDTHS = [[1, 2, 3], [3, 4, 5], [2, 6, 7, 8, 9], [10, 11, 12, 13, 17]]
_DEPTHS = [[1, 2, 3], [2, 4, 6], [7, 9, 11, 13], [17, 21, 26, 34], [51, 66]]
_LARGEST_SIZE = 130
_LONGEST_TEXT = 5000


class Style:
    def __init__(self, pick: Callable[[int], int], hints: Hints = NO_HINTS) -> None:
        self.pick, self.forms = pick, hints.forms
        literals = hints.literals if pick(4) else ()
        self._numbers = [n for n in literals if isinstance(n, int)]
        self._fractions = [x for x in literals if isinstance(x, float)]
        self._texts = [s for s in literals if isinstance(s, str) and len(s) <= _LONGEST_TEXT]
        self._operators = [s for s in self._texts if s in OPERATORS]
        self._integers, self._doubles = self.one_of(_INTEGERS), self.one_of(_DOUBLES)
        self._alphabet = self.one_of(_ALPHABETS)
        self._widths, self._depths = self.one_of(_WIDTHS), self.one_of(_DEPTHS)
        words = [s for s in self._texts if s[:1].islower() and s not in OPERATORS and s != "main"]
        hinted = [self.one_of(words)] if words and pick(2) else []
        self.names = tuple(dict.fromkeys([*hinted, *self.one_of(_NAMES)]))

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.pick(len(options))]

    def literal(self, type_name: str) -> Literal:
        makers: dict[str, Callable[[], Literal]] = {
            "Int": self.integer,
            "Double": self.double,
            "Char": self.character,
        }
        return makers.get(type_name, self.text)()

    def lookalikes(self) -> list[Literal]:
        """Some that are equal, or are hashed or printed alike, though they differ."""
        family = self.one_of(_LOOKALIKES)
        return [self.one_of(family) for _ in range(self.one_of([2, 3, 4]))]

    def integer(self) -> int:
        if self._numbers and not self.pick(3):
            return self.one_of([1, 1, 1, -1]) * self._near_a_hint()
        return self.one_of(self._integers)

    def _near_a_hint(self) -> int:
        return self.one_of(self._numbers) + self.one_of([0, 0, 1, 1, -1, 2])

    def double(self) -> float:
        if (hinted := [*self._fractions, *self._numbers]) and not self.pick(4):
            near = self.one_of(hinted)
            if abs(near) < 1e300:
                return near * self.one_of([1.0, 1.0, -1.0, 2.0, 0.5])
        return self.one_of(self._doubles)

    def character(self) -> Char:
        if not self.pick(3):
            codes = [n + d for n in self._numbers if 31 < n < 0x10FFFF for d in (0, 1)]
            if hinted := [*map(chr, codes), *[c for s in self._texts if len(s) < 4 for c in s]]:
                return Char(self.one_of(hinted))
        return Char(self.one_of(self._alphabet))

    def text(self) -> str:
        length = self.one_of(
            [0, 1, 1, 2, 2, 3, 4, self.width(), self._size([40, 300], _LONGEST_TEXT)]
        )
        pieces = [str(self.character()) for _ in range(min(length, 12))]
        text = "".join(pieces * (length // 12 + 1))[:length]
        if self._texts and not self.pick(4):
            hint = self.one_of(self._texts)
            return self.one_of([hint, hint, hint + text, text + hint, text + hint + text])
        return text

    def constructors(self, count: int) -> list[str]:
        """Names that may differ only at one end, in length, or in the case of a letter."""
        stem = self.one_of(["C", "Just'", "ConstructorWithALongName"])
        alike = sorted(_CONSTRUCTORS[: count + 1], key=lambda _: self.pick(100))
        return [*(alike if self.pick(3) else []), *[f"{stem}{n}" for n in range(count)]][:count]

    def operator(self, fitting: Sequence[str]) -> str:
        hinted = [name for name in self._operators if name in fitting]
        return self.one_of(hinted if hinted and self.pick(5) else fitting)

    def failure(self) -> Expr:
        """An operator that has no value here."""
        name = self.operator(["error", "error", "div", "mod", "quot", "rem"])
        return Prim(name, (Lit("no"),) if name == "error" else (Lit(self.integer()), Lit(0)))

    def width(self) -> int:
        """Of a constructor, a letrec or a call."""
        return self._size(self._widths, _LARGEST_SIZE)

    def depth(self) -> int:
        return self._size(self._depths, _LARGEST_SIZE)

    def _size(self, usual: Sequence[int], largest: int) -> int:
        if self._numbers and self.pick(2) and 2 < (size := self._near_a_hint()) <= largest:
            return size
        return self.one_of(usual)
