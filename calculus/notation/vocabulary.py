"""The words and symbols that the reader and the printer must agree on."""

import re
import unicodedata
from typing import NamedTuple

from calculus.operators import OPERATORS

KEYWORDS = frozenset({"letrec", "let", "in", "case", "of", "if", "then", "else"})
LAMBDAS, NUS = "λ𝜆", "ν𝜈"

# `re` has no class for combining accents, so this admits too much; see `misfit`.
IDENTIFIER = r"[^\W\d](?:[\w']|[^\x00-\u02ff\u2000-\u2bff\u3000\ufeff\ufffd\s])*"

DERIVED_OPERATORS = (">>", "&&", "||", "$")


class Fixity(NamedTuple):
    precedence: int
    associativity: str


_FIXITIES = {
    operator: Fixity(precedence, associativity)
    for precedence, associativity, operators in [
        (8, "right", "^ **"),
        (7, "left", "* / div mod quot rem"),
        (6, "left", "+ -"),
        (5, "right", "++"),
        (4, "none", "== /= < <= > >="),
        (3, "right", "&&"),
        (2, "right", "||"),
        (1, "left", ">>= >>"),
        (0, "right", "$ seq"),
    ]
    for operator in operators.split()
}


def fixity(operator: str) -> Fixity:
    """As in Haskell's Prelude."""
    return _FIXITIES.get(operator, Fixity(9, "left"))


def misfit(word: str) -> int | None:
    """Where a match of IDENTIFIER first has neither a letter, a digit nor an accent."""
    if not word.isascii():
        for index, character in enumerate(word):
            if not character.isascii() and unicodedata.category(character)[0] not in "LMN":
                return index


def is_identifier(text: str) -> bool:
    """Whether the text is read as a word, and as the same one."""
    is_word = re.fullmatch(IDENTIFIER, text) is not None and misfit(text) is None
    return is_word and composed(text) == text


def composed(word: str) -> str:
    """Editors differ on whether é is one character or two. It is the same name either way."""
    return unicodedata.normalize("NFC", word)


def is_symbolic(operator: str) -> bool:
    return not (operator[0].isalpha() or operator[0] == "_")


def is_constructor(word: str) -> bool:
    return word[0].istitle()


def operators() -> list[str]:
    return [">>=", *DERIVED_OPERATORS, *[name for name in OPERATORS if is_symbolic(name)]]
