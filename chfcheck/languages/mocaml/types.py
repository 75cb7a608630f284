"""Types, and their unification.

T ::= unit | T → T | T ⋆ T | T + T | con T
"""

from __future__ import annotations

from dataclasses import dataclass

from chfcheck.languages.common.printing import Form, render

UNIT, ARROW, PRODUCT, SUM, CON = "unit", "->", "*", "+", "con"
_UNKNOWN = "?"
_PRECEDENCE = {ARROW: 0, SUM: 1, PRODUCT: 2, CON: 3}
_ATOM = 4


@dataclass(slots=True, eq=False)
class Type:
    """A node of a union-find graph, so a type that doubles again and again stays small."""

    former: str = _UNKNOWN
    parts: tuple[Type, ...] = ()
    same_as: Type | None = None

    def resolved(self) -> Type:
        root = self
        while root.same_as:
            root = root.same_as
        node = self
        while node.same_as:
            node.same_as, node = root, node.same_as
        return root

    def copy(self) -> Type:
        """Of an annotation, which unification must leave as it was written."""
        return Type(self.former, tuple([part.copy() for part in self.parts]))


def unify(a: Type, b: Type) -> bool:
    """Makes the types equal, or leaves them as they were. It may tie a cycle: see `is_cyclic`."""
    linked: list[Type] = []
    pending = [(a.resolved(), b.resolved())]
    while pending:
        a, b = pending.pop()
        # Shortening these paths would make the links impossible to undo.
        while a.same_as:
            a = a.same_as
        while b.same_as:
            b = b.same_as
        if a is b:
            continue
        if b.former == _UNKNOWN:
            a, b = b, a
        if a.former not in (_UNKNOWN, b.former):
            for node in linked:
                node.same_as = None
            return False
        a.same_as = b
        linked.append(a)
        pending.extend(zip(a.parts, b.parts, strict=False))
    return True


def is_cyclic(type_: Type, finite: set[Type]) -> bool:
    """Whether the type contains itself. `finite` remembers the types that do not."""
    path: set[Type] = set()

    def visit(node: Type) -> bool:
        node = node.resolved()
        if node in finite or node in path:
            return node in path
        path.add(node)
        for part in node.parts:
            if visit(part):
                return True
        path.remove(node)
        finite.add(node)
        return False

    return visit(type_)


def show_types(*types: Type, limit: int | None = None) -> list[str]:
    """With one letter for each unknown, throughout."""
    letters: dict[Type, str] = {}

    def form(node: Type) -> Form[Type]:
        node = node.resolved()
        own = _PRECEDENCE.get(node.former, _ATOM)
        match node.parts:
            case (left, right):
                last = own if node.former == ARROW else own + 1
                return own, [(left, own + 1), f" {node.former} ", (right, last)]
            case (content,):
                return own, [f"{CON} ", (content, _ATOM)]
        if node.former == UNIT:
            return own, [UNIT]
        lap, letter = divmod(len(letters), 26)
        return own, [letters.setdefault(node, f"'{chr(ord('a') + letter)}{lap or ''}")]

    return [render([(type_, 0)], form, limit) for type_ in types]
