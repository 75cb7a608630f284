"""A machine state S beside its image ρ(S), and when a step of the one matches a step of the other.

Processes here are bare tables of components: as in Section 4 of the paper, ν is dropped.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, cast

from calculus.congruence import congruent
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.machinery.store import Rulebook, Store, Transition, has_succeeded
from calculus.processes import Actor, Binding, Components, Process
from calculus.reduction import Calculus
from calculus.terms import Con, Lam, Lit, Var, is_atom
from calculus.transformations import collect_garbage, inline_variables
from machine import atomics, exceptions, extensions
from machine.transitions import Machine
from translations.rho import Cases, unload

SILENT = frozenset(
    {"pushApp", "pushSeq", "pushAlts", "enter", "pushTake", "pushPut", "pushBind"}
    | {*extensions.PURE_EXTENSION_RULES, *extensions.IO_EXTENSION_RULES} - {*extensions.STANDS_FOR}
    | {"resume", "pushOperand", "pushSame", "nextSame"}
)
"""The rules of the machine that leave ρ as it is."""

COUNTERPARTS = {
    "takeApp": ("lbeta",),
    "takeSeq": ("seq",),
    "branch": ("case",),
    "update": ("cp", "cpcx"),
    "mkBinds": ("mkbinds",),
    "newMVar": ("nmvar",),
    "takeMVar": ("tmvar",),
    "putMVar": ("pmvar",),
    "lunit": ("lunit",),
    "unIO": ("unIO",),
    "fork": ("fork",),
    **extensions.STANDS_FOR,
    **exceptions.STANDS_FOR,
    **atomics.STANDS_FOR,
}
"""For each other rule of the machine, the rules of the calculus that it stands for."""

_PAIRED = {rule for rules in COUNTERPARTS.values() for rule in rules}


def correspond(machine_rule: str, calculus_rule: str) -> bool:
    """A rule that a variant adds has no counterpart of its own, and may stand for any."""
    if machine_rule not in COUNTERPARTS:
        return machine_rule not in SILENT
    return calculus_rule in COUNTERPARTS[machine_rule] or calculus_rule not in _PAIRED


class Sides(NamedTuple):
    calculus: Calculus
    machine: Machine
    rho: Cases


@dataclass(frozen=True, slots=True)
class Move:
    """A step of either side."""

    side: Literal["chf", "ciom1"]
    transition: Transition
    after: Components
    names: Names

    @property
    def thread(self) -> str:
        return self.transition.at.thread

    @property
    def rule(self) -> str:
        return self.transition.rule

    @property
    def role(self) -> str:
        """The standard name of its rule. A variant's own has another, whatever it is called."""
        return cast(Calculus | Machine, self.transition.at.rules).rules.role(self.rule)

    @property
    def output(self) -> str:
        return self.transition.effect.output


class Pair:
    """S and ρ(S), with the steps of each."""

    def __init__(self, sides: Sides, state: Components, names: Names) -> None:
        self.sides, self.state, self.names = sides, state, names
        self._reductions: dict[str, list[Move]] = {}

    @cached_property
    def image(self) -> Components:
        return unload(self.state, self.sides.rho).components

    @cached_property
    def threads(self) -> list[str]:
        return [name for name, component in self.state.items() if isinstance(component, Actor)]

    @cached_property
    def is_final(self) -> bool:
        return has_succeeded(self.sides.machine, self.state)

    @cached_property
    def is_successful(self) -> bool:
        return has_succeeded(self.sides.calculus, self.image)

    @cached_property
    def transitions(self) -> list[tuple[Move, Pair]]:
        """Every S → S′. A run ends at a final state, but Lemma 4.7 may have to look beyond it."""
        machine, threads = self.sides.machine, self.threads
        moves = [m for x in threads for m in _moves("ciom1", machine, self.state, self.names, x)]
        return [(move, Pair(self.sides, move.after, move.names)) for move in moves]

    def reductions(self, thread: str) -> list[Move]:
        """Every ρ(S) → P of that thread."""
        if thread not in self._reductions:
            can_step = not self.is_successful and isinstance(self.image.get(thread), Actor)
            moves = _moves("chf", self.sides.calculus, self.image, self.names, thread)
            self._reductions[thread] = list(moves) if can_step else []
        return self._reductions[thread]

    def is_silent(self, move: Move, after: Pair) -> bool:
        """Whether the step has no counterpart, and indeed ρ(S) = ρ(S′)."""
        if move.role in COUNTERPARTS or move.output or not identical(self.image, after.image):
            return False
        after.image, after._reductions = self.image, self._reductions
        return True

    def counterpart(self, move: Move, after: Pair) -> Move | None:
        """The reduction ρ(S) → P by the step's own rule, for which P leads on to ρ(S′)."""
        return next((r for r in self.reductions(move.thread) if self.matches(r, move, after)), None)

    def matches(self, reduction: Move, move: Move, after: Pair) -> bool:
        if not correspond(move.role, reduction.role) or move.output != reduction.output:
            return False
        # Copying a variable is itself a use of (cpx), which further uses would hide.
        cpx = not self.sides.calculus.copies_variable(reduction.transition)
        p, q, old = reduction.after, after.image, self.image
        if leads_to(p, q, old, cpx):
            return True
        # The machine has to name each argument that it builds, where the calculus need not.
        is_added = move.role not in COUNTERPARTS
        return is_added and leads_to(unnamed(p, old), unnamed(q, old), old, cpx)


