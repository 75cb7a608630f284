"""When a step of CIOM3 is right: S → S′ must give R(S) →* ≈ R(S′) on CIOM1, in the same thread.

≈ ignores names, garbage, aliases, and whether equal values are one binding or several. Thunks,
black holes, MVars and threads must correspond one to one, so no work is lost or done twice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calculus.machinery.nodes import Node
from calculus.machinery.store import Store, Transition
from calculus.processes import Binding, Components
from calculus.terms import UNIT, VALUES, App, Expr, Var, is_atom, is_unit
from machine.ciom3.rules import RULES
from machine.ciom3.state import Event
from machine.state import HeapFrame, Thread
from machine.transitions import Machine

SILENT = frozenset({"lookUp", "close", "startThrow", "enter", "perform", "resume"})
"""The rules of CIOM3 that may stand for no step at all."""

EVENTS = {name: name for name, rule in RULES.items() if isinstance(rule, Event)}
EVENTS |= dict.fromkeys(["popCatch", "popMask", "popId"], "popGuard")
"""Each stands for just one such step of CIOM1, and no other rule does, so no schedule is lost."""

_LONGEST_ANSWER = 400
"""Besides a few steps for each node of the term."""
_CYCLE = Var("")


def answer(ciom1: Machine, store: Store, thread: str, rule: str) -> Iterator[Transition]:
    """Takes, in the store, the steps of CIOM1 that the rule could stand for."""
    steps, due = ciom1.stepper(store, disjoint=True), EVENTS.get(rule)
    control = store.components[thread].parts()[0]
    for _ in range(_LONGEST_ANSWER + 3 * len(list(control.walk()))):
        if not store.actor(thread) or not (options := steps(thread)):
            return
        step = options[0]
        if step.rule in EVENTS.values():
            if step.rule != due:
                return
            due = None
        store.apply(step.effect.writes)
        if step.rule == "throwTo":
            _call_handlers(ciom1, store, [x for x in step.effect.writes if x != thread])
        yield step


def _call_handlers(ciom1: Machine, store: Store, names: list[str]) -> None:
    """The target of a throw is left at h x on CIOM1, and one (pushApp) further on CIOM3."""
    for name in names:
        if isinstance(target := store.actor(name), Thread) and isinstance(target.control, App):
            store.apply(ciom1.stepper(store)(name)[0].effect.writes)


def ends_for(state: Components, thread: str) -> list[Components]:
    """R(S′) and, if the thread is about to (update), the state after that.

    Under #heap(x), CIOM3 takes the value of a variable y, where CIOM1 writes x ↦ y first.
    """
    match state.get(thread):
        case Thread(v, (HeapFrame(Var(x)), S)) as t if isinstance(v, VALUES):
            return [state, {**state, x: Binding(v), thread: replace(t, stack=S)}]
    return [state]


def can_go_on(ciom1: Machine, store: Store, thread: str) -> Transition | None:
    """The thread's next step on CIOM1, apart from those that copy a variable."""
    steps = ciom1.stepper(store, disjoint=True)
    for _ in range(2 * len(store.components) + 2):
        if not (options := steps(thread)):
            break
        if not ciom1.copies_variable(options[0]):
            return options[0]
        store.apply(options[0].effect.writes)
    return None


def alike(p: Components, q: Components, threads: Sequence[tuple[str, str]]) -> bool:
    """P ≈ Q, where these threads correspond."""
    comparison = _Comparison(p, q)
    pending = comparison.pending = list(reversed(threads))
    while pending:
        if not comparison.of_names(*pending.pop()):
            return False
    return True


class _Comparison:
    def __init__(self, p: Components, q: Components) -> None:
        self._p, self._q = p, q
        self.pending: list[tuple[str, str]] = []
        self._assumed: set[tuple[str, str]] = set()
        self._there: dict[str, str] = {}
        self._back: dict[str, str] = {}

    def of_names(self, x: str, y: str) -> bool:
        a, b = _resolved(self._p, x), _resolved(self._q, y)
        if type(a) is not Var or type(b) is not Var or a is _CYCLE or b is _CYCLE:
            return a is b
        if (pair := (x := a.name, y := b.name)) in self._assumed:
            return True
        self._assumed.add(pair)
        ours, theirs = self._p.get(x), self._q.get(y)
        is_value = isinstance(ours, Binding) and isinstance(ours.expr, VALUES)
        if not is_value and (self._there.setdefault(x, y), self._back.setdefault(y, x)) != (y, x):
            return False
        return self._of_nodes(ours, theirs, {}, {}) if ours and theirs else ours is theirs

    def _of_nodes(self, a: Node, b: Node, left: dict[str, int], right: dict[str, int]) -> bool:
        """Each table gives a bound variable the number of its binder."""
        if is_atom(a) and is_atom(b):
            return self._of_atoms(a, b, left, right)
        if type(a) is not type(b) or a.label() != b.label():
            return False
        if type(a) is not Thread and a.shape() is b.shape():
            pairs = zip(a.free(), b.free(), strict=True)
            return all(self._of_atoms(Var(x), Var(y), left, right) for x, y in pairs)
        ours, theirs = a.parts(), b.parts()
        if len(ours) != len(theirs) or len(a.binders()) != len(b.binders()):
            return False
        if a.binders():
            first = max([*left.values(), *right.values(), -1]) + 1
            left = left | {x: n for n, x in enumerate(a.binders(), first)}
            right = right | {y: n for n, y in enumerate(b.binders(), first)}
        for x, y in zip(ours, theirs, strict=True):  # noqa: SIM110
            if not self._of_nodes(x, y, left, right):
                return False
        return True

    def _of_atoms(self, a: Node, b: Node, left: dict[str, int], right: dict[str, int]) -> bool:
        x, y = a.name if type(a) is Var else UNIT.name, b.name if type(b) is Var else UNIT.name
        if x in left or y in right:
            return left.get(x) == right.get(y)
        self.pending.append((x, y))
        return True


def _resolved(components: Components, x: str) -> Expr:
    """The end of the aliases that start at x, or ()."""
    seen = set()
    while x not in seen:
        seen.add(x)
        bound = components.get(x)
        e = bound.expr if isinstance(bound, Binding) else None
        if x == UNIT.name or (e and is_unit(e)):
            return UNIT
        if type(e) is not Var:
            return Var(x)
        x = e.name
    return _CYCLE
