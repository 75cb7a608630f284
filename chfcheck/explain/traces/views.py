"""States and steps of CHF and of the machines, as report data, cut down to a readable size."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from itertools import islice
from typing import Any, TypeVar

from calculus.contexts import E, F, G, M
from calculus.machinery.focus import Focus
from calculus.machinery.nodes import Node
from calculus.machinery.store import Transition, Viewpoint
from calculus.machinery.zipper import Context, frames
from calculus.notation.layout import Kind, Token
from calculus.notation.printer import component_tokens
from calculus.processes import Actor, Binding, Component, Components, Evaluable, Identity
from calculus.terms import Alt, Con, Expr, Lam, Letrec, Var
from chfcheck.explain.wording import Wording
from machine import state as machine
from machine.notation import control_tokens, frame_tokens
from reports.trace.data import Part, Rewrite, Snapshot, Span, Term

# How many nodes are shown of each component.
ROOMY, BRIEF = 90, 36

_COMPONENTS_SHOWN = 48
_FRAMES_SHOWN = 8
_LINKS_SHOWN = 4

N = TypeVar("N", bound=Node)

_OMITTED = Con("…")

_INNERMOST_FRAMES = 10
_SMALLEST_EXCERPT = 4
_LONGEST_LITERAL = 120

_DOTS, _SPACE = Span("…", "symbol"), Span(" ", "space")


class Viewer:
    def __init__(self, wording: Wording, on_machine: bool, budget: int) -> None:
        """Each component is cut down to about `budget` nodes."""
        self._wording, self._on_machine, self._budget = wording, on_machine, budget
        # Most components outlast many steps.
        self._parts: dict[tuple[str, str], tuple[Component, Part]] = {}
        self._uses: dict[str, tuple[Component, tuple[str, ...]]] = {}

    def snapshot(
        self,
        components: Components,
        roots: Iterable[str],
        next_step: Viewpoint | None = None,
        changed: Iterable[str] = (),
        lines: Mapping[str, int] | None = None,
    ) -> Snapshot:
        """The roots and what they reach, nearest first."""
        marked = self._focus(next_step, components) if next_step else {}
        order = list(dict.fromkeys([*roots, *marked]))
        seen, most = set(order), len(order) + _COMPONENTS_SHOWN
        parts = []
        for name in islice(order, most):
            if component := components.get(name):
                parts.append(marked.get(name) or self.part(name, component))
                used = self._used(name, component)
                order += [x for x in used if x not in seen]
                seen.update(used)
        shown = self._wording.name
        return Snapshot(
            parts,
            frozenset([shown(x) for x in changed]),
            abridged=len(order) > most,
            lines={shown(thread): line for thread, line in (lines or {}).items()},
        )

    def rewrite(self, transition: Transition, before: Components) -> Rewrite:
        at, writes = transition.at, transition.effect.writes
        looked_at = self._focus(at, before)
        copied = [at.redex.name] if isinstance(at, Focus) and isinstance(at.redex, Var) else []
        for name in [*copied, *writes]:
            if name in before and name not in looked_at:
                looked_at[name] = self.part(name, before[name])
        after = [self._written(x, c, at) for x, c in writes.items() if c]
        shown = self._wording.name
        new = frozenset([shown(x) for x in writes if x not in before])
        gone = [shown(x) for x, c in writes.items() if c is None]
        return Rewrite(list(looked_at.values()), after, new, gone)

    def part(self, name: str, component: Component, mark: str = "") -> Part:
        known = self._parts.get((name, mark))
        if known is None or known[0] is not component:
            known = self._parts[name, mark] = component, self._plain(name, component, mark)
        return known[1]

    def _used(self, name: str, component: Component) -> tuple[str, ...]:
        """The first few names that the component uses."""
        known = self._uses.get(name)
        if known is None or known[0] is not component:
            if isinstance(component, machine.Thread):
                frames = [islice(machine.entries(s), 64) for s in _stacks(component)]
                nodes = [component.control, *frames[0], *frames[1]]
                used: Iterable[str] = (x for node in nodes for x in node.free())
            else:
                used = component.mentions()
            known = self._uses[name] = component, tuple(dict.fromkeys(islice(used, 200)))
        return known[1]

    def _plain(self, name: str, component: Component, mark: str) -> Part:
        if isinstance(component, machine.Thread):
            return self._machine_thread(name, component, mark)
        if isinstance(component, Binding) and isinstance(component.inner, machine.Suspended):
            tokens = control_tokens(_excerpt(component.inner, self._budget), unicode=True)
            term = Span(name, "variable"), _SPACE, Span("↦", "symbol"), _SPACE, *_spans(tokens)
            return Part("heap", self._wording.name(name), self._wording.term(term))
        if isinstance(component, Evaluable):
            return self._split(name, component, component.context, component.inner, mark, mark)
        tokens = component_tokens(name, _excerpt(component, self._budget), unicode=True)
        shown, term = self._wording.name(name), self._wording.term(_spans(tokens))
        return Part("heap" if isinstance(component, Identity) else "mvar", shown, term)

    def _written(self, name: str, component: Component, at: Viewpoint) -> Part:
        if isinstance(at, Focus) and name == at.owner and isinstance(component, Evaluable):
            return self._split(name, component, component.context, component.inner, "result", "")
        return self.part(name, component)

    def _focus(self, at: Viewpoint, components: Components) -> dict[str, Part]:
        """The components that make up L[redex], from the thread inwards."""
        name = at.thread
        component = components[name]
        if not isinstance(at, Focus):
            return {name: self.part(name, component, "redex")}
        chain: dict[str, Part] = {}
        while name != at.owner and name not in chain and len(chain) < _LINKS_SHOWN:
            link = components.get(name)
            if not isinstance(link, Evaluable):
                break
            chain[name] = self.part(name, link, "context")
            name = _demanded(link.inner)
        chain[at.owner] = self._split(
            at.owner, at.component, at.context, at.redex, "redex", "context"
        )
        return chain

    def _split(
        self, name: str, owner: Evaluable, context: Context | None, e: Expr, mark: str, around: str
    ) -> Part:
        whole, inner, deeper = _in_context(context, e, self._budget)
        marks = {id(inner): mark} if mark else {}
        tokens = component_tokens(name, owner.holding(None, whole), unicode=True, marks=marks)
        term = list(_spans(tokens, around))
        if deeper:
            term[4:4] = [Span("… (", "symbol", around)]
            term.append(Span(") …", "symbol", around))
        if self._on_machine and isinstance(owner, Binding):
            term[2] = Span("↦", "symbol")
        is_thread = isinstance(owner, Actor)
        shown = self._wording.name(name)
        return Part("thread" if is_thread else "heap", shown, self._wording.term(term))

    def _machine_thread(self, name: str, thread: machine.Thread, mark: str) -> Part:
        control = _spans(control_tokens(_excerpt(thread.control, self._budget), True), mark)
        stacks = []
        for stack in _stacks(thread):
            top = list(islice(machine.entries(stack), _FRAMES_SHOWN + 1))
            frames = [self._frame(frame) for frame in top[:_FRAMES_SHOWN]]
            stacks.append((*frames, *([(_DOTS,)] if len(top) > _FRAMES_SHOWN else [])))
        return Part("thread", self._wording.name(name), self._wording.term(control), tuple(stacks))

    def _frame(self, frame: machine.Frame) -> Term:
        return self._wording.term(_spans(frame_tokens(_excerpt(frame, self._budget // 3), True)))


def _stacks(thread: machine.Thread) -> tuple[machine.Stack, machine.Stack]:
    return thread.stack, thread.io_stack


def _demanded(e: Expr) -> str:
    """The variable in the hole of M[F[]], or nothing."""
    while (hole := next((h for h in (M(e), G(e), F(e), E(e)) if h is not None), None)) is not None:
        e = e.parts()[hole]
    return e.name if isinstance(e, Var) else ""


def _excerpt(node: N, budget: int) -> N:
    """The node, with … for enough of its parts to leave about `budget` nodes."""
    shortened: N = node if _size(node, budget) <= budget else _cut(node, budget)
    return shortened


def _size(node: Node, most: int) -> int:
    return sum(1 for _ in islice(node.walk(), most + 1))


def _cut(node: Node, budget: int) -> Any:
    """What is read first gets most of the room."""
    # An abstraction stays, since e >> e' would otherwise look like e >>= ….
    if budget < _SMALLEST_EXCERPT and isinstance(node, Expr) and not isinstance(node, Lam):
        return _OMITTED if node.parts() else node
    if isinstance(node, Letrec) and len(node.bindings) > (kept := 1 + budget // 10):
        node = Letrec((*node.bindings[:kept], ("_", _OMITTED)), node.body)
    parts = []
    budget -= not isinstance(node, Alt)
    for index, part in enumerate(original := node.parts()):
        budget = max(0, budget)
        later = sum(_size(other, budget) for other in original[index + 1 : index + 4])
        parts.append(_excerpt(part, budget - min(later, budget // 4)))
        budget -= _size(parts[-1], budget)
    return node.rebuild(parts)


def _in_context(context: Context | None, e: Expr, budget: int) -> tuple[Expr, Expr, bool]:
    """An excerpt of context[e], the node in it that is e, and whether outer frames are left out."""
    inner = _excerpt(e, budget if context is None else budget * 3 // 4)
    # A node is marked by its identity, and the same one may stand in several places.
    whole = inner = Var(inner.name) if isinstance(inner, Var) else copy(inner)
    budget -= _size(inner, budget)
    for frame in islice(frames(context), _INNERMOST_FRAMES):
        parts = list(frame.node.parts())
        for index in range(len(parts)):
            if index != frame.hole:
                parts[index] = _excerpt(parts[index], max(0, budget) // max(1, len(parts) - 1))
                budget -= _size(parts[index], max(0, budget))
        parts[frame.hole] = whole
        whole = frame.node.rebuild(parts)
    return whole, inner, context is not None and context.depth > _INNERMOST_FRAMES


def _spans(tokens: Iterable[Token], around: str = "") -> Term:
    """`around` is the mark of whatever lies outside the marked nodes."""
    found, mark = [], around
    for kind, text, opened in tokens:
        if kind in (Kind.OPEN, Kind.CLOSE):
            mark = opened if kind is Kind.OPEN else around
        else:
            long = len(text) > _LONGEST_LITERAL
            found.append(Span(text[:_LONGEST_LITERAL] + "…" if long else text, kind.value, mark))
    return tuple(found)
