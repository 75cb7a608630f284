"""Concrete syntax trees: tree-sitter's, with the text that the user wrote."""

from __future__ import annotations

import re
from typing import NamedTuple

import tree_sitter

from chfcheck.languages.haskell.reading.masking import masked
from chfcheck.languages.haskell.reading.parsing import (
    Piece,
    pieces_of,
    syntax_error,
    text_of,
    tree_of,
)
from chfcheck.languages.haskell.reading.source import Source

# What to put around a piece to parse it, and the way down to it from the declaration.
_AS_EXPRESSION = b"x =\n", b"\n", (-1, -1)
_AS_PATTERN = b"x\n", b" = x\n", (1, 0)
_AS_TYPE = b"x ::\n", b"\n", (-1,)

_MASKED_OPERATOR = re.compile(r"\( *((?:[A-Z][\w']*\.)*)([^ (),]+) *\)")


class _Tree(NamedTuple):
    source: Source
    shown: bytes
    piece: Piece
    shift: int
    """From the offsets of tree-sitter's nodes to those of the source."""


class Node:
    __slots__ = ("_children", "_raw", "_tree", "end_byte", "is_named", "start_byte", "type")

    def __init__(self, raw: tree_sitter.Node, tree: _Tree) -> None:
        self._raw, self._tree = raw, tree
        self._children: list[Node] | None = None
        self.type, self.is_named = raw.type, raw.is_named
        self.start_byte, self.end_byte = raw.start_byte + tree.shift, raw.end_byte + tree.shift

    @property
    def children(self) -> list[Node]:
        if self._children is None:
            self._children = [_node(raw, self._tree) for raw in self._raw.children]
        return self._children


def parse(source: Source, extensions: frozenset[str] = frozenset()) -> Node:
    shown, piece = source.code, Piece(0, len(source.code), {})
    if source.has_places:
        shown = masked(source.code, extensions)
        piece = pieces_of(source, shown)
    # The scanner takes a first line for unindented, which it is not in a literate file.
    whole = b"\n" + text_of(piece, shown)
    if (root := tree_of(whole)).has_error:
        raise syntax_error(source, whole, -1)
    return Node(root, _Tree(source, shown, piece, -1))


def _node(raw: tree_sitter.Node, tree: _Tree) -> Node:
    piece = tree.piece.inner.get(raw.start_byte + tree.shift) if raw.type == "parens" else None
    if piece is None:
        return Node(raw, tree)
    source, shown = tree.source, tree.shown
    body = text_of(piece, shown)
    column = piece.start - shown.rfind(b"\n", 0, piece.start) - 1 if b"\n" in body else 1
    errors = []
    is_type = raw.named_children[0].type == "name"
    for before, after, path in [_AS_TYPE] if is_type else [_AS_EXPRESSION, _AS_PATTERN]:
        # A space after the bracket keeps `[x|x<-xs]` from being a quasi-quotation.
        before += b" " * max(column - 1, 1) + body[:1]
        whole, shift = before + b" " + body[1:] + after, piece.start - len(before)
        if not (root := tree_of(whole)).has_error:
            for index in (0, 0, *path):
                root = root.named_children[index]
            node = Node(root, _Tree(source, shown, piece, shift))
            node.start_byte = piece.start
            return node
        errors.append(syntax_error(source, whole, shift))
    raise errors[0]


def text(node: Node) -> str:
    return node._tree.source.code[node.start_byte : node.end_byte].decode()


def parts(node: Node | None) -> list[Node]:
    """The children that are not punctuation or keywords."""
    return [child for child in node.children if child.is_named] if node else []


def optional(node: Node, name: str) -> Node | None:
    found = fields(node, name)
    return found[0] if found else None


def field(node: Node, name: str) -> Node:
    found = optional(node, name)
    if found is None:
        raise MissingPart(node)
    return found


def fields(node: Node, name: str) -> list[Node]:
    found = node._raw.children_by_field_name(name)
    return [_node(raw, node._tree) for raw in found if raw.is_named]


def has_token(node: Node, token: str) -> bool:
    return any(child.type == token and not child.is_named for child in node.children)


def head_of(node: Node) -> Node:
    """The part of a declaration that has its name and parameters, which may be in parentheses."""
    while inner := next((part for part in parts(node) if part.type == "parens"), None):
        if optional(node, "name"):
            break
        node = inner
    return node


def name_of(node: Node) -> tuple[str, str]:
    """The qualifier and the name of `x`, `M.x`, `(+)` or `` `f` ``."""
    while node.type in ("prefix_id", "infix_id", "field_name"):
        node = parts(node)[0]
    if node.type == "qualified":
        return text(field(node, "module")).rstrip("."), text(field(node, "id"))
    # An operator in a record's syntax was masked as a name, with its parentheses.
    if operator := _MASKED_OPERATOR.fullmatch(written := text(node)):
        return operator[1].removesuffix("."), operator[2]
    return "", written


class MissingPart(Exception):
    """The grammar is wider than Haskell's, and this node has a form that Haskell lacks."""

    def __init__(self, node: Node) -> None:
        self.offset = node.start_byte
