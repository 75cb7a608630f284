"""Closing contexts: 𝔻 for two processes, and ℂ, with an expression hole, for two expressions."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from calculus.machinery.errors import InputError, LimitExceeded
from calculus.notation.printer import component_tokens
from calculus.processes import Components, Module, Process
from calculus.terms import TRUE, UNIT, Expr, Letrec, Return, Var
from calculus.typecheck.inference import check_module
from chfcheck.checks.equivalence.pairs import Fragment, Pair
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
