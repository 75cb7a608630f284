"""`deriving`: which instances can be derived, what they need, and their methods."""

from collections.abc import Callable, Iterator

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.entities import (
    Class,
    Constructor,
    Data,
    Instance,
    is_tuple,
    tuple_type,
)
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.classes import method_readers, read_instance_head
from chfcheck.languages.haskell.reading.scope import Namespace, Scope
from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.syntax import Expr
from chfcheck.languages.haskell.types import Applied, Constraint, Type, apply, leaves, spine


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
        "Functor": bool(data.parameters),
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
    if write is None:
        raise unsupported(f"deriving `{of.name}`", place)
    if not is_possible.get(of.name, True):
        why = "has no parameter" if of.name == "Functor" else "is not an enumeration"
        raise InputError(f"`{of.name}` cannot be derived for `{data.name}`, which {why}", place)

    def equations() -> dict[str, Callable[[], Expr]]:
        lines = ["instance Derived a where", *[f"  {line}" for line in write(data)]]
        scope = Scope(top.library, Source("\n".join(lines), has_places=False))
        scope.locals = {f"C{i}": c for i, c in enumerate(data.constructors)}
        [node] = trees.parts(trees.field(trees.parse(scope.source), "declarations"))
        return method_readers(scope, node, of, {})

    needs = [field for constructor in data.constructors for field in constructor.fields]
    parameters = data.parameters
    if of.name == "Functor":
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


# The methods of derived instances, written out in Haskell to be read as part of the library.
# In that text the constructors are called C0, C1, …, so that they hide none of the library's.


def _pattern(index: int, constructor: Constructor, letter: str) -> str:
    variables = [f" {letter}{i}" for i in range(len(constructor.fields))]
    return f"(C{index}{''.join(variables)})"


def _pairs(data: Data) -> Iterator[tuple[str, range]]:
    """Two arguments with the same constructor, for each constructor with fields."""
    for i, c in enumerate(data.constructors):
        if c.fields:
            yield f"{_pattern(i, c, 'a')} {_pattern(i, c, 'b')}", range(len(c.fields))


def _index(data: Data) -> str:
    alternatives = [f"C{i} {{}} -> {i}" for i in range(len(data.constructors))]
    return f"index x = (case x of {{ {'; '.join(alternatives) or '_ -> 0'} }}) :: Int"


def _eq(data: Data) -> Iterator[str]:
    for both, fields in _pairs(data):
        yield f"(==) {both} = " + " && ".join([f"a{i} == b{i}" for i in fields])
    yield f"(==) a b = index a == index b where {_index(data)}"


def _ord(data: Data) -> Iterator[str]:
    for both, fields in _pairs(data):
        yield f"compare {both} = " + " <> ".join([f"compare a{i} b{i}" for i in fields])
    yield f"compare a b = compare (index a) (index b) where {_index(data)}"


def _enum(data: Data) -> Iterator[str]:
    last = len(data.constructors) - 1
    yield f"fromEnum = index where {_index(data)}"
    yield from [f"toEnum {i} = C{i}" for i in range(last + 1)]
    yield f'toEnum _ = error "toEnum: no such constructor of {data.name}"'
    yield f"enumFrom x = enumFromTo x C{last}"
    yield f"enumFromThen x y = enumFromThenTo x y (if fromEnum y < fromEnum x then C0 else C{last})"


def _bounded(data: Data) -> Iterator[str]:
    for bound, index in (("minBound", 0), ("maxBound", len(data.constructors) - 1)):
        yield f"{bound} = C{index}" + f" {bound}" * len(data.constructors[index].fields)


