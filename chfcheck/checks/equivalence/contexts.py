"""Closing contexts, and how to shrink one.

They are 𝔻 for two processes, and ℂ, with an expression hole, for two expressions.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calculus.machinery.errors import InputError, LimitExceeded
from calculus.machinery.names import MAIN, WILDCARD, Names, stem_of
from calculus.machinery.nodes import Node
from calculus.notation.printer import component_tokens
from calculus.processes import Binding, Component, Components, Module, MVar, Process, Thread
from calculus.terms import (
    TRUE,
    UNIT,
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
from calculus.typecheck.inference import check_module
from chfcheck.checks.equivalence.pairs import Fragment, Pair
from chfcheck.checks.equivalence.signature import Signature
from chfcheck.languages.chf.building import conditional

DONE = Return(UNIT)
BOTTOM = Letrec((("bot", Var("bot")),), Var("bot"))


@dataclass(frozen=True, eq=False)
class Context:
    """Components, among them one for each free name of the fragments, so no binder captures."""

    components: Components
    hole: str | None
    """The variable that stands for the hole. If None, the hole is beside the components."""

    def plug(self, fragment: Fragment) -> Process:
        if isinstance(fragment, Process):
            return Process({**fragment.components, **self.components}, fragment.restricted)
        filling = {self.hole or "": fragment}
        return Process({x: c.substitute(filling) for x, c in self.components.items()})

    def programs(self, pair: Pair) -> tuple[Module, Module]:
        left, right = [self.plug(side) for side in (pair.left, pair.right)]
        return Module(left, pair.declarations), Module(right, pair.declarations)

    def is_legal(self, pair: Pair) -> bool:
        """Whether it has one hole, and makes closed, well-typed programs of both fragments."""
        if isinstance(pair.left, Expr) and isinstance(pair.right, Expr):
            nodes = [node for c in self.components.values() for node in c.walk()]
            if [n.name for n in nodes if isinstance(n, Var)].count(self.hole or "") != 1:
                return False
            # With both in the hole, the hole and the free names have one type for both.
            both = self.plug(conditional(TRUE, pair.left, pair.right))
            programs = [Module(both, pair.declarations)]
        else:
            programs = list(self.programs(pair))
        try:
            for program in programs:
                check_module(program)
        except (InputError, LimitExceeded):
            return False
        return True

    def key(self) -> Hashable:
        return tuple([(x, c.shape(), c.free()) for x, c in self.components.items()])

    def show(self, hole: str, width: int | None = None) -> str:
        """One component a line, with the given text for the hole."""
        parts = [] if self.hole else [hole]
        for name, component in self.components.items():
            tokens = component_tokens(name, component, width=width)
            parts.append("".join([hole if t.text == self.hole else t.text for t in tokens]))
        return "\n| ".join([part.replace("\n", "\n  ") for part in parts])


# Shrinking


def shrink(
    context: Context, signature: Signature, is_witness: Callable[[Context], bool]
) -> Context:
    """Takes any smaller legal context that still `is_witness`, until there is none."""
    pair = signature.pair
    atoms = [DONE, *[Con(c) for c in signature.data.constants()], Lit(0), Lit(1), BOTTOM]
    tried: set[Hashable] = set()
    start = 0
    while True:
        bound = weight(context)
        for index, smaller in enumerate(_simpler(context, set(pair.needs), atoms)):
            # Going on from the last success spares trying the same failures again and again.
            if index < start or weight(smaller) >= bound or smaller.key() in tried:
                continue
            tried.add(smaller.key())
            if smaller.is_legal(pair) and is_witness(smaller):
                context, start = smaller, max(index - 1, 1)
                break
        else:
            if not start:
                return _renamed(context, signature)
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


def _renamed(context: Context, signature: Signature) -> Context:
    """With its own names numbered afresh, and `_` for those that it does not use."""
    supply = signature.pair.names.copy()
    supply.reserve(context.hole or MAIN)
    fixed = {MAIN, *signature.pair.needs}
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
