"""Making a failing program smaller, through programs that are all closed and well-typed.

This works on the syntax and not on the generator's choices, so it also reaches programs that
the generator would never write.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from calculus.datatypes import FAILURE, DataType
from calculus.machinery.errors import InputError
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node, Shape
from calculus.processes import Binding, Component, Components, Module, MVar, Process, Thread
from calculus.terms import (
    FALSE,
    TRUE,
    UNIT,
    Alt,
    App,
    Bind,
    Case,
    Con,
    Expr,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Return,
    Seq,
    Var,
)
from calculus.typecheck.inference import check_module
from chfcheck.checks.fuzzing.expressions import DECLARATIONS, needed

T = TypeVar("T")

Test = Callable[[Module], bool]

_DONE = Return(UNIT)
_BOTTOM, _FAILURE = Letrec((("x", Var("x")),), Var("x")), Con(FAILURE.name, (Lit("a"),))
_SIMPLEST = (UNIT, TRUE, FALSE, Lit(0), Lit("a"), _DONE, _BOTTOM, _FAILURE)

_LARGE = 60
_MOST_BOLD_CHANGES = 400
_MOST_EFFORT = 12_000
"""In syntax nodes of the programs that are tried."""

_counts: WeakKeyDictionary[Shape, int] = WeakKeyDictionary()


def size(module: Module) -> int:
    """In syntax nodes: expressions, case alternatives, and the components of a process."""
    return _size(module.process.components)


def _size(components: Components) -> int:
    return sum([_count(component) for component in components.values()]) - (len(components) == 1)


def _count(node: Node) -> int:
    shape = node.shape()
    if shape not in _counts:
        _counts[shape] = 1 + sum([_count(part) for part in node.parts()])
    return _counts[shape]


def shrink(module: Module, fails: Test, may_fail: Test = lambda module: True) -> Module:
    """A program that `fails` too, and that no single change here makes smaller and leaves so.

    Only one that `may_fail`, by a cheap test, is tried. The effort is bounded, so a program that
    has to be large may be left larger still.
    """
    tried: set[Hashable] = set()
    effort = _MOST_EFFORT
    while True:
        changes = ((p, module.declarations) for p in _candidates(module.process.components))
        for components, declarations in chain(_narrowed(module), changes):
            if (key := tuple(components.items())) not in tried:
                tried.add(key)
                if effort <= 0:
                    return module
                effort -= _size(components) // 32
                if (candidate := _typed(components, declarations)) and may_fail(candidate):
                    effort -= _size(components)
                    if fails(candidate):
                        module = candidate
                        break
        else:
            return module


def _narrowed(module: Module) -> Iterator[tuple[Components, Sequence[DataType]]]:
    """With a constructor, or a field, taken out of a type that the program declares."""
    for data in [data for data in module.declarations if data not in DECLARATIONS]:
        others = [other for other in module.declarations if other is not data]
        for c in data.constructors:
            for field in [None, *reversed(range(len(c.fields)))]:
                kept = [] if field is None else [replace(c, fields=_but(c.fields, field))]
                left = tuple(
                    [new for old in data.constructors for new in (kept if old is c else [old])]
                )
                components = module.process.components.items()
                smaller = {x: _without(each, c.name, field) for x, each in components}
                if left and _is_closed(smaller):
                    yield smaller, [*others, replace(data, constructors=left)]


def _without(node: Node, constructor: str, field: int | None) -> Any:
    parts = [_without(part, constructor, field) for part in node.parts()]
    match node:
        case Case() if field is None:
            return node.rebuild(
                [p for p in parts if type(p) is not Alt or p.label() != constructor]
            )
        case Con(name) if name == constructor and field is not None:
            return node.rebuild(_but(parts, field))
        case Alt(name, variables) if name == constructor and field is not None:
            return Alt(
                name, _but(variables, field), parts[0].substitute({variables[field]: Lit(0)})
            )
    return node.rebuild(parts)


def _but(items: Sequence[T], index: int) -> tuple[T, ...]:
    return (*items[:index], *items[index + 1 :])


def _candidates(components: Components) -> Iterator[Components]:
    """The smallest first. Of a large program there are too many, so it gets only the boldest."""
    current = _size(components)
    changes = _changes(components) if current <= _LARGE else _bold_changes(components)
    sized = [(_size(p), p) for p in changes if _is_closed(p)]
    yield from [p for _, p in sorted([c for c in sized if c[0] < current], key=lambda c: c[0])]


def _bold_changes(components: Components) -> Iterator[Components]:
    """Dropping a component or half of a letrec, and putting a part in place of a large whole."""
    for name, component in components.items():
        if name != MAIN:
            rest = {x: c for x, c in components.items() if x != name}
            yield from [{x: c.substitute({name: e}) for x, c in rest.items()} for e in _SIMPLEST]
        for changed in islice(_hoisted(component), _MOST_BOLD_CHANGES):
            yield _reached({**components, name: changed})
            yield {**components, name: changed}


def _hoisted(root: Node) -> Iterator[Any]:
    """The largest nodes first. A long spine is cut at lengths that double."""
    pending: list[tuple[Node, Callable[[Node], Node]]] = [(root, lambda node: node)]
    while pending:
        node, around = pending.pop(max(range(len(pending)), key=lambda i: _count(pending[i][0])))
        if isinstance(node, Expr) and node.parts():
            spine = list(_spine(node))
            inner = [*node.parts(), *[spine[1 << n] for n in range((len(spine) - 1).bit_length())]]
            if isinstance(node, Letrec):
                used = {x for part in node.parts() for x in part.free()}
                inner.append(
                    Letrec(kept, node.body)
                    if (kept := tuple([b for b in node.bindings if b[0] in used]))
                    else node.body
                )
            yield from [around(e) for e in (*inner, Lit(0), _DONE) if isinstance(e, Expr)]
        for index, part in enumerate(node.parts()):
            pending.append((part, partial(_put_in, node, index, around)))


def _put_in(node: Node, index: int, around: Callable[[Node], Node], part: Node) -> Node:
    return around(node.with_part(index, part))


def _spine(node: Node) -> Iterator[Node]:
    yield node
    while node.parts():
        yield (node := max(node.parts(), key=_count))


def _is_closed(components: Components) -> bool:
    return all(x in components for c in components.values() for x in c.free())


def _typed(components: Components, declarations: Sequence[DataType]) -> Module | None:
    module = Module(Process(components), needed(declarations, components))
    return module if is_well_typed(module) else None


def is_well_typed(module: Module) -> bool:
    try:
        check_module(module)
    except InputError:
        return False
    return True


def _changes(components: Components) -> Iterator[Components]:
    for name, component in components.items():
        if name != MAIN:
            rest = {x: c for x, c in components.items() if x != name}
            yield rest
            results = [p.parts()[0] for p in component.parts() if isinstance(p, Return)]
            for e in (*component.parts(), *results, *_SIMPLEST):
                yield {x: c.substitute({name: e}) for x, c in rest.items()}
            if isinstance(component, Thread):
                yield {**rest, MAIN: Thread(component.expr, is_main=True)}
        if isinstance(component, MVar) and component.content:
            yield {**components, name: MVar(None)}
        for changed in _changed_inside(component, [x for x in components if x != MAIN]):
            yield {**components, name: changed}
        for e in component.walk():
            if isinstance(e, Expr):
                for main in (e, Seq(e, _DONE)):
                    yield _reached({**components, MAIN: Thread(main, is_main=True)})
    (main,) = components[MAIN].parts()
    for extra, body in _unfolded(main):
        if components.keys().isdisjoint(extra):
            yield {**components, MAIN: Thread(body, is_main=True), **extra}


def _reached(components: Components) -> Components:
    """Main, and what it reaches."""
    names = [MAIN]
    for name in names:
        names += [x for x in components[name].free() if x in components and x not in names]
    return {name: components[name] for name in names}


def _unfolded(main: Expr) -> Iterator[tuple[dict[str, Component], Expr]]:
    """The components that main starts by making, and what it does next."""
    match main:
        case Bind(NewMVar(e), Lam(x, body)):
            yield {x: MVar(e)}, body
        case Bind(Future(e), Lam(x, body)):
            yield {x if x in body.free() else "job": Thread(e)}, body
        case Letrec(bindings, body):
            for inner in body.walk():
                if isinstance(inner, Expr):
                    yield {x: Binding(ex) for x, ex in bindings}, inner


def _changed_inside(node: Node, scope: Sequence[str]) -> Iterator[Any]:
    """The node with one expression in it replaced by a simpler one."""
    inner = [*scope, *node.binders()]
    for index, part in enumerate(node.parts()):
        if isinstance(part, Expr) and part.parts():
            for simpler in dict.fromkeys(_simpler(part, inner)):
                yield node.with_part(index, simpler)
        for changed in _changed_inside(part, inner):
            yield node.with_part(index, changed)


def _simpler(e: Expr, scope: Sequence[str]) -> Iterator[Expr]:
    yield from _SIMPLEST
    yield from [Var(x) for x in scope if x != "_"]
    yield from [inner for inner in e.walk() if isinstance(inner, Expr) and inner is not e]
    match e:
        case Letrec(bindings, body):
            for x, ex in bindings:
                rest = tuple([binding for binding in bindings if binding[0] != x])
                smaller = Letrec(rest, body) if rest else body
                for replacement in (ex, *_SIMPLEST):
                    yield smaller.substitute({x: replacement})
        case App(Lam(x, body), argument) | Bind(Return(argument), Lam(x, body)):
            yield body.substitute({x: argument})
        case Bind(action, Lam(x, body)):
            passed_on = [v for v in action.walk() if isinstance(v, Con | Lit)]
            yield from [body.substitute({x: v}) for v in (*_SIMPLEST, *passed_on)]
        case Bind(Return(argument), function):
            yield App(function, argument)
        case Case(scrutinee, alternatives):
            yield from [Seq(scrutinee, alt.body) for alt in alternatives]
            yield Case(UNIT, (Alt(UNIT.name, (), alternatives[0].body),))
