"""tree-sitter's concrete syntax trees, and the syntax errors in them."""

from functools import cache

import tree_sitter_haskell
from tree_sitter import Language, Node, Parser

from calculus.errors import InputError
from chfcheck.haskell.reading.source import Source

__all__ = ["Node", "field", "fields", "has_token", "name_of", "optional", "parse", "parts", "text"]


@cache
def _language() -> Language:
    return Language(tree_sitter_haskell.language())


def parse(source: Source) -> Node:
    root = Parser(_language()).parse(source.code).root_node
    if root.has_error:
        raise _syntax_error(root, source)
    return root


def _syntax_error(node: Node, source: Source) -> InputError:
    while inner := next((child for child in node.children if child.has_error), None):
        node = inner
    if node.is_missing:
        what = "something" if node.is_named else f"`{node.type}`"
        return InputError(f"syntax error: {what} is missing here", source.place(node.start_byte))
    return InputError("syntax error", source.place(node.start_byte))


def text(node: Node) -> str:
    return (node.text or b"").decode()


def parts(node: Node | None) -> list[Node]:
    """The children that are not punctuation or keywords."""
    return node.named_children if node else []


def optional(node: Node, name: str) -> Node | None:
    found = fields(node, name)
    return found[0] if found else None


def field(node: Node, name: str) -> Node:
    found = optional(node, name)
    if found is None:
        raise MissingPart(node)
    return found


def fields(node: Node, name: str) -> list[Node]:
    return [child for child in node.children_by_field_name(name) if child.is_named]


def has_token(node: Node, token: str) -> bool:
    return any(child.type == token and not child.is_named for child in node.children)


def name_of(node: Node) -> tuple[str, str]:
    """The qualifier and the name of `x`, `M.x`, `(+)` or `` `f` ``."""
    while node.type in ("prefix_id", "infix_id", "field_name"):
        node = parts(node)[0]
    if node.type == "qualified":
        return text(field(node, "module")).rstrip("."), text(field(node, "id"))
    return "", text(node)


class MissingPart(Exception):
    """The grammar is wider than Haskell's, and this node has a form that Haskell lacks."""

    def __init__(self, node: Node) -> None:
        self.offset = node.start_byte
