"""Running tree-sitter, and saying where and why it fails."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

import tree_sitter
import tree_sitter_haskell

from calculus.machinery.errors import InputError
from calculus.notation import literals
from chfcheck.languages.haskell.reading.source import Source

# The tokens of code that has no comments, as far as masking and bracket matching must tell them

# A letter or digit beyond ASCII is anything outside the blocks of punctuation and symbols.
_LETTER = rb"(?:[A-Za-z_]|[\xc3-\xe1\xe3-\xf4][\x80-\xbf]+)"
_REST_OF_NAME = rb"(?:" + _LETTER + rb"|[0-9'])*+"

STRING = literals.STRING.encode()
TOKEN = re.compile(
    rb"""%b
       | (?P<char>'(?:[^'\\\n][\x80-\xbf]*|\\[^\n][^'\n]{0,8})')
       | [0-9]\w*(?:\.[0-9]\w*)?(?:(?<=[0-9][eE])[-+][0-9]+)?
       | (?:[A-Z]%b\.(?=[A-Za-z_\xc3-\xf4]|[-!#$%%&*+./<=>?@\\^|~:]))*
         (?:(?P<name>%b%b)|(?P<operator>[-!#$%%&*+./<=>?@\\^|~:]+))
       | \S[\x80-\xbf]*"""
    % (STRING, _REST_OF_NAME, _LETTER, _REST_OF_NAME),
    re.VERBOSE,
)


MOST_TOKENS = 100_000
DEEPEST_BRACKETS = 5_000
DEEPEST_BLOCKS = 80

# tree-sitter's scanner forgets all of its state beyond some 125 open brackets and blocks.
_BRACKETS_PARSED_AT_ONCE = 20
_LIKE_A_QUASI_QUOTATION = re.compile(rb"\[[\w.'\x80-\xff]+\|")
_CLOSERS = {b"(": b")", b"[": b"]", b"{": b"}"}
_BLOCK_OPENERS = ("do", "of", "let", "where", "case")


class Piece(NamedTuple):
    """Code that is parsed by itself: the whole text, or a bracket that would be misread in it."""

    start: int
    end: int
    inner: dict[int, Piece]
    """The pieces that are left out of this one, by their start."""


def pieces_of(source: Source, shown: bytes) -> Piece:
    """Also finds a bracket without its partner, which tree-sitter would place badly."""
    nested = [Piece(0, len(shown), {})]
    opened: list[tuple[bytes, int]] = []
    for count, token in enumerate(TOKEN.finditer(shown)):
        text, start = token[0], token.start()
        if count == MOST_TOKENS:
            message = f"the file is longer than the limit of {MOST_TOKENS:,} tokens"
            raise InputError(message, source.place(start))
        if text in _CLOSERS:
            opened.append((text, start))
            if len(opened) > DEEPEST_BRACKETS:
                message = f"brackets nest too deeply here; the limit is {DEEPEST_BRACKETS:,}"
                raise InputError(message, source.place(start))
            is_deep = len(opened) % _BRACKETS_PARSED_AT_ONCE == 0 and text != b"{"
            if is_deep or _LIKE_A_QUASI_QUOTATION.match(shown, start):
                nested.append(Piece(start, 0, {}))
        elif text in b")]}":
            if not opened or _CLOSERS[opened[-1][0]] != text:
                raise _unmatched(source, text, start, opened)
            if opened.pop()[1] == nested[-1].start and nested[1:]:
                piece = nested.pop()._replace(end=start + 1)
                if piece.end - piece.start > 2:
                    nested[-1].inner[piece.start] = piece
    if opened:
        text, start = opened[-1]
        raise InputError(
            f"syntax error: this `{text.decode()}` is never closed", source.place(start)
        )
    return nested[0]


def _unmatched(
    source: Source, closer: bytes, offset: int, opened: list[tuple[bytes, int]]
) -> InputError:
    message = f"syntax error: unexpected `{closer.decode()}`"
    if opened and (place := source.place(opened[-1][1])):
        message += f"; the `{opened[-1][0].decode()}` on line {place.line} is still open"
    return InputError(message, source.place(offset))


def text_of(piece: Piece, shown: bytes) -> bytes:
    """With a constructor in place of each inner piece."""
    parts: list[bytes] = []
    done = piece.start
    for start, end, _ in piece.inner.values():
        blank = re.sub(rb"[^\n]", b" ", shown[start + 2 : end - 1])
        parts += (shown[done:start], b"(X", blank, b")")
        done = end
    return b"".join([*parts, shown[done : piece.end]])


@cache
def _language() -> tree_sitter.Language:
    return tree_sitter.Language(tree_sitter_haskell.language())


def tree_of(text: bytes) -> tree_sitter.Node:
    return tree_sitter.Parser(_language()).parse(text).root_node


def syntax_error(source: Source, text: bytes, shift: int) -> InputError:
    """For a text with an error, whose byte i stands for byte i + shift of the source."""
    stop = max(_end_of_what_parses(text) + shift, 0)
    if _open_blocks(tree_of(text[: stop - shift])) > DEEPEST_BLOCKS:
        message = f"blocks nest too deeply here; the limit is {DEEPEST_BLOCKS}"
        return InputError(message, source.place(stop))
    token = TOKEN.search(source.code, stop)
    if token is None:
        return InputError("syntax error: the file ends too early", source.place(stop))
    message = f"syntax error: unexpected `{token[0].decode(errors='replace')[:40]}`"
    if b"\n" in source.code[stop : token.start()]:
        message += "; is the line before it unfinished, or the indentation wrong?"
    return InputError(message, source.place(token.start()))


def _end_of_what_parses(text: bytes) -> int:
    """The tree shows only how the parser recovered. Its log shows where it first had to."""
    furthest, is_stuck = (0, 0), False

    def listen(_: tree_sitter.LogType, message: str) -> None:
        nonlocal furthest, is_stuck
        is_stuck = is_stuck or message.startswith("resume")
        if not is_stuck and (at := re.match(r"process .* row:(\d+), col:(\d+)", message)):
            furthest = max(furthest, (int(at[1]), int(at[2])))

    parser = tree_sitter.Parser(_language())
    parser.logger = listen
    parser.parse(text)
    row, column = furthest
    offset = sum(len(line) + 1 for line in text.split(b"\n")[:row]) + column
    return len(text[:offset].rstrip())


def _open_blocks(root: tree_sitter.Node) -> int:
    """Roughly how many blocks are open at the end of a text."""
    count, spine = 0, [root]
    for node in spine:
        count += sum(child.type in _BLOCK_OPENERS for child in node.children)
        spine += node.children[-1:]
    return count
