"""Reading a file of definitions, assertions and one main item, by a lark grammar.

A definition or an assertion ends at the next line that starts in column 1.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any, Generic, TypeVar

from lark import Lark, Token, Transformer_NonRecursive, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError
from lark.lark import PostLex
from lark.tree import Meta

from calculus.machinery.errors import InputError, Place
from calculus.machinery.nodes import Node, allow_deep_terms

N = TypeVar("N", bound=Node)

LONGEST_FILE = 1_000_000
DEEPEST_NESTING = 10_000
LARGEST_TERM = 200_000
_MOST_FREE_NAMES = 5_000_000

_END = "_END"
_NOTABLE = re.compile(r'"(?:\\.|[^"\\\n])*"|--.*|\{-|[^\x00-\x7f]')
_COMMENT_MARK = re.compile(r"\{-|-\}")
_LOOK_ALIKES = {"−": "-", "∆": "Δ", "′": "'", "’": "'", "\u200b": " ", "\ufeff": " "}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def place_of(where: Meta | Token) -> Place:
    return Place(getattr(where, "line", 1) or 1, getattr(where, "column", 1) or 1)


def builds(form: Callable[..., N]) -> Callable[[Any, Meta, Any], N]:
    """A builder's method for a rule of the grammar whose parts are just those of the node."""
    return lambda _, meta, parts: form(*parts, place=place_of(meta))


def parse(text: str, package: str, builder: Transformer_NonRecursive[Token, Any]) -> Any:
    """What the builder makes of the text, by the grammar.lark of the package."""
    if len(text) > LONGEST_FILE:
        raise InputError(f"the file is longer than the limit of {LONGEST_FILE:,} characters")
    allow_deep_terms()
    text = _clean(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    if not text.strip():
        raise InputError("the file holds no program", Place(1, 1))
    try:
        return builder.transform(_parser(package).parse(text))
    except UnexpectedCharacters as error:
        raise InputError(_stray(error.char), Place(error.line, error.column)) from None
    except UnexpectedToken as error:
        raise _unexpected(error, package) from None
    except VisitError as error:
        raise error.orig_exc from None


def _clean(text: str) -> str:
    """Comments become spaces, and the letters of a PDF become plain ones. Strings stay."""
    pieces = []
    position = 0
    while found := _NOTABLE.search(text, position):
        pieces.append(text[position : found.start()])
        piece, position = found[0], found.end()
        if piece == "{-":
            position = _end_of_comment(text, found.start())
            piece = re.sub(r".", " ", text[found.start() : position])
        elif piece.startswith("--"):
            piece = ""
        elif len(piece) == 1 and piece not in _SUPERSCRIPTS:
            piece = _LOOK_ALIKES.get(piece) or unicodedata.normalize("NFKC", piece)
        pieces.append(piece)
    return "".join(pieces) + text[position:]


def _end_of_comment(text: str, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "{-" else -1
        if depth == 0:
            return mark.end()
    place = Place(text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start))
    raise InputError("this comment is never closed", place)


class _Layout(PostLex):
    def process(self, stream: Iterable[Token]) -> Iterator[Token]:
        tokens = list(stream)
        in_main = False
        for i, token in enumerate(tokens):
            opens = token == "assert" or tokens[i + 1 : i + 2] == ["="]
            if i == 0 or (token.column == 1 and (opens or not in_main)):
                if i:
                    yield _end_after(tokens[i - 1])
                in_main = not opens
            yield token
        if tokens:
            yield _end_after(tokens[-1])


def _end_after(token: Token) -> Token:
    return Token(_END, "", token.end_pos, token.end_line, token.end_column)


@cache
def _parser(package: str) -> Lark:
    grammar = files(package).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", postlex=_Layout(), propagate_positions=True)


def _stray(character: str) -> str:
    if character.isascii() and character.isprintable():
        return f"unexpected character {character!r}"
    return f"unexpected character U+{ord(character):04X} {unicodedata.name(character, '')}".strip()


def _unexpected(error: UnexpectedToken, package: str) -> InputError:
    token = error.token
    ended = token.type in (_END, "$END")
    message = "this ends too early" if ended else f"unexpected {token[:40]!a}"
    accepted = sorted(error.accepts or error.expected)
    if len(accepted) <= 3:
        message += f"; expected {' or '.join([_spelling(name, package) for name in accepted])}"
    return InputError(message, place_of(token))


def _spelling(terminal: str, package: str) -> str:
    if terminal in (_END, "$END"):
        return "a new line that starts in column 1"
    pattern = _parser(package).get_terminal(terminal).pattern
    return f"'{pattern.value}'" if pattern.type == "str" else _SPELLINGS[terminal.strip("_")]


_SPELLINGS = {
    "NAME": "a name",
    "STRING": "a string",
    "RELATION": "'~'",
    "POWER": "a power",
    "LAMBDA": "'\\'",
    "ARROW": "'->'",
    "YIELDS": "'=>'",
    "BIND": "'>>='",
    "TIMES": "'*'",
    "OR": "'\\/'",
    "AND": "'/\\'",
}


# Top-level definitions abbreviate closed terms, within limits on what they expand to.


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
