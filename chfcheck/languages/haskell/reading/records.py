"""Records: construction, update and selectors."""

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.entities import Binding, Constructor, Data, Variable
from chfcheck.languages.haskell.reading import expressions, sugar, trees
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.syntax import (
    Clause,
    Constructed,
    Expr,
    Failure,
    Lambda,
    Match,
    Named,
    Pattern,
    Use,
    call,
)


def items(
    scope: Scope, node: Node, constructor: Constructor | None
) -> list[tuple[str, Node, Node | None]]:
    """Each label between the braces, its item, and what follows `=`. `..` gives all the rest."""
    found: dict[str, tuple[str, Node, Node | None]] = {}
    for item in trees.parts(node)[1:]:
        head, *value = trees.parts(item) or [item]
        if trees.text(head) == "..":
            rest = constructor.labels if constructor else ()
            found |= {label: (label, head, None) for label in rest if label not in found}
            continue
        label = trees.name_of(head)[1]
        if label in found:
            raise scope.error(f"the field `{label}` is given twice", item)
        if constructor and label not in constructor.labels:
            raise scope.error(f"the constructor `{constructor.name}` has no field `{label}`", item)
        found[label] = label, item, value[0] if value else None
    return list(found.values())


def _values(scope: Scope, node: Node, constructor: Constructor | None) -> dict[str, Expr]:
    values: dict[str, Expr] = {}
    for label, item, value in items(scope, node, constructor):
        place = scope.place(item)
        if value:
            values[label] = expressions.read_expression(scope, value)
        elif trees.text(item) != ".." or label in scope.locals:
            values[label] = scope.use(scope.value_named("", label, place), place)
    return values


def read_record(scope: Scope, node: Node) -> Expr:
    head = trees.parts(node)[0]
    subject = expressions.read_expression(scope, head)
    is_named = head.type != "parens" and isinstance(subject, Use)
    if is_named and isinstance(subject, Use) and isinstance(subject.variable, Constructor):
        return _construction(scope, node, subject.variable)
    return _update(scope, node, subject)


def _construction(scope: Scope, node: Node, constructor: Constructor) -> Expr:
    place, values = scope.place(node), _values(scope, node, constructor)
    fields = []
    for index, label in enumerate(constructor.labels or [""] * len(constructor.fields)):
        if label not in values and index in constructor.strict:
            raise scope.error(
                f"the strict field `{label}` of `{constructor.name}` is missing", node
            )
        text = f"missing field `{label}` in the construction of `{constructor.name}`"
        message = f"line {place and place.line}: Missing field in record construction {label}\n"
        missing = Match([], [], Failure(text, "RecConError", message), place=place)
        fields.append(values.get(label) or missing)
    return call(Use(constructor, place=place), *fields)


def _update(scope: Scope, node: Node, subject: Expr) -> Expr:
    """r { f = e }  is  (λnew. case r of C … x … → C … new …) e"""
    place, values = scope.place(node), _values(scope, node, None)
    constructors: list[Constructor] = []
    for label in values:
        selector = scope.top.values.get(label) if label in scope.top.values else None
        if not (isinstance(selector, Binding) and selector.field_of):
            scope.value_named("", label, place)
            raise scope.error(f"`{label}` is not a field of a record", node)
        constructors = selector.field_of.constructors
    new = {label: Variable(label) for label in values}
    clauses = []
    for constructor in constructors:
        if set(values) <= set(constructor.labels):
            old = [Variable(label) for label in constructor.labels]
            pattern = Constructed(constructor, [Named(x, Pattern()) for x in old], place=place)
            fields = [Use(new.get(x.name, x), place=place) for x in old]
            clauses.append(Clause([pattern], call(Use(constructor, place=place), *fields)))
    if not clauses:
        raise scope.error("no constructor has all the fields of this update", node)
    failure = sugar.failure("record update", place, "patterns in record update")
    match = Match([subject], clauses, failure, place=place)
    return call(Lambda(list(new.values()), match, place=place), *values.values())


def selector(data: Data, label: str, place: Place | None) -> Expr:
    clauses = []
    for constructor in data.constructors:
        if label in constructor.labels:
            x = Variable(label)
            fields = [Named(x, Pattern()) if f == label else Pattern() for f in constructor.labels]
            clauses.append(Clause([Constructed(constructor, fields)], Use(x)))
    text = sugar.failure(f"record selector `{label}`", place, "").text
    failure = Failure(text, "RecSelError", f"No match in record selector {label}")
    return sugar.function(clauses, failure, None)
