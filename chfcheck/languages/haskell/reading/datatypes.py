"""`data`, `newtype` and `type` declarations."""

import re
from functools import partial

from chfcheck.languages.haskell.entities import (
    DEFAULT_FIXITY,
    Binding,
    Constructor,
    Data,
    Fixity,
    Synonym,
    Variable,
)
from chfcheck.languages.haskell.reading import records, trees
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import read_context, read_parameters, read_type
from chfcheck.languages.haskell.syntax import Lambda, Use, call
from chfcheck.languages.haskell.types import Rigid, Scheme, Type, apply, function, same

_HIDES_AN_EXCEPTION = re.compile(
    r"(?:forall|∀) ?([\w']+) ?\. ?\(? ?[\w.]*Exception \1 ?\)? ?(?:=>|⇒) ?[\w']+ !?\1"
)


def declared_name(scope: Scope, node: Node) -> str:
    name = trees.optional(trees.head_of(node), "name")
    if name is None or name.type != "name":
        raise scope.unsupported(node, "a type operator")
    return trees.text(name)


def declared_parameters(scope: Scope, node: Node) -> tuple[Rigid, ...]:
    return read_parameters(scope, trees.optional(trees.head_of(node), "patterns"))


def declare_synonym(scope: Scope, node: Node) -> None:
    def read() -> Synonym:
        parameters = declared_parameters(scope, node)
        body = read_type(scope, trees.field(node, "type"), {p.name: p for p in parameters})
        return Synonym(parameters, body, scope.place(node))

    scope.top.types.declare(declared_name(scope, node), scope.place(node), read)


def declare_data(scope: Scope, node: Node, fixities: dict[str, Fixity]) -> Data:
    """Declares the type, its constructors and its selectors."""
    top, (alternatives, hidden) = scope.top, _alternatives(scope, node)
    data = Data(
        declared_name(scope, node),
        declared_parameters(scope, node),
        lambda data: (
            [_hiding_constructor(scope, data, alternatives[0], hidden)]
            if hidden
            else [_constructor(scope, data, a, fixities) for a in alternatives]
        ),
        is_newtype=node.type == "newtype" or hidden is not None,
        place=scope.place(node),
    )
    if data.is_newtype and [len(_fields(a)) for a in alternatives] != [1]:
        raise scope.error("a newtype has exactly one field", node)
    top.types.declare(data.name, data.place, lambda: data)
    labels: dict[str, Node] = {}
    for index, alternative in enumerate(alternatives):
        constructor = partial(lambda i: data.constructors[i], index)
        top.values.declare(_constructor_name(alternative), scope.place(alternative), constructor)
        labels |= {label: field for label, field in _fields(alternative) if label}
    for label, field in labels.items():
        selector = partial(_selector, scope, data, label, field, fixities)
        top.values.declare(label, scope.place(field), selector)
    return data


def _alternatives(scope: Scope, node: Node) -> tuple[list[Node], Node | None]:
    """The constructors, and the `Exception e` of `data T = forall e. Exception e => C e`."""
    alternatives = trees.fields(node, "constructor") or trees.parts(
        trees.optional(node, "constructors")
    )
    for alternative in alternatives:
        if alternative.type == "gadt_constructor" or trees.has_token(node, "where"):
            raise scope.unsupported(alternative, "GADT syntax")
        if alternative.type == "data_constructor" and len(trees.parts(alternative)) > 1:
            *head, constructor = trees.parts(alternative)
            form = " ".join(trees.text(alternative).split())
            if len(alternatives) > 1 or not _HIDES_AN_EXCEPTION.fullmatch(form):
                raise scope.unsupported(alternative, "an existential type")
            return [constructor], head[-1]
    return [trees.parts(a)[0] if a.type == "data_constructor" else a for a in alternatives], None


def _hiding_constructor(scope: Scope, data: Data, node: Node, context: Node) -> Constructor:
    """It holds a packet, which is an exception of any type, and its builder packs one."""
    library, place, name = scope.top.library, scope.place(node), _constructor_name(node)
    [constraint] = read_context(scope, context, {}, is_open=True)
    if constraint.of is not library.class_("Exception"):
        raise scope.unsupported(node, "an existential type")
    constructor = Constructor(name, place, of=data, fields=(library.data("Packet"),))
    x, whole = Variable("e"), apply(data, *data.parameters)
    scheme = Scheme(
        (*data.parameters, constraint.type), (constraint,), function([constraint.type], whole)
    )
    constructor.builder = Binding(
        name,
        scheme=scheme,
        read=lambda: Lambda(
            [x], call(Use(constructor), call(scope.library("packet", None), Use(x)))
        ),
        has_signature=True,
        is_global=True,
    )
    return constructor


def _constructor_name(node: Node) -> str:
    return trees.name_of(trees.field(node, "operator" if node.type == "infix" else "name"))[1]


def _fields(node: Node) -> list[tuple[str, Node]]:
    """The label, if any, and the type of each field."""
    parts = trees.parts(node)
    if node.type == "infix":
        return [("", parts[0]), ("", parts[2])]
    if len(parts) == 2 and parts[1].type in ("fields", "record"):
        return [
            (trees.name_of(label)[1], trees.parts(field)[-1])
            for field in trees.parts(parts[1])
            for label in trees.parts(field)[:-1]
        ]
    return [("", trees.parts(p)[0] if p.type == "field" else p) for p in parts[1:]]


def _constructor(scope: Scope, data: Data, node: Node, fixities: dict[str, Fixity]) -> Constructor:
    name, variables = _constructor_name(node), {p.name: p for p in data.parameters}
    strict_by_default = "StrictData" in scope.top.extensions and not data.is_newtype
    labels: list[str] = []
    types: list[Type] = []
    strict = set()
    for label, field in _fields(node):
        if label and label in labels:
            raise scope.error(f"the field `{label}` is declared twice", field)
        if field.type == "strict_field" or (strict_by_default and field.type != "lazy_field"):
            strict.add(len(types))
        if field.type in ("strict_field", "lazy_field"):
            field = trees.parts(field)[0]
        labels += [label] if label else []
        types.append(read_type(scope, field, dict(variables)))
    builder = f"build'{name}"
    has_builder = scope.top is scope.top.library and builder in scope.top.values
    return Constructor(
        name,
        scope.place(node),
        fixities.get(name, DEFAULT_FIXITY),
        of=data,
        fields=tuple(types),
        strict=frozenset(strict),
        labels=tuple(labels),
        is_infix=node.type == "infix",
        builder=scope.top.values.get(builder) if has_builder else None,
    )


def _selector(
    scope: Scope, data: Data, label: str, node: Node, fixities: dict[str, Fixity]
) -> Binding:
    first, *others = [
        c.fields[c.labels.index(label)] for c in data.constructors if label in c.labels
    ]
    if not all(same(first, other) for other in others):
        raise scope.error(f"the constructors give the field `{label}` different types", node)
    return Binding(
        label,
        fixity=fixities.get(label, DEFAULT_FIXITY),
        scheme=Scheme(data.parameters, (), function([apply(data, *data.parameters)], first)),
        read=partial(records.selector, data, label, scope.place(node)),
        has_signature=True,
        is_global=True,
        field_of=data,
    )
