"""`class` and `instance` declarations."""

from collections.abc import Callable
from functools import cache, partial

from chfcheck.languages.haskell.entities import (
    DEFAULT_FIXITY,
    Binding,
    Class,
    Fixity,
    Instance,
    Method,
)
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.bindings import (
    Declarations,
    read_equations,
    sort_declarations,
)
from chfcheck.languages.haskell.reading.datatypes import declared_name, declared_parameters
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import (
    Variables,
    read_context,
    read_signature,
    read_type,
)
from chfcheck.languages.haskell.syntax import Expr
from chfcheck.languages.haskell.types import Constraint, Scheme, leaves


def _members(scope: Scope, node: Node) -> Declarations:
    members = sort_declarations(scope, trees.parts(trees.optional(node, "declarations")))
    if members.others:
        raise scope.unsupported(members.others[0])
    for equations in members.equations.values():
        if equations.part_of:
            raise scope.error("a method cannot be defined by a pattern", equations.nodes[0])
    return members


def _scoped(scope: Scope, variables: Variables) -> Variables:
    return variables if "ScopedTypeVariables" in scope.top.extensions else {}


def declare_class(scope: Scope, node: Node, fixities: dict[str, Fixity]) -> None:
    name, members = declared_name(scope, node), _members(scope, node)
    for default, equations in members.equations.items():
        if default not in members.signatures:
            raise scope.error(f"`{default}` is not a method of `{name}`", equations.nodes[0])

    def read() -> Class:
        parameters = declared_parameters(scope, node)
        if len(parameters) != 1:
            raise scope.unsupported(node, "a class with other than one parameter")
        [a] = parameters
        context = read_context(scope, trees.optional(node, "context"), {a.name: a})
        if any(constraint.type is not a for constraint in context):
            raise scope.unsupported(node, "a superclass of other than the class's parameter")
        superclasses = tuple([constraint.of for constraint in context])
        return Class(name, a, superclasses, tuple(members.signatures), method, scope.place(node))

    @cache
    def method(method_name: str) -> Method:
        fixity = (fixities | members.fixities).get(method_name, DEFAULT_FIXITY)
        return _method(scope, scope.top.class_(name), members, method_name, fixity)

    scope.top.types.declare(name, scope.place(node), read)
    for method_name, signature in members.signatures.items():
        scope.top.values.declare(method_name, scope.place(signature), partial(method, method_name))


def _method(scope: Scope, of: Class, members: Declarations, name: str, fixity: Fixity) -> Method:
    a, signature = of.variable, members.signatures[name]
    inside = Scope(scope.top, scope.source, {a.name: a})
    own, _ = read_signature(inside, trees.field(signature, "type"))
    if a not in leaves(own.type):
        raise scope.error(
            f"ambiguous type: that of `{name}` does not mention `{a.name}`", signature
        )
    scheme = Scheme((a, *own.variables), (Constraint(of, a), *own.context), own.type)
    method = Method(name, scope.place(signature), fixity, scheme, of=of)
    if equations := members.equations.get(name):
        method.default = Binding(
            name,
            scope.place(equations.nodes[0]),
            scheme=scheme,
            read=partial(read_equations, scope, equations, _scoped(scope, {a.name: a})),
            has_signature=True,
            is_global=True,
        )
    return method


def read_instance_head(scope: Scope, node: Node) -> Instance:
    """Of an `instance` or a `deriving instance`."""
    of = scope.class_(trees.field(trees.head_of(node), "name"))
    heads = trees.parts(trees.optional(trees.head_of(node), "patterns"))
    if len(heads) != 1:
        raise scope.error(f"the class `{of.name}` takes one type", node)
    variables: Variables = {}
    head = read_type(scope, heads[0], variables, is_open=True)
    context = read_context(scope, trees.optional(node, "context"), variables)
    return Instance(of, tuple(variables.values()), context, head, scope.place(node))


def read_instance(scope: Scope, node: Node) -> Instance:
    instance = read_instance_head(scope, node)
    variables = _scoped(scope, {getattr(v, "name", ""): v for v in instance.variables})
    instance.equations = partial(method_readers, scope, node, instance.of, variables)
    return instance


def method_readers(
    scope: Scope, node: Node, of: Class, variables: Variables
) -> dict[str, Callable[[], Expr]]:
    readers: dict[str, Callable[[], Expr]] = {}
    for name, equations in _members(scope, node).equations.items():
        if name in of.method_names:
            readers[name] = partial(read_equations, scope, equations, variables)
        elif of.place:
            raise scope.error(f"`{name}` is not a method of `{of.name}`", equations.nodes[0])
        else:
            what = f"`{name}` as a method of `{of.name}`"
            raise scope.unsupported(equations.nodes[0], what)
    return readers
