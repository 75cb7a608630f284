"""σ, which simplifies a process by giving each argument a name (Definition 4.1).

σ is homomorphic, except where one of its cases applies. A case is given a node and the
translation under way, and returns the node's image, or None if it does not apply.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.machinery.table import Table
from calculus.processes import Binding, Component, MVar, Process, Thread
from calculus.terms import Action, App, Con, Expr, Letrec, Return, Seq, Var, is_atom


def atom(e: Node, sigma: Sigma) -> Node | None:
    """σ(x) = x,  σ(()) = ()

    Unlike in the paper, an argument that is such an atom gets no second name.
    """
    return e if is_atom(e) else None


def application(e: Node, sigma: Sigma) -> Node | None:
    """σ(e1 e2) = letrec x = σ(e2) in σ(e1) x"""
    if isinstance(e, App):
        return sigma.naming(e, [1])


def constructor(e: Node, sigma: Sigma) -> Node | None:
    """σ(c e1…en) = letrec x1 = σ(e1), …, xn = σ(en) in c x1…xn

    c is a constructor or a monadic operator.
    """
    if isinstance(e, Con | Action):
        return sigma.naming(e, range(len(e.parts())))


def seq(e: Node, sigma: Sigma) -> Node | None:
    """σ(seq e1 e2) = letrec x = σ(e2) in seq σ(e1) x"""
    if isinstance(e, Seq):
        return sigma.naming(e, [1])


def pure(e: Node, sigma: Sigma) -> Node | None:
    """σ(throw e) = letrec x = σ(e) in throw x

    Any other pure primitive likewise has names for the operands that it does not force.
    """
    if isinstance(e, Expr) and e.primitive and not isinstance(e, Action | Seq):
        return sigma.naming(e, e.primitive.lazy)


def mvar(component: Node, sigma: Sigma) -> Node | None:
    """σ(x m e) = x m y | y = σ(e)"""
    match component:
        case MVar(Expr() as e) if not sigma.stays(e):
            y = sigma.fresh()
            sigma.bindings[y] = Binding(sigma(e))
            return MVar(Var(y))


Cases = Table[Callable[[Node, "Sigma"], Node | None]]

PAPER_CASES: Cases = Table(
    atom=atom, application=application, constructor=constructor, seq=seq, mvar=mvar
)

SIGMA = PAPER_CASES.extended(pure=pure)


class Sigma:
    """One use of σ. Calling it translates a part."""

    def __init__(self, cases: Cases, taken: Iterable[str]) -> None:
        self._cases = list(cases.values())
        self._atom = cases.get("atom")
        self._names = Names(taken)
        self.bindings: dict[str, Component] = {}
        """Those that are to stand beside the translated process."""

    def __call__(self, node: Node) -> Any:
        return self._image(node)

    def _image(self, node: Node) -> Any:
        # Recursing through `__call__` would use the C stack, which deep terms overflow.
        for case in self._cases:
            if image := case(node, self):
                return image
        return node.rebuild([self._image(part) for part in node.parts()])

    def fresh(self) -> str:
        return self._names.fresh("t")

    def stays(self, argument: Expr) -> bool:
        """Whether the argument needs no name."""
        return bool(self._atom and self._atom(argument, self))

    def naming(self, e: Expr, arguments: Iterable[int]) -> Expr:
        """e with its parts translated, and those at the given positions bound by one letrec."""
        named = {i: self.fresh() for i in arguments if not self.stays(e.parts()[i])}
        parts = [self._image(part) for part in e.parts()]
        body = e.rebuild([Var(named[i]) if i in named else part for i, part in enumerate(parts)])
        return Letrec(tuple([(x, parts[i]) for i, x in named.items()]), body) if named else body


def simplify(process: Process, cases: Cases = SIGMA) -> Process:
    """σ(P)"""
    bound = [x for c in process.components.values() for node in c.walk() for x in node.binders()]
    sigma = Sigma(cases, [*process.names(), *process.restricted, *bound])
    components = {name: sigma(component) for name, component in process.components.items()}
    threads = {x: c for x, c in process.components.items() if isinstance(c, Thread)}
    for name, main in threads.items() if len(threads) > 1 else ():
        # A process that is successful stays so, or its other threads would get time to print.
        if main.is_main and isinstance(main.expr, Return):
            match components[name].expr:
                case Letrec(bindings, body):
                    components[name] = Thread(body, is_main=True)
                    sigma.bindings |= {x: Binding(e) for x, e in bindings}
    return Process(components | sigma.bindings, process.restricted.union(sigma.bindings))
