"""Sequences of statements: `do` blocks, list comprehensions and guards.

A statement is read as a function from all that follows it to the whole.
"""

from collections.abc import Callable
from functools import partial

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.entities import CONS, NIL, Binding, Variable
from chfcheck.languages.haskell.reading import (
    bindings,
    expressions,
    patterns,
    recursive_do,
    sugar,
    trees,
)
from chfcheck.languages.haskell.reading.labels import label_fork
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.syntax import (
    CANNOT_FAIL,
    Clause,
    Constructed,
    Definition,
    Expr,
    Lambda,
    Let,
    Match,
    Named,
    Pattern,
    Text,
    Use,
    call,
    can_fail,
    name_of,
)

Around = Callable[[Expr], Expr]

_STATEMENT = "`do` statement"


def nest(arounds: list[Around], innermost: Expr) -> Expr:
    for around in reversed(arounds):
        innermost = around(innermost)
    return innermost


def _generator(scope: Scope, node: Node) -> tuple[Pattern, Expr]:
    """p <- e"""
    left, right = trees.parts(node)
    name = trees.text(left) if left.type == "variable" else ""
    outer, scope.bound_to = scope.bound_to, name
    e = expressions.read_expression(scope, right)
    scope.bound_to = outer
    label_fork(scope, e, name)
    return patterns.read_patterns(scope, [left])[0], e


def read_do(scope: Scope, node: Node) -> Expr:
    items = trees.parts(node)
    if items and items[0].type == "do_module":
        raise scope.unsupported(node, "a qualified `do`")
    if not items or items[-1].type != "exp":
        message = "syntax error: the last statement of a `do` block must be an expression"
        raise scope.error(message, items[-1] if items else node)
    outer, scope.bound_to = scope.bound_to, ""
    with scope.nested():
        if trees.has_token(node, "mdo"):
            arounds = recursive_do.read_recursive(scope, items[:-1], whole=False)
        else:
            arounds = [read_statement(scope, item) for item in items[:-1]]
        whole = nest(arounds, expressions.read_expression(scope, items[-1]))
    scope.bound_to = outer
    return whole


def read_statement(scope: Scope, node: Node) -> Around:
    place = scope.place(node)
    match node.type:
        case "let":
            return bindings.read_local(scope, trees.optional(node, "binds"))
        case "exp":
            then = scope.library(">>", place, _STATEMENT)
            return partial(call, then, expressions.read_expression(scope, node))
        case "bind":
            return partial(_bind, scope, *_generator(scope, node), place)
        case "rec":
            return partial(nest, recursive_do.read_recursive(scope, trees.parts(node), whole=True))
    raise scope.unsupported(node)


def _bind(scope: Scope, pattern: Pattern, action: Expr, place: Place | None, rest: Expr) -> Expr:
    failure = sugar.failure("pattern in a `do` block", place, "patterns")
    clauses = [Clause([pattern], rest)]
    if can_fail(pattern):
        fail = scope.library("fail", place, "pattern that can fail")
        in_ghc = f"Pattern match failure in do expression at line {place and place.line}"
        message = call(scope.library("worded", None), Text(failure.text), Text(in_ghc))
        clauses.append(Clause([Pattern()], call(fail, message)))
    continuation = sugar.function(clauses, failure, place)
    return call(scope.library(">>=", place, _STATEMENT), action, continuation)


def read_guarded(scope: Scope, guards: list[Node], body: Node) -> Expr:
    """| guards = body, which falls through if a guard fails."""
    with scope.nested():
        arounds = [_guard(scope, guard) for guard in guards]
        return nest(arounds, expressions.read_expression(scope, body))


def _guard(scope: Scope, node: Node) -> Around:
    place = scope.place(node)
    if node.type == "let":
        return bindings.read_local(scope, trees.optional(node, "binds"))
    if node.type == "boolean":
        pattern, subject = sugar.truth(scope, True, place), expressions.read_expression(scope, node)
    else:
        pattern, subject = _generator(scope, node)
    return lambda rest: Match([subject], [Clause([pattern], rest)], None, place=place)


def read_comprehension(scope: Scope, node: Node) -> Expr:
    """Builds the list directly, with one loop for each generator and no appending."""
    place = scope.place(node)
    element, *branches = trees.parts(node)
    if len(branches) > 1:
        raise scope.unsupported(node, "a parallel list comprehension")
    arounds: list[Around] = []
    tail: Callable[[], Expr] = partial(Use, NIL, place=place)
    with scope.nested():
        for item in trees.parts(branches[0]):
            if item.type == "let":
                arounds.append(bindings.read_local(scope, trees.optional(item, "binds")))
            elif item.type == "boolean":
                test = expressions.read_expression(scope, item)
                arounds.append(partial(sugar.conditional, scope, test, no=tail(), place=place))
            elif item.type == "generator":
                around, tail = _loop(*_generator(scope, item), tail(), scope.place(item))
                arounds.append(around)
            else:
                raise scope.unsupported(item)
        head = expressions.read_expression(scope, element)
    return nest(arounds, call(Use(CONS, origin="list comprehension", place=place), head, tail()))


def _loop(
    pattern: Pattern, elements: Expr, after: Expr, place: Place | None
) -> tuple[Around, Callable[[], Expr]]:
    """let go [] = after; go (p : rest) = …; go (_ : rest) = go rest in go elements

    Also gives the way to write `go rest`.
    """
    go = Binding("go", place, read=lambda: after, has_parameters=True)
    rest, x, xs = Variable("rest"), Variable(name_of([pattern])), Variable("xs")

    def again() -> Expr:
        return call(Use(go, place=place), Use(rest, place=place))

    def around(body: Expr) -> Expr:
        clauses = [Clause([pattern], body), Clause([Pattern()], again())]
        cons = Constructed(CONS, [Named(x, Pattern()), Named(rest, Pattern())], place=place)
        step = Clause([cons], Match([Use(x, place=place)], clauses, CANNOT_FAIL, place=place))
        end = Clause([Constructed(NIL, [], place=place)], after)
        loop = Lambda([xs], Match([Use(xs, place=place)], [end, step], CANNOT_FAIL, place=place))
        start = call(Use(go, origin="generator", place=place), elements)
        return Let([[Definition(go, loop)]], start, place=place)

    return around, again