def _moves(
    side: Literal["chf", "ciom1"], rules: Rulebook, before: Components, names: Names, thread: str
) -> Iterator[Move]:
    store = Store(dict(before), names.copy())
    for transition in rules.stepper(store)(thread):
        after = Store(dict(before), store.names)
        after.apply(transition.effect.writes)
        # A changed rule may make a name without drawing it, and the next fresh one must differ.
        for name in transition.effect.writes.keys() - before.keys():
            store.names.reserve(name)
        yield Move(side, transition, after.components, store.names)


def unnamed(p: Components, old: Container[str]) -> Components:
    """Inlines each new binding that holds a constant, or is used once and not under a λ."""
    for x, binding in p.items():
        if x not in old and isinstance(binding, Binding) and x not in binding.free():
            rest = {y: component for y, component in p.items() if y != x}
            is_constant = isinstance(e := binding.expr, Con | Lit) and not e.parts()
            if is_constant or sum([_uses(x, component) for component in rest.values()]) == 1:
                return unnamed({y: c.substitute({x: e}) for y, c in rest.items()}, old)
    return p


def _uses(x: str, node: Node) -> int:
    """One under a λ counts as many."""
    if x not in node.free():
        return 0
    if isinstance(node, Var | Lam):
        return 1 if isinstance(node, Var) else 2
    return sum([_uses(x, part) for part in node.parts()])


def identical(p: Components, q: Components) -> bool:
    """P = Q, with the same name for each component."""
    return p is q or (p.keys() == q.keys() and all(_alike(c, q[x]) for x, c in p.items()))


def _alike(a: Node, b: Node) -> bool:
    """a == b, but quick where the two share most of their parts."""
    if a is b:
        return True
    if type(a) is not type(b) or type(a) is Var or a.binders() != b.binders():
        return a.name == b.name if type(a) is Var and type(b) is Var else a == b
    ours, theirs = a.parts(), b.parts()
    if a.label() != b.label() or len(ours) != len(theirs):
        return False
    return False not in [_alike(x, y) for x, y in zip(ours, theirs, strict=True)]


def leads_to(p: Components, q: Components, old: Container[str], cpx: bool = True) -> bool:
    """Whether (cpx) and (gc) join P and Q, up to the choice of the names that are not `old`.

    As () is an atom, (cpx) also copies a binding x = ().
    """
    if identical(p, q):
        return True
    if cpx:
        # The usual case, and that of Appendix B: the step bound new names to atoms.
        made = {x: c.expr for x, c in p.items() if x not in old and isinstance(c, Binding)}
        atoms = {x: e for x, e in made.items() if is_atom(e) and made.keys().isdisjoint(e.free())}
        if identical({x: c.substitute(atoms) for x, c in p.items() if x not in atoms}, q):
            return True
    return congruent(_normal_form(p, old, cpx), _normal_form(q, old, cpx))


def _normal_form(p: Components, old: Container[str], cpx: bool) -> Process:
    def collected(components: Components) -> Process:
        live = collect_garbage(Process(components, frozenset(components))).components
        return Process(live, frozenset([x for x in live if x not in old]))

    process = collected(p)
    return collected(inline_variables(process, units=True).components) if cpx else process
