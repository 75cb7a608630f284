"""Equations, signatures and fixity declarations, at any level."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

from chfcheck.languages.haskell.dependencies import recursive_groups
from chfcheck.languages.haskell.entities import DEFAULT_FIXITY, Binding, Fixity
from chfcheck.languages.haskell.reading import patterns, statements, sugar, trees
from chfcheck.languages.haskell.reading.labels import label_variable
from chfcheck.languages.haskell.reading.operators import flatten
from chfcheck.languages.haskell.reading.scope import Namespace, Scope
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import Variables, read_signature
from chfcheck.languages.haskell.syntax import Clause, Constructed, Definition, Expr, Let, Match, Use

# Read from the text, since the parser is shown a local one as an equation.
_FIXITY = re.compile(r"(infix[lr]?)(?![\w'])\s*([0-9]*)(.*)", re.DOTALL)


@dataclass
class Equations:
    """The equations of one name. The whole of a pattern binding has a name that none can write."""

    name: str
    nodes: list[Node]
    parameters: list[list[Node]]
    part_of: str = ""
    """For a variable of a pattern binding, the name of the whole."""


@dataclass
class Declarations:
    """A list of declarations, sorted by kind and not yet read."""

    equations: dict[str, Equations] = field(default_factory=dict)
    signatures: dict[str, Node] = field(default_factory=dict)
    fixities: dict[str, Fixity] = field(default_factory=dict)
    forced: list[str] = field(default_factory=list)
    """The bindings with a bang."""
    others: list[Node] = field(default_factory=list)


def sort_declarations(scope: Scope, nodes: Iterable[Node]) -> Declarations:
    found = Declarations()
    previous = None
    for node in nodes:
        current = None
        if fixity := _FIXITY.match(trees.text(node)):
            if len(fixity[2]) > 1:
                raise scope.error("syntax error: a precedence is between 0 and 9", node)
            for name in fixity[3].split(","):
                found.fixities[name.strip().strip("` ")] = Fixity(fixity[1], int(fixity[2] or 9))
        elif node.type in ("function", "bind"):
            current = _add_equation(scope, found, node, previous)
        elif node.type == "signature":
            for name_node in trees.parts(trees.optional(node, "names")) or trees.parts(node)[:1]:
                if (name := trees.name_of(name_node)[1]) in found.signatures:
                    raise scope.error(f"`{name}` has more than one signature", name_node)
                found.signatures[name] = node
        else:
            found.others.append(node)
        previous = current
    return found


def _add_equation(
    scope: Scope, found: Declarations, node: Node, previous: Equations | None
) -> Equations:
    def add(equations: Equations) -> Equations:
        if equations.name in found.equations:
            raise scope.error(f"`{equations.name}` is defined more than once", node)
        return found.equations.setdefault(equations.name, equations)

    left = trees.parts(node)[0]
    is_forced = left.type == "strict"
    if is_forced and trees.parts(left)[0].type == "variable":
        left = trees.parts(left)[0]
    if node.type == "function" or left.type in ("variable", "prefix_id"):
        name, parameters = _head(scope, node) if node.type == "function" else (_name(left), [])
        if previous and previous.name == name and (parameters or previous.parameters[0]):
            if len(parameters) != len(previous.parameters[0]):
                message = f"the equations for `{name}` have different numbers of arguments"
                raise scope.error(message, node)
            previous.nodes.append(node)
            previous.parameters.append(parameters)
            return previous
        equations = add(Equations(name, [node], [parameters]))
    else:
        equations = add(Equations(f"matched {node.start_byte}", [node], [[]]))
        for name in variables_of(scope, left):
            add(Equations(name, [node], [[]], part_of=equations.name))
    if is_forced:
        found.forced.append(equations.name)
    return equations


def _name(node: Node) -> str:
    return trees.name_of(node)[1]


def _head(scope: Scope, node: Node) -> tuple[str, list[Node]]:
    """The name and the parameters of `f x y`, `x + y` or `(x + y) z`."""
    first = trees.parts(node)[0]
    parameters = trees.parts(trees.optional(node, "patterns"))
    if first.type == "function_head_parens":
        name, inner = _head(scope, first)
        return name, inner + parameters
    if first.type != "infix":
        return _name(first), parameters
    if len(chain := flatten(first, negations=False)) != 3:
        raise scope.unsupported(first, "an infix definition whose operands lack parentheses")
    return _name(chain[1]), [chain[0], chain[2], *parameters]


def variables_of(scope: Scope, pattern: Node) -> list[str]:
    with scope.nested():
        reader = patterns.PatternReader(scope)
        reader.read(pattern)
        return list(reader.variables)


def read_right_side(scope: Scope, node: Node) -> Expr:
    """What follows the patterns: bodies, their guards, and `where`."""
    with scope.nested():
        around = read_local(scope, trees.optional(node, "binds"))
        bodies = []
        for match in trees.fields(node, "match"):
            guards = trees.parts(trees.optional(match, "guards"))
            bodies.append(statements.read_guarded(scope, guards, trees.parts(match)[-1]))
        if not bodies:
            raise scope.error("syntax error: a right-hand side is missing", node)
        if len(bodies) == 1:
            return around(bodies[0])
        return around(Match([], [Clause([], e) for e in bodies], None, place=scope.place(node)))


def read_clause(scope: Scope, node: Node, parameters: list[Node]) -> Clause:
    with scope.nested():
        return Clause(patterns.read_patterns(scope, parameters), read_right_side(scope, node))


def read_equations(scope: Scope, equations: Equations, scoped: Variables) -> Expr:
    place = scope.place(equations.nodes[0])
    with scope.nested():
        scope.bind_types(scoped)
        if equations.part_of:
            return _select(scope, equations.nodes[0], equations.part_of, equations.name)
        rows = zip(equations.nodes, equations.parameters, strict=True)
        clauses = [read_clause(scope, node, parameters) for node, parameters in rows]
    name = equations.name
    label_variable(clauses[0].body, name)
    what = "guards" if " " in name else f"patterns in `{name}`"
    in_ghc = "guards" if " " in name else f"patterns in function {name}"
    return sugar.function(clauses, sugar.failure(what, place, in_ghc), place)


def _select(scope: Scope, node: Node, whole: str, name: str) -> Expr:
    """For p = e, the variable x of p is `case whole of p → x`."""
    place = scope.place(node)
    subject = scope.use(scope.value_named("", whole, place), place)
    pattern = patterns.read_patterns(scope, trees.parts(node)[:1])
    clause = Clause(pattern, Use(scope.locals[name], place=place))
    failure = sugar.failed_binding(scope, "pattern binding", trees.parts(node)[0])
    return Match([subject], [clause], failure, place=place)


def make_binding(scope: Scope, declarations: Declarations, name: str) -> Binding:
    equations = declarations.equations[name]
    signature = declarations.signatures.get(name)
    scheme, scoped = (
        read_signature(scope, trees.field(signature, "type")) if signature else (None, {})
    )
    return Binding(
        name,
        scope.place(equations.nodes[0]),
        declarations.fixities.get(name, DEFAULT_FIXITY),
        scheme,
        read=partial(read_equations, scope, equations, scoped),
        has_signature=scheme is not None,
        has_parameters=bool(equations.parameters[0]),
    )


def check_signatures(scope: Scope, declarations: Declarations) -> None:
    for name, node in declarations.signatures.items():
        if name not in declarations.equations:
            raise scope.error(f"`{name}` has a signature, but no definition beside it", node)


def read_groups(
    top: Namespace, siblings: list[Binding], read: Callable[[Binding], Expr]
) -> list[list[Definition]]:
    """Reads the bodies, and sorts them into the groups that are inferred together."""
    uses: dict[Binding, list[Binding]] = {}
    reading: list[list[Binding]] = []
    top.users |= {binding: reading for binding in siblings if not binding.has_signature}
    bodies = {}
    for binding in siblings:
        reading.append(uses.setdefault(binding, []))
        bodies[binding] = read(binding)
    for binding in siblings:
        top.users.pop(binding, None)
    groups = recursive_groups(siblings, uses.__getitem__)
    return [[Definition(binding, bodies[binding]) for binding in group] for group in groups]


def read_local(scope: Scope, node: Node | None) -> Callable[[Expr], Expr]:
    """Brings the bindings of a `let` or `where` into scope. Gives the way to wrap a body."""
    if node is None:
        return lambda body: body
    declarations = sort_declarations(scope, trees.parts(node))
    if declarations.others:
        raise scope.unsupported(declarations.others[0])
    check_signatures(scope, declarations)
    siblings = [make_binding(scope, declarations, name) for name in declarations.equations]
    for binding in siblings:
        scope.bind(binding)
    groups = read_groups(scope.top, siblings, lambda binding: binding.read())
    forced = [_forcing(scope, declarations.equations[name]) for name in declarations.forced]
    place = scope.place(node)

    def around(body: Expr) -> Expr:
        for force in reversed(forced):
            body = force(body)
        return Let(groups, body, place=place)

    return around


def _forcing(scope: Scope, equations: Equations) -> Callable[[Expr], Expr]:
    """`let !p = e in body` matches p before the body."""
    node = equations.nodes[0]
    place = scope.place(node)
    subject = scope.use(scope.locals[equations.name], place)
    with scope.nested():
        pattern = patterns.read_patterns(scope, trees.parts(node)[:1])
    matched = Clause(pattern, Use(sugar.tuple_constructor(0)))
    failure = sugar.failed_binding(scope, "pattern binding", trees.parts(node)[0])
    test = Match([subject], [matched], failure, place=place)
    unit = Constructed(sugar.tuple_constructor(0), [])
    return lambda body: Match([test], [Clause([unit], body)], None, place=place)
