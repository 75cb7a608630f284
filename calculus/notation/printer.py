"""Printing. Whatever is printed here, `reader` reads back as an equal term.

Text is on one line unless a width is given. The `…_tokens` functions give the same text as
classified tokens; their `marks` map the `id` of a node to the mark that is put around it.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from calculus.datatypes import DataType, Parameter, Type
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node, allow_deep_terms
from calculus.notation.layout import Token, lay_out
from calculus.notation.sugar import built_in_arity
from calculus.notation.writer import Writer, built_in_word
from calculus.processes import Component, Module, Process, Thread
from calculus.terms import Alt, Expr, Var
from calculus.typecheck.wellformed import free_uses

Marks = Mapping[int, str]


def show_expression(e: Expr, unicode: bool = False, width: int | None = None) -> str:
    return _text(expression_tokens(e, unicode, width))


def show_component(
    name: str, component: Component, unicode: bool = False, width: int | None = None
) -> str:
    return _text(component_tokens(name, component, unicode, width))


def show_process(process: Process, unicode: bool = False, width: int | None = None) -> str:
    return _text(process_tokens(process, unicode, width))


def show_module(module: Module, unicode: bool = False, width: int | None = None) -> str:
    """A valid file: a line for each declaration, and then the process or main's expression."""
    allow_deep_terms()
    lines = [show_declaration(declaration, unicode, width) for declaration in module.declarations]
    process = module.process
    main = process.components.get(MAIN)
    alone = len(process.components) == 1 and not process.restricted
    if alone and isinstance(main, Thread) and not free_uses(main):
        return "\n".join([*lines, show_expression(main.expr, unicode, width)])
    return "\n".join([*lines, show_process(process, unicode, width)])


def show_declaration(declaration: DataType, unicode: bool = False, width: int | None = None) -> str:
    writer = _writer([], unicode, None)
    writer.declaration(declaration)
    return _text(lay_out(writer.pieces, width))


def show_type(t: Type | Parameter, unicode: bool = False) -> str:
    writer = _writer([], unicode, None)
    writer.type(t)
    return _text(lay_out(writer.pieces, None))


def expression_tokens(
    e: Expr, unicode: bool = False, width: int | None = None, marks: Marks | None = None
) -> list[Token]:
    writer = _writer([e], unicode, marks)
    writer.expression(e)
    return lay_out(writer.pieces, width)


def alternatives_tokens(
    alternatives: Sequence[Alt], unicode: bool = False, marks: Marks | None = None
) -> list[Token]:
    writer = _writer(alternatives, unicode, marks)
    writer.alternatives(alternatives)
    return lay_out(writer.pieces, None)


def component_tokens(
    name: str,
    component: Component,
    unicode: bool = False,
    width: int | None = None,
    marks: Marks | None = None,
) -> list[Token]:
    """Components that are printed one by one can be joined with `|` into a process."""
    writer = _writer([Var(name), component], unicode, marks)
    writer.component(name, component)
    return lay_out(writer.pieces, width)


def process_tokens(
    process: Process, unicode: bool = False, width: int | None = None, marks: Marks | None = None
) -> list[Token]:
    bound = {*process.components, *process.restricted}
    # A lone `x m e` is an expression if x looks like a built-in.
    nodes = [*[Var(x) for x in bound], *process.components.values()]
    writer = _writer(nodes, unicode, marks, bound if len(process.components) > 1 else ())
    writer.process(process)
    return lay_out(writer.pieces, width)


def _text(tokens: Iterable[Token]) -> str:
    return "".join([token.text for token in tokens])


def _writer(
    roots: Sequence[Node], unicode: bool, marks: Marks | None, bound: Collection[str] = ()
) -> Writer:
    allow_deep_terms()
    return Writer(unicode, marks or {}, _clashes(roots, bound))


def _clashes(roots: Sequence[Node], bound: Collection[str]) -> set[str]:
    """The variables named like a built-in that are free, or occur beside that built-in."""
    variables: set[str] = set()
    used: set[str | None] = set()
    for root in roots:
        for node in root.walk():
            variables.update([node.name] if isinstance(node, Var) else node.binders())
            used.add(built_in_word(node))
    alike = {x for x in variables if x in used or built_in_arity(x) is not None}
    if not alike:
        return alike
    free = {x for root in roots for x in free_uses(root) if x not in bound}
    return {x for x in alike if x in used or x in free}
