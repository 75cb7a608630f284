"""What the text of a closure says of how each of its names can be used."""

from __future__ import annotations

from collections.abc import Iterable

from calculus.machinery.nodes import Node, Shape
from calculus.terms import Alt, Con, Expr, ReadMVar, Var
from chfcheck.languages.chf.behaviour import behaviour
from chfcheck.languages.chf.reductions.full.closures import Sort, Template
from chfcheck.languages.chf.reductions.splitting import split

NEVER, READS, TAKES, PUTS = 0, 1, 2, 4
ANY_USE = READS | TAKES | PUTS

_Field = tuple[str, int]


class Uses:
    """A name that is only ever the MVar of a put can only be put into, and likewise for the rest.

    One that is the field of a constructor has the uses of that field, in any `case` of the program.
    """

    def __init__(self, program: Iterable[Node], by_field: bool) -> None:
        self._of_shapes: dict[Shape, tuple[int, ...]] = {}
        self._of_templates: dict[Template, list[int]] = {}
        self._fields: dict[_Field, int] = {}
        if by_field:
            self._fields = self._of_fields(program)
            self._of_shapes.clear()

    def _of_fields(self, program: Iterable[Node]) -> dict[_Field, int]:
        """No rule makes an alternative, so those of the program are all that there will be."""
        fields: dict[_Field, int] = {}
        for alt in (node for root in program for node in root.walk() if isinstance(node, Alt)):
            uses = self._in(alt.body)
            for index, x in enumerate(alt.variables):
                field = alt.constructor, index
                fields[field] = fields.get(field, NEVER) | uses.get(x, NEVER)
        return fields

    def of(self, template: Template) -> list[int]:
        """For each of its global names."""
        if template not in self._of_templates:
            uses = {x: NEVER if s is Sort.MVAR else ANY_USE for x, s in template.names.items()}
            for component in filter(None, (template.root, *template.owned.values())):
                _add(uses, self._in(split(component)))
            self._of_templates[template] = list(uses.values())
        return self._of_templates[template]

    def _in(self, node: Node) -> dict[str, int]:
        shape = node.shape()
        if shape not in self._of_shapes:
            uses = dict.fromkeys(node.free(), ANY_USE if isinstance(node, Var) else NEVER)
            for index, part in enumerate(node.parts()):
                _add(
                    uses,
                    {part.name: self._as_part(node, index)}
                    if type(part) is Var
                    else self._in(part),
                )
            self._of_shapes[shape] = tuple(uses.values())
        return dict(zip(node.free(), self._of_shapes[shape], strict=True))

    def _as_part(self, node: Node, index: int) -> int:
        if isinstance(node, Con):
            return self._fields.get((node.name, index), ANY_USE)
        primitive = node.primitive if isinstance(node, Expr) else None
        if primitive is None or primitive.mvar != index:
            return ANY_USE
        when_full, when_empty, _ = behaviour(primitive)
        return (READS if isinstance(node, ReadMVar) else TAKES * when_full) | PUTS * when_empty


def _add(uses: dict[str, int], more: dict[str, int]) -> None:
    for name, use in more.items():
        if name in uses:
            uses[name] |= use
