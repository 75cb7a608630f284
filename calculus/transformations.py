"""The correct transformations of Fig. 2, and the normal forms that they lead to.

Each transformation yields every process that one use of it can give.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from calculus.contexts import CONTEXTS
from calculus.machinery.focus import Decomposer
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node, allow_deep_terms
from calculus.machinery.store import Store
from calculus.processes import Actor, Binding, Component, Process, Thread
from calculus.terms import UNIT, Action, Con, Expr, Lit, Var, is_atom, is_unit


def gcp(p: Process) -> Iterator[Process]:
    """C[x] | x = e  →  C[e] | x = e"""
    for x, e in _bindings(p).items():
        yield from _copies(p, x, e)


def cpx(p: Process) -> Iterator[Process]:
    """C[x] | x = y  →  C[y] | x = y

    y is a variable.
    """
    for x, y in _bindings(p).items():
        if isinstance(y, Var):
            yield from _copies(p, x, y)


def cpcxxL(p: Process) -> Iterator[Process]:
    """L̂[x] | x = c y1…yn  →  L̂[c y1…yn] | x = c y1…yn

    c is a constructor, a monadic operator or a literal, and each yi is a variable or ().
    """
    focus = Decomposer(Store(dict(p.components), Names()), CONTEXTS).focus
    for at in [focus(name) for name, c in p.components.items() if isinstance(c, Thread)]:
        match at.redex:
            case Var(x) if isinstance(v := at.binding(x), Con | Action | Lit):
                if all(is_atom(y) for y in v.parts()):
                    yield _with(p, at.owner, at.component.holding(at.context, v))


def gc(p: Process) -> Iterator[Process]:
    """νx1…xn.(P | Comp(x1) | … | Comp(xn))  →  P

    Each Comp(xi) is a binding or an MVar, and no xi is free in P.
    """
    live = _reachable(p, _roots(p))
    for dropped in _unused_sets(p, [x for x in p.components if x not in live]):
        if 0 < len(dropped) < len(p.components):
            rest = {x: c for x, c in p.components.items() if x not in dropped}
            yield Process(rest, p.restricted - dropped)


def inline_variables(p: Process, units: bool = False) -> Process:
    """(cpx) to the end. With `units`, bindings x = () are copied too, an instance of (gcp).

    Variables that lead into one cycle all become one of them, x, and leave x = x. The choice of x
    is the same, up to ≡, for all processes that (cpx) joins.
    """
    allow_deep_terms()
    bindings = _bindings(p)
    aliases = {x: e.name for x, e in bindings.items() if isinstance(e, Var)}
    copies: dict[str, Expr] = {x: Var(y) for x, y in _final_names(aliases, p.restricted).items()}
    if units:
        for x, e in bindings.items():
            if is_unit(bindings.get(copies[x].free()[0], e) if x in copies else e):
                copies[x] = UNIT
    if not copies:
        return p
    return Process({x: c.substitute(copies) for x, c in p.components.items()}, p.restricted)


def collect_garbage(p: Process) -> Process:
    """(gc) to the end. A ν that binds nothing goes too."""
    allow_deep_terms()
    live = _reachable(p, _roots(p))
    return Process({x: c for x, c in p.components.items() if x in live}, p.restricted & live)


def _bindings(p: Process) -> dict[str, Expr]:
    return {x: c.expr for x, c in p.components.items() if isinstance(c, Binding)}


def _with(p: Process, name: str, component: Component) -> Process:
    return Process({**p.components, name: component}, p.restricted)


def _copies(p: Process, x: str, e: Expr) -> Iterator[Process]:
    """p with e for one occurrence of x outside its own binding."""
    allow_deep_terms()
    for name, component in p.components.items():
        if name != x:
            for context in _contexts(component, x):
                yield _with(p, name, context.substitute({_HOLE.name: e}))


# No program can use this name. Substituting for it renames the binders that would capture.
_HOLE = Var("")


def _contexts(node: Node, x: str) -> list[Any]:
    """Each C for which the node is C[x], with x free."""
    if x not in node.free():
        return []
    if isinstance(node, Var):
        return [_HOLE]
    parts = enumerate(node.parts())
    return [node.with_part(index, inner) for index, part in parts for inner in _contexts(part, x)]


def _roots(p: Process) -> list[str]:
    """Threads, and the components that a context could still use."""
    return [x for x, c in p.components.items() if isinstance(c, Actor) or x not in p.restricted]


def _reachable(p: Process, roots: Iterable[str]) -> set[str]:
    pending = list(roots)
    reached = set(pending)
    while pending:
        if component := p.components.get(pending.pop()):
            new = [x for x in component.free() if x not in reached]
            reached.update(new)
            pending += new
    return reached


def _unused_sets(p: Process, garbage: list[str]) -> Iterator[frozenset[str]]:
    """The subsets of the garbage that the rest of it does not use, the whole of it first."""
    choices: list[tuple[frozenset[str], list[str]]] = [(frozenset(), garbage)]
    while choices:
        dropped, undecided = choices.pop()
        if not undecided:
            yield dropped
            continue
        x, *rest = undecided
        needed = _reachable(p, [x])
        if needed.isdisjoint(dropped):
            choices.append((dropped, [y for y in rest if y not in needed]))
        choices.append((dropped | {x}, rest))


def _final_names(aliases: Mapping[str, str], restricted: Collection[str]) -> dict[str, str]:
    """Where following x = y ends, for each x."""
    final: dict[str, str] = {}
    for x in aliases:
        path: dict[str, None] = {}
        while x in aliases and x not in final and x not in path:
            path[x] = None
            x = aliases[x]
        final |= dict.fromkeys(path, final.get(x, x))
    # Restricted names are interchangeable, so a cycle takes the least free name, if it has one.
    chosen: dict[str, str] = {}
    for x in sorted([x for x in final if final[x] in aliases and x not in restricted]):
        chosen.setdefault(final[x], x)
    return {x: chosen.get(y, y) for x, y in final.items()}
