"""Patterns."""

from calculus.machinery.errors import InputError
from chfcheck.languages.haskell.entities import CONS, NIL, Constructor, Variable
from chfcheck.languages.haskell.reading import expressions, records, sugar, trees
from chfcheck.languages.haskell.reading.operators import Chain, flatten
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import read_type, tuple_width
from chfcheck.languages.haskell.syntax import (
    Constructed,
    Lambda,
    Lazy,
    Named,
    Pattern,
    Strict,
    Typed,
    Use,
    View,
    call,
)
from chfcheck.languages.haskell.types import Type, Unknown, substitute


def read_patterns(scope: Scope, nodes: list[Node]) -> list[Pattern]:
    """Reads patterns that stand side by side, and brings their variables into scope."""
    reader = PatternReader(scope)
    return [reader.read(node) for node in nodes]


class PatternReader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.variables: dict[str, Variable] = {}

    def read(self, node: Node) -> Pattern:
        scope, place, parts = self.scope, self.scope.place(node), trees.parts(node)
        match node.type:
            case "variable":
                return self._named(trees.name_of(node)[1], node, Pattern())
            case "prefix_id" if parts[0].type == "operator":
                return self._named(trees.text(parts[0]), node, Pattern())
            case "as":
                return self._named(trees.text(parts[0]), node, self.read(parts[1]))
            case "wildcard":
                return Pattern(place=place)
            case "parens":
                return self.read(parts[0])
            case "literal" | "negation":
                return self._literal(node)
            case "unit":
                return Constructed(sugar.tuple_constructor(0), [], place=place)
            case "tuple":
                constructor = sugar.tuple_constructor(tuple_width(scope, node))
                return _constructed(Use(constructor, place=place), [self.read(p) for p in parts])
            case "list":
                result = Constructed(NIL, [], place=place)
                for element in reversed([self.read(part) for part in parts]):
                    result = Constructed(CONS, [element, result], place=place)
                return result
            case "constructor" | "qualified" | "prefix_id" | "apply":
                return self._application(node)
            case "infix":
                chain = flatten(node, negations=False)
                operands: list[tuple[list[Use], Pattern]] = [([], self.read(p)) for p in chain[::2]]
                return Chain(operands, [self._head(p) for p in chain[1::2]], _constructed).grouped()
            case "record":
                return self._record(node)
            case "strict":
                return Strict(self.read(parts[0]), place=place)
            case "irrefutable":
                before = len(self.variables)
                inner = self.read(parts[0])
                variables = list(self.variables.values())[before:]
                failure = sugar.failed_binding(scope, "lazy pattern", parts[0])
                return Lazy(inner, variables, failure, place=place)
            case "signature":
                return Typed(self.read(parts[0]), self._type(parts[1]), place=place)
            case "view_pattern":
                view = expressions.read_expression(scope, parts[0])
                return View(view, self.read(parts[1]), place=place)
        raise scope.unsupported(node)

    def _named(self, name: str, node: Node, inner: Pattern) -> Pattern:
        if name in self.variables:
            raise self.scope.error(f"`{name}` is bound twice in one pattern", node)
        variable = self.variables[name] = Variable(name, self.scope.place(node))
        self.scope.bind(variable)
        return Named(variable, inner, place=variable.place)

    def _literal(self, node: Node) -> Pattern:
        scope, place = self.scope, self.scope.place(node)
        value = expressions.read_literal(scope, trees.parts(node)[0])
        if node.type == "negation":
            value = expressions.negated(scope.library("negate", place), value)
        x = Variable("x")
        test = call(scope.library("==", place, "literal pattern"), Use(x, place=place), value)
        return View(Lambda([x], test, place=place), sugar.truth(scope, True, place), place=place)

    def _head(self, node: Node) -> Use:
        if node.type == "prefix_tuple":
            constructor = sugar.tuple_constructor(tuple_width(self.scope, node))
        elif node.type in ("constructor", "constructor_operator", "qualified") or (
            node.type.endswith("_id")
        ):
            constructor = self.scope.constructor(node)
            if self.scope.source.has_places and self.scope.is_library(constructor, "Handler"):
                raise self.scope.unsupported(node, "`Handler` in a pattern")
        else:
            message = (
                "syntax error: this is no pattern; is a `do` missing, or the indentation wrong?"
            )
            raise self.scope.error(message, node)
        return Use(constructor, place=self.scope.place(node))

    def _application(self, node: Node) -> Pattern:
        arguments: list[Node] = []
        while node.type == "apply":
            node, argument = trees.parts(node)
            arguments.insert(0, argument)
        return _constructed(self._head(node), [self.read(argument) for argument in arguments])

    def _record(self, node: Node) -> Pattern:
        constructor = self.scope.constructor(trees.parts(node)[0])
        given: dict[str, Pattern] = {}
        for label, item, value in records.items(self.scope, node, constructor):
            given[label] = self.read(value) if value else self._named(label, item, Pattern())
        labels = constructor.labels or [""] * len(constructor.fields)
        fields = [given.get(label, Pattern()) for label in labels]
        return Constructed(constructor, fields, place=self.scope.place(node))

    def _type(self, node: Node) -> Type:
        variables = dict(self.scope.type_variables)
        t = read_type(self.scope, node, variables, is_open=True)
        new = {name: Unknown(0) for name in variables if name not in self.scope.type_variables}
        self.scope.bind_types(new)
        return substitute(t, {variables[name]: unknown for name, unknown in new.items()})


def _constructed(head: Use, fields: list[Pattern]) -> Pattern:
    constructor = head.variable
    assert isinstance(constructor, Constructor)
    if len(fields) != len(constructor.fields):
        message = (
            f"the constructor `{constructor.name}` has {len(constructor.fields)} field(s), "
            f"but this pattern gives it {len(fields)}"
        )
        raise InputError(message, head.place)
    return Constructed(constructor, fields, place=head.place)
