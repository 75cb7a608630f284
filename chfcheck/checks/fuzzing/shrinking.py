"""Making a failing program smaller, through programs that are all closed and well-typed.

This works on the syntax and not on the generator's choices, so it also reaches programs that
the generator would never write.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from calculus.datatypes import FAILURE
from calculus.machinery.errors import InputError
from calculus.machinery.names import MAIN
from calculus.machinery.nodes import Node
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
from chfcheck.checks.fuzzing.expressions import needed

_DONE = Return(UNIT)
_BOTTOM, _FAILURE = Letrec((("x", Var("x")),), Var("x")), Con(FAILURE.name, (Lit("a"),))
_SIMPLEST = (UNIT, TRUE, FALSE, Lit(0), Lit("a"), _DONE, _BOTTOM, _FAILURE)


def size(module: Module) -> int:
    """In syntax nodes: expressions, case alternatives, and the components of a process."""
    return _size(module.process.components)


def _size(components: Components) -> int:
    return sum([_count(component) for component in components.values()]) - (len(components) == 1)


def _count(node: Node) -> int:
    return 1 + sum([_count(part) for part in node.parts()])


def shrink(module: Module, fails: Callable[[Module], bool]) -> Module:
    """A program that `fails` too, and that no single change here makes smaller and leaves so."""
    tried: set[Hashable] = set()
    while True:
        current = size(module)
        sized = [(_size(p), p) for p in _changes(module.process.components) if _is_closed(p)]
        for _, components in sorted([c for c in sized if c[0] < current], key=lambda c: c[0]):
            if (key := tuple(components.items())) not in tried:
                tried.add(key)
                if (candidate := _typed(components, module)) and fails(candidate):
                    module = candidate
                    break
        else:
            return module


def _is_closed(components: Components) -> bool:
    return all(x in components for c in components.values() for x in c.free())


def _typed(components: Components, original: Module) -> Module | None:
    module = Module(Process(components), needed(original.declarations, components))
    try:
        check_module(module)
    except InputError:
        return None
    return module


def _changes(components: Components) -> Iterator[Components]:
    for name, component in components.items():
        if name != MAIN:
            rest = {x: c for x, c in components.items() if x != name}
            yield rest
            for e in (*component.parts(), *_SIMPLEST):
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
        case Bind(_, Lam(x, body)):
            yield from [body.substitute({x: simplest}) for simplest in _SIMPLEST]
        case Case(scrutinee, alternatives):
            yield from [Seq(scrutinee, alt.body) for alt in alternatives]
            yield Case(UNIT, (Alt(UNIT.name, (), alternatives[0].body),))
