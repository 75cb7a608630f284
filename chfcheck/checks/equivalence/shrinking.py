"""Making a telling context as small as it will go."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from calculus.machinery.names import MAIN, WILDCARD, Names, stem_of
from calculus.machinery.nodes import Node
from calculus.processes import Binding, Component, MVar, Thread
from calculus.terms import (
    Alt,
    App,
    Bind,
    Binder,
    Case,
    Con,
    Expr,
    Lam,
    Letrec,
    Lit,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.equivalence.contexts import BOTTOM, DONE, Context
from chfcheck.checks.equivalence.material import Material


def shrink(context: Context, material: Material, tells: Callable[[Context], bool]) -> Context:
    """Takes any smaller legal context that still `tells`, until there is none."""
    pair = material.pair
    atoms = [DONE, *[Con(c) for c in material.data.constants()], Lit(0), Lit(1), BOTTOM]
    tried: set[Hashable] = set()
    start = 0
    while True:
        bound = weight(context)
        for index, smaller in enumerate(_simpler(context, set(pair.needs), atoms)):
            # Going on from the last success spares trying the same failures again and again.
            if index < start or weight(smaller) >= bound or smaller.key() in tried:
                continue
            tried.add(smaller.key())
            if smaller.is_legal(pair) and tells(smaller):
                context, start = smaller, max(index - 1, 1)
                break
        else:
            if not start:
                return _renamed(context, material)
            start = 0


def weight(context: Context) -> tuple[int, int]:
    """Nodes, with ⊥, a thread and a take as one and a half; then how large the integers are."""
    nodes = [node for component in context.components.values() for node in component.walk()]
    bottoms = [node for node in nodes if isinstance(node, Letrec) and node == BOTTOM]
    numbers = [n.value for n in nodes if isinstance(n, Lit) and isinstance(n.value, int)]
    active = [node for node in nodes if isinstance(node, Thread | TakeMVar)]
    return 2 * len(nodes) - 3 * len(bottoms) + len(active), sum(map(abs, numbers))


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
    for name, component in components.items():
        for simpler, box, mvar in _done_beforehand(component):
            if isinstance(components.get(box), MVar) and box != name:
                yield Context({**components, name: simpler, box: mvar}, context.hole)


def _done_beforehand(node: Node) -> list[tuple[Any, str, MVar]]:
    """The node without one take or put, and the MVar as that would have left it."""
    found: list[tuple[Any, str, MVar]] = []
    match node:
        case Bind(TakeMVar(Var(box)), Lam(_, rest)):
            found.append((rest, box, MVar(None)))
        case Bind(PutMVar(Var(box), content), Lam(_, rest)):
            found.append((rest, box, MVar(content)))
    for index, part in enumerate(node.parts()):
        found += [(node.with_part(index, e), box, m) for e, box, m in _done_beforehand(part)]
    return found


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
        case Bind(Bind() as first, Lam(_, body) as rest):
            found += [body, _sequenced(first, rest)]
        case Bind(_, Lam(_, body)):
            found.append(body)
        case Prim("+" | "*" as operator, (Lit(int(m)), Lit(int(n)))):
            found.append(Lit(m + n if operator == "+" else m * n))
        case Case(Con(constructor, fields), alternatives):
            taken = next(alt for alt in alternatives if alt.constructor == constructor)
            found.append(taken.body.substitute(dict(zip(taken.variables, fields, strict=True))))
        case Case(scrutinee, alternatives):
            found += [Seq(scrutinee, alternative.body) for alternative in alternatives]
    return found


def _sequenced(action: Expr, rest: Lam) -> Expr:
    """action >>= rest, by the monad laws."""
    match action:
        case Return(result):
            body: Expr = rest.body.substitute({rest.parameter: result})
            return body
        case Bind(first, Lam(x, second)) if x not in rest.free():
            return Bind(first, Lam(x, _sequenced(second, rest)))
    return Bind(action, rest)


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
