"""Reading `.chf` text. Types and scopes are checked afterwards, by `calculus.typecheck`."""

from collections.abc import Iterable, Sequence

from calculus.datatypes import DataType
from calculus.machinery.errors import InputError
from calculus.machinery.names import MAIN, Names
from calculus.machinery.nodes import Node, allow_deep_terms
from calculus.notation.declarations import build_declarations
from calculus.notation.expressions import Expressions
from calculus.notation.flattening import flatten
from calculus.notation.lexer import DEEPEST_NESTING, scan, too_deep
from calculus.notation.overloading import PrintedTypes, printed_types
from calculus.notation.parser import parse
from calculus.notation.roles import assign_roles
from calculus.primitives import Primitives
from calculus.processes import Module, Process
from calculus.terms import PRIMITIVES, Expr
from calculus.typecheck.wellformed import check_declarations, free_uses

Fragment = tuple[tuple[DataType, ...], Expr | Process]


def read_module(text: str, primitives: Primitives = PRIMITIVES) -> Module:
    """A whole file. A lone expression e is the process main ⇐ e."""
    declarations, body = read_fragment(text, (), primitives)
    if isinstance(body, Process):
        return Module(body, declarations)
    # Definition 2.2 asks for a name that is not free in e.
    if use := free_uses(body).get(MAIN):
        raise InputError(f"`{MAIN}` is unbound: only a process can name its threads", use.place)
    return Module(Process.of(body), declarations)


def read_fragment(
    text: str, declarations: Sequence[DataType] = (), primitives: Primitives = PRIMITIVES
) -> Fragment:
    """The text's own declarations and what follows them. A lone `x m e` is an MVar."""
    return _read(text, declarations, None, primitives)


def read_expression(
    text: str, declarations: Sequence[DataType] = (), primitives: Primitives = PRIMITIVES
) -> Expr:
    _, e = _read(text, declarations, "_EXPRESSION", primitives)
    assert isinstance(e, Expr)
    return e


def read_process(text: str, declarations: Sequence[DataType] = ()) -> Process:
    _, process = _read(text, declarations, "_PROCESS", PRIMITIVES)
    assert isinstance(process, Process)
    return process


def _read(
    text: str, known: Sequence[DataType], expecting: str | None, primitives: Primitives
) -> Fragment:
    allow_deep_terms()
    lexemes = assign_roles(scan(text), expecting, primitives)
    *trees, tree = parse(lexemes).children
    declarations, places = build_declarations(trees)
    own = {declaration.name for declaration in declarations}
    visible = [*[other for other in known if other.name not in own], *declarations]
    constructors = check_declarations(visible, places)
    arities = {name: len(constructor.fields) for name, (_, constructor) in constructors.items()}
    names = [lexeme.text for lexeme in lexemes if lexeme.kind in ("NAME", "OPERATOR")]
    printed: PrintedTypes | None = None
    while True:
        supply = Names(names)
        builder = Expressions(arities, supply, printed, primitives)
        body = flatten(tree, builder, supply) if tree.data == "process" else builder.build(tree)
        _check_depth(body.components.values() if isinstance(body, Process) else [body])
        if not builder.has_probes:
            return declarations, body
        printed = printed_types(body, visible)


def _check_depth(roots: Iterable[Node]) -> None:
    level = list(roots)
    for _ in range(DEEPEST_NESTING):
        level = [part for node in level for part in node.parts()]
        if not level:
            return
    raise too_deep(level[0].place)
