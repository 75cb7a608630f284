"""Which of the library's names a file's imports bring into scope."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.trees import Node

LIBRARY = Path(__file__).parent.parent / "library"
EXPORTS = LIBRARY / "Exports.hs"

_HEADER = re.compile(r"^module (\S+)\s+\((.*?)\)\s+where$", re.MULTILINE | re.DOTALL)
_EXPORT = re.compile(r"module (\S+?)(?:,|\s*$)|\(([^\w()]+)\)|([\w']+)|([()])")

_PREFIXES = {
    "Control.Arrow": ("arrow",),
    "Data.Map": ("map",),
    "Data.Map.Lazy": ("map",),
    "Data.Map.Strict": ("strict", "map"),
    "Data.Set": ("set",),
    "Data.Text": ("text",),
    "Data.Text.IO": ("text",),
}
_OPERATORS = {"!": "at", "!?": "atMaybe", "\\\\": "without"}


@dataclass(frozen=True)
class Exports:
    names: frozenset[str]
    children: dict[str, list[str]]
    """For each type and class, what `T(..)` stands for."""

    def has(self, name: str, is_type: bool) -> bool:
        if not name[0].isupper():
            return name in self.names
        return name in self.children if is_type else any(name in c for c in self.children.values())


@cache
def _headers() -> dict[str, str]:
    return dict(_HEADER.findall(EXPORTS.read_text(encoding="utf-8")))


@cache
def exports(module: str) -> Exports | None:
    """All that GHC's module exports, supported or not. None for a module that is not known."""
    if module not in _headers():
        return None
    names: list[str] = []
    children: dict[str, list[str]] = {}
    siblings: list[str] | None = None
    for other, operator, name, bracket in _EXPORT.findall(_headers()[module]):
        if other and (inherited := exports(other)):
            names += inherited.names
            children |= inherited.children
        elif bracket:
            siblings = children[names[-1]] if bracket == "(" else None
        else:
            names.append(operator or name)
            if siblings is not None:
                siblings.append(operator or name)
            elif name[:1].isupper():
                children.setdefault(name, [])
    return Exports(frozenset(names), children)


def known_modules() -> list[str]:
    return list(_headers())


def library_name(module: str, name: str, library: Container[str]) -> str:
    """The library is one namespace, so Data.Map's `lookup` is `map'lookup` in it."""
    word = _OPERATORS.get(name, name)
    if module not in _PREFIXES or not word[0].islower():
        return name
    names = [f"{prefix}'{word}" for prefix in _PREFIXES[module]]
    return next((prefixed for prefixed in names if prefixed in library), names[-1])


def home_of(name: str) -> str | None:
    """A module to import for this name."""
    return next((m for m in known_modules() if (found := exports(m)) and name in found.names), None)


@dataclass(frozen=True)
class Import:
    module: str
    qualifier: str
    is_qualified: bool = False
    listed: frozenset[str] | None = None
    hidden: frozenset[str] = frozenset()
    has_unknown_children: bool = False

    def admits(self, qualifier: str, name: str) -> bool:
        """Whether this import lets the name through, if the module has it."""
        if qualifier != self.qualifier and (qualifier or self.is_qualified):
            return False
        if self.listed is None or self.has_unknown_children:
            return name not in self.hidden
        return name in self.listed


def read_imports(nodes: list[Node], implicit_prelude: bool) -> list[Import]:
    imports = [_read(node) for node in nodes]
    if implicit_prelude and all(i.module != "Prelude" for i in imports):
        imports.insert(0, Import("Prelude", "Prelude"))
    return imports


def _read(node: Node) -> Import:
    module = trees.text(trees.field(node, "module"))
    alias = trees.optional(node, "alias")
    qualifier, is_qualified = (
        trees.text(alias) if alias else module,
        trees.has_token(node, "qualified"),
    )
    items = trees.optional(node, "names")
    if items is None:
        return Import(module, qualifier, is_qualified)
    known = exports(module)
    names, has_unknown_children = [], False
    for item in trees.parts(items):
        pieces = [part for part in trees.parts(item) if part.type not in ("namespace", "children")]
        parent = trees.name_of(pieces[0])[1] if pieces else ""
        names.append(parent)
        for child in trees.parts(trees.optional(item, "children")):
            if child.type != "all_names":
                names.append(trees.name_of(child)[1])
            elif known:
                names += known.children.get(parent, [])
            else:
                has_unknown_children = True
    if trees.has_token(node, "hiding"):
        return Import(module, qualifier, is_qualified, hidden=frozenset(names))
    return Import(
        module, qualifier, is_qualified, frozenset(names), has_unknown_children=has_unknown_children
    )
