"""Types, contexts and signatures. Synonyms are expanded at once."""

import re

from chfcheck.languages.haskell.entities import LIST, UNIT, Class, Synonym, tuple_type
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.types import (
    ARROW,
    Constraint,
    Rigid,
    Scheme,
    Type,
    TypeTooLarge,
    Unknown,
    apply,
    function,
    leaves,
    substitute,
)

WIDEST_TUPLE = 62

Variables = dict[str, Type]

_RESTORE = re.compile(r"(?:forall|∀)\s*([\w']+)\s*\.\s*IO\s+\1\s*(?:->|→)\s*IO\s+\1")


def read_type(
    scope: Scope, node: Node, variables: Variables, is_open: bool = False, has_holes: bool = False
) -> Type:
    """If the type is open, variables that are not among `variables` are added to them."""

    def read(node: Node) -> Type:
        arguments: list[Type] = []
        while node.type in ("apply", "parens"):
            if node.type == "apply":
                arguments.insert(0, read(trees.parts(node)[1]))
            node = trees.parts(node)[0]
        if node.type not in ("name", "qualified"):
            return apply(atom(node), *arguments)
        name, found = trees.text(node), scope.type_name(node)
        if isinstance(found, Class):
            raise scope.error(f"`{name}` is a class, where a type is needed", node)
        if not isinstance(found, Synonym):
            return apply(found, *arguments)
        arity = len(found.parameters)
        if len(arguments) < arity:
            raise scope.error(f"the type synonym `{name}` needs {arity} argument(s)", node)
        expanded = substitute(found.type, dict(zip(found.parameters, arguments, strict=False)))
        return apply(expanded, *arguments[arity:])

    def atom(node: Node) -> Type:
        parts = trees.parts(node)
        match node.type:
            case "variable":
                name = trees.text(node)
                if name not in variables and not is_open:
                    raise scope.error(f"the type variable `{name}` is not in scope", node)
                return variables.setdefault(name, Rigid(name))
            case "function" if len(parts) == 2:
                return function([read(parts[0])], read(parts[1]))
            case "list" | "prefix_list" if len(parts) < 2:
                return apply(LIST, *[read(part) for part in parts])
            case "wildcard" if has_holes:
                return Unknown(0)
            case "unit":
                return UNIT
            case "tuple" | "prefix_tuple":
                return apply(tuple_type(tuple_width(scope, node)), *[read(p) for p in parts])
            case "prefix_id" if trees.name_of(node)[1] in ("->", "→"):
                return ARROW
            case "forall" if _RESTORE.fullmatch(trees.text(node)):
                return scope.top.library.data("Restore")
            case "forall" | "context":
                raise scope.unsupported(node, "a type of higher rank")
            case "infix":
                raise scope.unsupported(node, "a type operator")
        raise scope.unsupported(node, f"{node.type.replace('_', ' ')} syntax in a type")

    try:
        return read(node)
    except TypeTooLarge as error:
        raise scope.error(error.message, node) from None


def read_type_argument(scope: Scope, node: Node) -> Type:
    """The T of `f @T`. Each `_` in it is an unknown."""
    return read_type(scope, node, dict(scope.type_variables), has_holes=True)


def tuple_width(scope: Scope, node: Node) -> int:
    width = 1 + sum(child.type == "," for child in node.children)
    if width > WIDEST_TUPLE:
        raise scope.error(f"a tuple has at most {WIDEST_TUPLE} components", node)
    return width


def read_context(
    scope: Scope, node: Node | None, variables: Variables, is_open: bool = False
) -> list[Constraint]:
    if node is None or node.type == "unit":
        return []
    if node.type == "context":
        return read_context(scope, trees.parts(node)[0], variables, is_open)
    if node.type in ("parens", "tuple"):
        return [c for p in trees.parts(node) for c in read_context(scope, p, variables, is_open)]
    if node.type in ("name", "qualified") and trees.name_of(node)[1] == "HasCallStack":
        return []
    head, *arguments = trees.parts(node) if node.type == "apply" else [node]
    if not arguments or head.type not in ("name", "qualified"):
        raise scope.unsupported(node, "a constraint other than a class with one parameter")
    return [Constraint(scope.class_(head), read_type(scope, arguments[0], variables, is_open))]


def read_parameters(scope: Scope, node: Node | None) -> tuple[Rigid, ...]:
    """The variables after the name of a type or class, or after `forall`."""
    names: list[str] = []
    for part in trees.parts(node):
        while part.type in ("parens", "annotated"):
            part = trees.parts(part)[0]
        if part.type != "variable":
            raise scope.unsupported(part)
        if trees.text(part) in names:
            raise scope.error(f"the type variable `{trees.text(part)}` is bound twice", part)
        names.append(trees.text(part))
    return tuple([Rigid(name) for name in names])


def read_signature(scope: Scope, node: Node) -> tuple[Scheme, Variables]:
    """The scheme, and those of its variables that are in scope in the definition."""
    variables = dict(scope.type_variables)
    scoped: Variables = {}
    is_open = node.type != "forall"
    if not is_open:
        scoped = {v.name: v for v in read_parameters(scope, trees.optional(node, "variables"))}
        variables |= scoped
        node = trees.field(node, "type")
    context: list[Constraint] = []
    while node.type == "context":
        context += read_context(scope, node, variables, is_open)
        node = trees.field(node, "type")
    t = read_type(scope, node, variables, is_open)
    own = tuple([v for name, v in variables.items() if v is not scope.type_variables.get(name)])
    mentioned = leaves(t)
    for constraint in context:
        for leaf in leaves(constraint.type):
            if isinstance(leaf, Rigid) and leaf in own and leaf not in mentioned:
                message = f"ambiguous type: `{leaf.name}` occurs only in the context"
                raise scope.error(message, node)
    is_scoped = "ScopedTypeVariables" in scope.top.extensions
    return Scheme(own, tuple(context), t), scoped if is_scoped else {}