def _show(data: Data) -> Iterator[str]:
    for i, c in enumerate(data.constructors):
        fields = range(len(c.fields))
        precedence = 10 if fields else None
        if is_tuple(data):
            pieces = [f"showChar '{',' if j else '('}' . showsPrec 0 a{j}" for j in fields]
            pieces, precedence = [*pieces, "showChar ')'"], None
        elif c.labels:
            pieces = [_text(_prefix(c.name) + " {")]
            for j, label in enumerate(c.labels):
                pieces += [_text(", " * (j > 0) + _prefix(label) + " = "), f"showsPrec 0 a{j}"]
            pieces.append(_text("}"))
        elif c.is_infix:
            precedence = c.fixity.precedence
            left, right = [f"showsPrec {precedence + 1} a{j}" for j in fields]
            pieces = [left, _text(f" {c.name} " if c.name[0] == ":" else f" `{c.name}` "), right]
        else:
            pieces = [
                _text(_prefix(c.name)),
                *[f"showChar ' ' . showsPrec 11 a{j}" for j in fields],
            ]
        shown = " . ".join(pieces)
        shown = f"({shown})" if precedence is None else f"showParen (d > {precedence}) ({shown})"
        yield f"showsPrec d {_pattern(i, c, 'a')} rest = {shown} rest"
    if not data.constructors:
        yield 'showsPrec _ x = x `seq` error "void"'


def _read(data: Data) -> Iterator[str]:
    readers = []
    for i, c in enumerate(data.constructors):
        fields, precedence = [f"a{j}" for j in range(len(c.fields))], 10
        if is_tuple(data):
            steps = [f"{_tokens(',' if j else '(')}; {a} <- readAt 0" for j, a in enumerate(fields)]
            steps, precedence = [*steps, _tokens(")")], 11
        elif c.labels:
            steps = [_tokens(_prefix(c.name) + " {")]
            for j, label in enumerate(c.labels):
                steps += [_tokens(", " * (j > 0) + _prefix(label) + " ="), f"a{j} <- readAt 0"]
            steps, precedence = [*steps, _tokens("}")], 11
        elif c.is_infix:
            precedence = c.fixity.precedence
            left, right = [f"{a} <- readAt {precedence + 1}" for a in fields]
            steps = [left, _tokens(c.name if c.name[0] == ":" else f"`{c.name}`"), right]
        else:
            steps = [_tokens(_prefix(c.name)), *[f"{a} <- readAt 11" for a in fields]]
        body = "; ".join([*steps, f"return (C{i} {' '.join(fields)})"])
        readers.append(f"readerAbove {precedence if fields else 11} d (do {{ {body} }})")
    yield f"readsPrec d text = concatMap ($ text) [{', '.join(readers)}]"


def _functor(data: Data) -> Iterator[str]:
    last = data.parameters[-1]

    def mapping(t: Type) -> str:
        if last not in leaves(t):
            return "id"
        if not isinstance(t, Applied):
            return "f"
        head, arguments = spine(t)
        if is_tuple(head):
            xs = [f"x{j}" for j in range(len(arguments))]
            mapped = [f"{mapping(a)} {x}" for a, x in zip(arguments, xs, strict=True)]
            return f"(\\({', '.join(xs)}) -> ({', '.join(mapped)}))"
        if last in leaves(t.function):
            raise unsupported("deriving `Functor` for this type", data.place)
        return f"(fmap {mapping(t.argument)})"

    for i, c in enumerate(data.constructors):
        fields = [f" ({mapping(t)} a{j})" for j, t in enumerate(c.fields)]
        yield f"fmap f {_pattern(i, c, 'a')} = C{i}{''.join(fields)}"


def _tokens(text: str) -> str:
    return _text(text).replace("showString", "readTokens", 1)


def _prefix(name: str) -> str:
    return name if name[0].isalpha() or name[0] == "_" else f"({name})"


def _text(text: str) -> str:
    escaped = text.replace("\\", "\\\\")
    return f'showString "{escaped}"'


WRITERS = {
    "Eq": _eq,
    "Ord": _ord,
    "Enum": _enum,
    "Bounded": _bounded,
    "Show": _show,
    "Read": _read,
    "Functor": _functor,
}
