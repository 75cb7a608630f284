"""`deriving`: which instances can be derived, and what they need."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.entities import Class, Data, Instance, is_tuple, tuple_type
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.classes import method_readers, read_instance_head
from chfcheck.languages.haskell.reading.derived_methods import WRITERS
from chfcheck.languages.haskell.reading.scope import Namespace, Scope
from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.refusals import Unsupported, unsupported
from chfcheck.languages.haskell.syntax import Expr
from chfcheck.languages.haskell.types import Applied, Constraint, Type, apply, leaves, spine

_OVER_ELEMENTS = ("Functor", "Foldable", "Traversable")
# Under these a newtype folds as its field does, which shows in the `maximum` of equal elements.
_PREFER_FIELD = {"GeneralizedNewtypeDeriving", "GeneralisedNewtypeDeriving"}


def derived_classes(node: Node) -> Iterator[tuple[Node, str]]:
    """Each class after `deriving`, and the strategy named for it."""
    for clause in trees.fields(node, "deriving"):
        classes = trees.field(clause, "classes")
        is_list = classes.type in ("tuple", "parens", "unit")
        for name in trees.parts(classes) if is_list else [classes]:
            # Every type has that instance already.
            if trees.name_of(name)[1] != "Typeable":
                yield name, _strategy(clause)


def _strategy(node: Node) -> str:
    strategy = trees.optional(node, "strategy")
    return "via" if trees.optional(node, "via") else trees.text(strategy) if strategy else ""


def derive(scope: Scope, data: Data, class_node: Node, strategy: str) -> Instance:
    if class_node.type not in ("name", "qualified"):
        raise scope.unsupported(class_node, "a class with other than one parameter")
    instance = _derive(scope.top, data, scope.class_(class_node), strategy, scope.place(class_node))
    if scope.top is scope.top.library:
        instance.context = [Constraint(instance.of, a) for a in instance.variables]
    return instance


def derive_for_tuple(library: Namespace, class_name: str, width: int) -> Instance:
    instance = _derive(library, tuple_type(width), library.class_(class_name), "", None)
    instance.context = [Constraint(instance.of, a) for a in instance.variables]
    return instance


def derive_standalone(scope: Scope, node: Node) -> Instance:
    written = read_instance_head(scope, node)
    data, arguments = spine(written.head)
    if not isinstance(data, Data) or tuple(arguments) != written.variables:
        raise scope.unsupported(node, "deriving for other than a type with its parameters")
    written.equations = _derive(
        scope.top, data, written.of, _strategy(node), written.place
    ).equations
    if written.equations is dict:
        raise scope.unsupported(node, f"a standalone `deriving` of `{written.of.name}`")
    return written


def _derive(top: Namespace, data: Data, of: Class, strategy: str, place: Place | None) -> Instance:
    write = WRITERS.get(of.name) if of.place is None else None
    is_enumeration = bool(data.constructors) and not any(c.fields for c in data.constructors)
    is_possible = {
        "Enum": is_enumeration,
        "Bounded": is_enumeration or len(data.constructors) == 1,
        **dict.fromkeys(_OVER_ELEMENTS, bool(data.parameters)),
    }
    if strategy == "via":
        raise unsupported("`deriving via`", place)
    if strategy == "anyclass" or (not (strategy or write) and "DeriveAnyClass" in top.extensions):
        if _is_of_constructors(of):
            raise unsupported(f"`deriving anyclass {of.name}`", place)
        context = [Constraint(parent, a) for a in data.parameters for parent in of.superclasses]
        return Instance(of, data.parameters, context, apply(data, *data.parameters), place)
    if data.is_newtype and (
        strategy == "newtype" or not (write and is_possible.get(of.name, True))
    ):
        return _inherited(data, of, place)
    if (
        data.is_newtype
        and of.name == "Foldable"
        and not strategy
        and _PREFER_FIELD & top.extensions
    ):
        with suppress(Unsupported):
            return _inherited(data, of, place)
    if write is None:
        raise unsupported(f"deriving `{of.name}`", place)
    if not is_possible.get(of.name, True):
        why = "has no parameter" if of.name in _OVER_ELEMENTS else "is not an enumeration"
        raise InputError(f"`{of.name}` cannot be derived for `{data.name}`, which {why}", place)

    def equations() -> dict[str, Callable[[], Expr]]:
        lines = ["instance Derived a where", *[f"  {line}" for line in write(data)]]
        scope = Scope(top.library, Source("\n".join(lines), has_places=False))
        scope.locals = {f"C{i}": c for i, c in enumerate(data.constructors)}
        [node] = trees.parts(trees.field(trees.parse(scope.source), "declarations"))
        return method_readers(scope, node, of, {})

    needs = [field for constructor in data.constructors for field in constructor.fields]
    parameters = data.parameters
    if of.name in _OVER_ELEMENTS:
        *others, last = parameters
        parameters, needs = tuple(others), [f for field in needs for f in _functors(field, last)]
    return Instance(of, parameters, [], apply(data, *parameters), place, equations, needs)


def _functors(t: Type, element: Type) -> list[Type]:
    """The F and G of F (G element). A tuple is mapped without an instance."""
    if not isinstance(t, Applied) or element not in leaves(t):
        return []
    head, arguments = spine(t)
    if is_tuple(head):
        return [f for argument in arguments for f in _functors(argument, element)]
    return [t.function, *_functors(t.argument, element)]


def _inherited(data: Data, of: Class, place: Place | None) -> Instance:
    """A newtype's instance that is the instance of its field."""
    field, parameters = data.constructors[0].fields[0], data.parameters
    if _is_of_constructors(of):
        last = parameters[-1] if parameters else None
        if not (isinstance(field, Applied) and field.argument is last) or (
            last in leaves(field.function)
        ):
            raise unsupported(f"deriving `{of.name}` for this type", place)
        field, parameters = field.function, parameters[:-1]
    if data in leaves(field):
        raise unsupported(f"deriving `{of.name}` for a recursive newtype", place)
    head = apply(data, *parameters)
    return Instance(of, parameters, [], head, place, needs=[field], representation=field)


def _is_of_constructors(of: Class) -> bool:
    def is_applied(t: Type) -> bool:
        head, arguments = spine(t)
        return bool(arguments) and (
            head is of.variable or True in [is_applied(a) for a in arguments]
        )

    schemes = [of.method(name).scheme for name in of.method_names]
    return any(scheme and is_applied(scheme.type) for scheme in schemes)
