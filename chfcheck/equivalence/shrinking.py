"""Making a telling context as small as it will go."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from calculus.names import MAIN, WILDCARD, Names, stem_of
from calculus.nodes import Node
from calculus.processes import Binding, Component, MVar, Thread
from calculus.terms import Alt, App, Bind, Binder, Con, Expr, Lam, Letrec, Lit, Return, Seq, Var
from calculus.terms import Case as CaseOf
from chfcheck.equivalence.contexts import BOTTOM, DONE, Context
from chfcheck.equivalence.inhabitants import Material


def shrink(context: Context, material: Material, tells: Callable[[Context], bool]) -> Context:
    """Takes any smaller legal context that still `tells`, until there is none."""
    pair = material.pair
    atoms = [DONE, *[Con(c) for c in material.data.constants()], Lit(0), Lit(1), BOTTOM]
    tried: set[Hashable] = set()
    start = 0
    while True:
        weight = _weight(context)
        for index, smaller in enumerate(_simpler(context, set(pair.needs), atoms)):
            # Going on from the last success spares trying the same failures again and again.
            if index < start or _weight(smaller) >= weight or smaller.key() in tried:
                continue
            tried.add(smaller.key())
            if smaller.is_legal(pair) and tells(smaller):
                context, start = smaller, max(index - 1, 1)
                break
        else:
            if not start:
                return _renamed(context, material)
            start = 0


def _weight(context: Context) -> tuple[int, int]:
    """Nodes, with ⊥ as one and a half; then how large the integers are."""
    nodes = [node for component in context.components.values() for node in component.walk()]
    bottoms = [node for node in nodes if isinstance(node, Letrec) and node == BOTTOM]
    numbers = [n.value for n in nodes if isinstance(n, Lit) and isinstance(n.value, int)]
    threads = [node for node in nodes if isinstance(node, Thread)]
    return 2 * len(nodes) - 3 * len(bottoms) + len(threads), sum(map(abs, numbers))


def _simpler(context: Context, needed: set[str], atoms: Sequence[Expr]) -> Iterator[Context]:
    components = context.components
    for name, component in components.items():
        if name == MAIN or name in needed:
            continue
        rest = {x: c for x, c in components.items() if x != name}
        yield Context(rest, context.hole)
        if isinstance(component, Binding):
            copy = {name: component.expr}
            yield Context({x: c.substitute(copy) for x, c in rest.items()}, context.hole)
    for name, component in components.items():
        for simpler in [*_replacements(component, atoms), *_changes(component, atoms)]:
            yield Context({**components, name: simpler}, context.hole)


def _replacements(component: Component, atoms: Sequence[Expr]) -> list[Component]:
    if isinstance(component, MVar):
        return [MVar(None)]
    if isinstance(component, Thread) and not component.is_main:
        e = component.expr
        return [Binding(atom) for atom in ([e.result] if isinstance(e, Return) else atoms)]
    return []


def _changes(node: Node, atoms: Sequence[Expr]) -> list[Any]:
    """The node with one subterm replaced by something simpler, the outermost first."""
    if isinstance(node, Letrec) and node == BOTTOM:
        return list(atoms)
    changes: list[Any] = [*_contractions(node), *atoms] if isinstance(node, Expr) else []
    for index, part in enumerate(node.parts()):
        changes += [node.with_part(index, changed) for changed in _changes(part, atoms)]
    return changes


def _contractions(e: Expr) -> list[Expr]:
    """Its parts, those under a binder too, and what it plainly comes to."""
    found = [part.body if isinstance(part, Alt) else part for part in e.parts()]
    match e:
        case Bind(Return(argument), Lam(x, body)) | App(Lam(x, body), argument):
            found.append(body.substitute({x: argument}))
        case Bind(Bind(first, Lam(x, second)), Lam(_, body) as rest):
            found += [body, Bind(first, rest)]
            if isinstance(second, Return) and x not in rest.free():
                found.append(Bind(first, Lam(x, body.substitute({rest.parameter: second.result}))))
        case Bind(_, Lam(_, body)):
            found.append(body)
        case CaseOf(scrutinee, alternatives):
            found += [Seq(scrutinee, alternative.body) for alternative in alternatives]
    return found


def _renamed(context: Context, material: Material) -> Context:
    """With its own names numbered afresh, and `_` for those that it does not use."""
    supply = material.pair.names.copy()
    supply.reserve(context.hole or MAIN)
    fixed = {MAIN, *material.pair.needs}
    names = {x: x if x in fixed else supply.fresh(stem_of(x)) for x in context.components}
    terms = {x: Var(y) for x, y in names.items()}
    components = {
        names[x]: _rebound(c.substitute(terms), supply.copy())
        for x, c in context.components.items()
    }
    return Context(components, context.hole)


def _rebound(node: Node, supply: Names) -> Any:
    parts = node.parts()
    if not isinstance(node, Binder):
        return node.rebuild([_rebound(part, supply) for part in parts])
    if not node.free() and isinstance(node, Letrec):
        supply = Names()
    used = {x for part in parts for x in part.free()}
    names = [supply.fresh(x) if x in used else WILDCARD for x in node.binders()]
    terms = {x: Var(y) for x, y in zip(node.binders(), names, strict=True)}
    return node.rebind(names, [_rebound(part.substitute(terms), supply) for part in parts])
