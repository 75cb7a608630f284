"""Expressions."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from calculus.machinery.errors import InputError, Place
from calculus.notation import literals
from calculus.terms import Char
from chfcheck.languages.haskell.entities import UNIT, Constructor, Variable
from chfcheck.languages.haskell.reading import bindings, patterns, records, statements, sugar, trees
from chfcheck.languages.haskell.reading.labels import label_call
from chfcheck.languages.haskell.reading.operators import NEGATION, Chain, flatten
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import read_signature, read_type_argument, tuple_width
from chfcheck.languages.haskell.syntax import (
    Apply,
    Clause,
    Expr,
    Lambda,
    Match,
    Number,
    Text,
    Use,
    call,
)

LONGEST_NUMBER = 20_000

_RANGES = {
    ("from",): "enumFrom",
    ("from", "to"): "enumFromTo",
    ("from", "step"): "enumFromThen",
    ("from", "step", "to"): "enumFromThenTo",
}
_UNSUPPORTED = {
    "type_application": "a type application to other than a name",
    "splice": "Template Haskell",
    "quote": "Template Haskell",
}


def read_expression(scope: Scope, node: Node) -> Expr:
    e = _read(scope, node)
    if node.type != "parens":
        e.span = node.start_byte, node.end_byte
    return e


def _read(scope: Scope, node: Node) -> Expr:
    place, parts = scope.place(node), trees.parts(node)
    match node.type:
        case "variable" | "constructor" | "qualified" | "prefix_id":
            return _name(scope, node)
        case "literal":
            return read_literal(scope, parts[0])
        case "parens" | "exp" | "boolean":
            return read_expression(scope, parts[0])
        case "apply":
            arguments = []
            while node.type == "apply":
                node, argument = trees.parts(node)
                arguments.append(argument)
            function = read_expression(scope, node)
            while arguments and arguments[-1].type == "type_application" and type(function) is Use:
                function.given.append(read_type_argument(scope, trees.parts(arguments.pop())[0]))
            operands = [read_expression(scope, argument) for argument in reversed(arguments)]
            return _apply(scope, function, operands) if operands else function
        case "infix" | "negation":
            return _chain(scope, node).grouped()
        case "left_section" | "right_section":
            return _section(scope, node)
        case "unit":
            return Use(sugar.tuple_constructor(0), place=place)
        case "prefix_tuple":
            return Use(sugar.tuple_constructor(tuple_width(scope, node)), place=place)
        case "tuple":
            return _tuple(scope, node)
        case "list":
            return sugar.list_of([read_expression(scope, part) for part in parts], place)
        case "arithmetic_sequence":
            given = tuple([name for name in ("from", "step", "to") if trees.optional(node, name)])
            bounds = [read_expression(scope, part) for part in parts]
            return call(scope.library(_RANGES[given], place, "range"), *bounds)
        case "list_comprehension":
            return statements.read_comprehension(scope, node)
        case "do":
            return statements.read_do(scope, node)
        case "record":
            return records.read_record(scope, node)
        case "conditional":
            test, yes, no = [read_expression(scope, part) for part in parts]
            return sugar.conditional(scope, test, yes, no, place)
        case "multi_way_if":
            clause = Clause([], bindings.read_right_side(scope, node))
            failure = sugar.failure("guards in `if`", place, "guards in multi-way if")
            return Match([], [clause], failure, place=place)
        case "lambda":
            with scope.nested():
                parameters = patterns.read_patterns(scope, trees.parts(parts[0]))
                clause = Clause(parameters, read_expression(scope, parts[1]))
            failure = sugar.failure("patterns in a lambda", place, "patterns in lambda")
            return sugar.function([clause], failure, place)
        case "case":
            return _case(scope, node, read_expression(scope, parts[0]), place)
        case "lambda_case":
            x = Variable("x")
            return Lambda([x], _case(scope, node, Use(x, place=place), place), place=place)
        case "let_in":
            with scope.nested():
                around = bindings.read_local(scope, trees.optional(node, "binds"))
                return around(read_expression(scope, trees.field(node, "expression")))
        case "view_pattern":
            raise scope.error("syntax error: an arrow cannot stand in an expression", node)
        case "signature":
            scheme, scoped = read_signature(scope, parts[1])
            with scope.nested():
                scope.bind_types(scoped)
                return sugar.annotated(read_expression(scope, parts[0]), scheme, place)
    raise scope.unsupported(node, _UNSUPPORTED.get(node.type, ""))


def _name(scope: Scope, node: Node) -> Use:
    variable = scope.value(node)
    if isinstance(variable, Constructor):
        variable = variable.builder or variable
    use = scope.use(variable, scope.place(node))
    label_call(scope, use, None)
    return use


def read_literal(scope: Scope, node: Node) -> Expr:
    place, text = scope.place(node), trees.text(node)
    if text.endswith("#"):
        raise scope.unsupported(node, "an unboxed literal")
    try:
        if node.type in ("integer", "float"):
            return Number(_number(text), place=place)
        value = literals.read_literal(text)
        assert isinstance(value, str)
        is_overloaded = "OverloadedStrings" in scope.top.extensions and not isinstance(value, Char)
        return Text(value, UNIT if is_overloaded else None, place=place)
    except ValueError as error:
        raise InputError(f"syntax error: {error}", place) from None


def _number(literal: str) -> int | Fraction:
    """Exactly as written. A malformed one raises ValueError."""
    digits = literal.replace("_", "").lower()
    if len(digits) <= LONGEST_NUMBER and re.fullmatch("0x[0-9a-f]+|0o[0-7]+|0b[01]+", digits):
        return int(digits, 0)
    try:
        value = Decimal(digits)
    except InvalidOperation:
        raise ValueError("this number is malformed") from None
    if max(len(digits), abs(value.adjusted())) > LONGEST_NUMBER:
        raise ValueError(f"this number is longer than the limit of {LONGEST_NUMBER:,} digits")
    return int(value) if digits.isdigit() else Fraction(value)


def negated(negate: Use, e: Expr) -> Expr:
    negate.origin = "negation"
    return call(negate, e)


def _apply(scope: Scope, function: Expr, arguments: list[Expr]) -> Expr:
    span = function.span[0], arguments[-1].span[1]
    if isinstance(function, Apply):
        arguments, function = function.arguments + arguments, function.function
    label_call(scope, function, arguments[0])
    e = sugar.expanded_printf(scope, function, arguments) or call(function, *arguments)
    e.span = span
    return e


def _chain(scope: Scope, node: Node) -> Chain[Expr]:
    def combine(operator: Use, operands: list[Expr]) -> Expr:
        if len(operands) == 1:
            e = negated(operator, operands[0])
        elif scope.is_library(operator.variable, "$"):
            e = _apply(scope, operands[0], operands[1:])
        else:
            label_call(scope, operator, operands[0])
            e = Apply(operator, operands, place=operands[0].place and _bare(operands[0].place))
        e.span = operands[0].span[0], operands[-1].span[1]
        return e

    operands: list[tuple[list[Use], Expr]] = []
    operators: list[Use] = []
    negations: list[Use] = []
    for item in flatten(node, negations=True):
        if len(operands) > len(operators):
            operators.append(_name(scope, item))
        elif item.type == "negation":
            negations.append(scope.library("negate", scope.place(item)))
        else:
            operands.append((negations, read_expression(scope, item)))
            negations = []
    return Chain(operands, operators, combine)


def _bare(place: Place) -> Place:
    return place._replace(label="")


def _section(scope: Scope, node: Node) -> Expr:
    is_left = node.type == "left_section"
    operand_node, operator_node = trees.parts(node)[:: 1 if is_left else -1]
    operator, chain = _name(scope, operator_node), _chain(scope, operand_node)
    operand = chain.grouped()
    if chain.root:
        outer = operator.variable.fixity
        inner = NEGATION if chain.root.origin == "negation" else chain.root.variable.fixity
        associates = inner == outer and inner.associativity == ("infixl" if is_left else "infixr")
        if inner.precedence <= outer.precedence and not associates:
            raise scope.error("syntax error: the operand of this section needs parentheses", node)
    if is_left:
        return _apply(scope, operator, [operand])
    # (op e) is (λy x. x op y) e, so that all calls share e.
    place, x, y = scope.place(node), Variable("x"), Variable("y")
    body = call(operator, Use(x, place=place), Use(y, place=place))
    return call(Lambda([y, x], body, place=place), operand)


def _tuple(scope: Scope, node: Node) -> Expr:
    """With components left out, as in (,x), it is a function of those."""
    place = scope.place(node)
    constructor = Use(
        sugar.tuple_constructor(tuple_width(scope, node)), origin="tuple", place=place
    )
    components: list[Expr | None] = [None]
    for child in node.children:
        if child.type == ",":
            components.append(None)
        elif child.is_named:
            components[-1] = read_expression(scope, child)
    given = [e for e in components if e]
    if len(given) == len(components):
        return call(constructor, *given)
    variables = [Variable("x") for _ in components]
    body = call(constructor, *[Use(x, place=place) for x in variables])
    missing_last = sorted(zip(variables, components, strict=True), key=lambda pair: not pair[1])
    return call(Lambda([x for x, _ in missing_last], body, place=place), *given)


def _case(scope: Scope, node: Node, subject: Expr, place: Place | None) -> Expr:
    clauses = [
        bindings.read_clause(scope, alternative, trees.parts(alternative)[:1])
        for alternative in trees.parts(trees.optional(node, "alternatives"))
    ]
    if not clauses and "EmptyCase" not in scope.top.extensions:
        raise scope.error("syntax error: this `case` has no alternatives", node)
    failure = sugar.failure("patterns in `case`", place, "patterns in case")
    return Match([subject], clauses, failure, place=place)
