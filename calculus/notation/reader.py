"""Reading `.chf` text. Types and scopes are checked afterwards, by `calculus.inference`."""

from collections.abc import Iterable, Sequence
from typing import Any

from calculus.datatypes import BUILT_IN, Constructor, DataType, Parameter, Type
from calculus.errors import InputError, Place
from calculus.module import Module
from calculus.names import MAIN, Names
from calculus.nodes import Node, allow_deep_terms
from calculus.notation.expressions import Expressions, names_in
from calculus.notation.flattening import flatten
from calculus.notation.lexer import DEEPEST_NESTING, scan, too_deep
from calculus.notation.parser import Syntax, parse
from calculus.notation.roles import assign_roles
from calculus.processes import Process
from calculus.terms import Expr
from calculus.wellformed import check_declarations, first_free_use

# Declarations are compared and hashed as dataclasses, which recurse on the C stack.
DEEPEST_DECLARED_TYPE = 500

Fragment = tuple[tuple[DataType, ...], Expr | Process]


def read_module(text: str) -> Module:
    """A whole file. A lone expression e is the process main ⇐ e."""
    declarations, body = read_fragment(text)
    if isinstance(body, Process):
        return Module(body, declarations)
    # Definition 2.2 asks for a name that is not free in e.
    if (use := first_free_use(body, MAIN)) is not None:
        raise InputError(f"`{MAIN}` is unbound: only a process can name its threads", use.place)
    return Module(Process.of(body), declarations)


def read_fragment(text: str, declarations: Sequence[DataType] = ()) -> Fragment:
    """The text's own declarations and what follows them. A lone `x m e` is an MVar."""
    return _read(text, declarations, None)


def read_expression(text: str, declarations: Sequence[DataType] = ()) -> Expr:
    _, e = _read(text, declarations, "_EXPRESSION")
    assert isinstance(e, Expr)
    return e


def read_process(text: str, declarations: Sequence[DataType] = ()) -> Process:
    _, process = _read(text, declarations, "_PROCESS")
    assert isinstance(process, Process)
    return process


def _read(text: str, known: Sequence[DataType], expecting: str | None) -> Fragment:
    allow_deep_terms()
    lexemes = assign_roles(scan(text), expecting)
    *trees, tree = parse(lexemes).children
    declarations = _Declarations().build(trees, known)
    arities = {
        constructor.name: len(constructor.fields)
        for declaration in (*BUILT_IN, *known, *declarations)
        for constructor in declaration.constructors
    }
    supply = Names([lexeme.text for lexeme in lexemes if lexeme.kind in ("NAME", "OPERATOR")])
    expressions = Expressions(arities, supply)
    body = flatten(tree, expressions, supply) if tree.data == "process" else expressions.build(tree)
    _check_depth(body.components.values() if isinstance(body, Process) else [body])
    return declarations, body


def _check_depth(roots: Iterable[Node]) -> None:
    level = list(roots)
    for _ in range(DEEPEST_NESTING):
        level = [part for node in level for part in node.parts()]
        if not level:
            return
    raise too_deep(level[0].place)


class _Declarations:
    """Builds data declarations, and checks them while the places of their parts are known."""

    def __init__(self) -> None:
        self._places: dict[int, Place] = {}

    def build(self, trees: list[Syntax], known: Sequence[DataType]) -> tuple[DataType, ...]:
        declarations = tuple([self._declaration(tree) for tree in trees])
        if declarations:
            names = {declaration.name for declaration in declarations}
            others = [declaration for declaration in known if declaration.name not in names]
            check_declarations([*others, *declarations], self._places)
        return declarations

    def _declaration(self, tree: Any) -> DataType:
        name, parameters, *constructors = tree.children
        declaration = DataType(
            name.value.text,
            tuple([parameter.text for parameter in names_in(parameters)]),
            tuple([self._constructor(constructor) for constructor in constructors]),
        )
        self._places[id(declaration)] = name.value.place
        return declaration

    def _constructor(self, tree: Any) -> Constructor:
        name, *fields = tree.children
        constructor = Constructor(name.value.text, tuple([self._type(f, 0) for f in fields]))
        self._places[id(constructor)] = name.value.place
        return constructor

    def _type(self, tree: Any, depth: int) -> Type | Parameter:
        parts: list[Any] = [tree] if isinstance(tree, str) else tree.children
        is_function = not isinstance(tree, str) and tree.data == "function_type"
        arguments = tuple([self._type(part, depth + 1) for part in parts[not is_function :]])
        result: Type | Parameter
        if is_function:
            result, place = Type("->", arguments), self._places[id(arguments[0])]
        else:
            head = parts[0].value
            result = Parameter(head.text) if head.kind == "NAME" else Type(head.text, arguments)
            place = head.place
        if depth > DEEPEST_DECLARED_TYPE:
            limit = f"the limit of {DEEPEST_DECLARED_TYPE} levels"
            raise InputError(f"this type is nested deeper than {limit}", place)
        self._places[id(result)] = place
        return result
