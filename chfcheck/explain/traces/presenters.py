"""What there is to see along a run, for any semantics, and in more detail for CHF."""

from __future__ import annotations

import inspect
from collections import deque
from collections.abc import Mapping, Sequence
from itertools import islice, zip_longest
from typing import Any

from calculus.notation.printer import show_module
from calculus.processes import Component, Module, MVar, Process
from chfcheck.explain.traces.call_stacks import Whereabouts
from chfcheck.explain.traces.views import BRIEF, ROOMY, Viewer
from chfcheck.explain.wording import Wording
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.reductions.compaction import collect_garbage
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.states import State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Drawable, Semantics, Step
from reports.trace.data import Part, Rewrite, Snapshot, Span, Vertex

LONGEST_RUN_WITH_GARBAGE = 1000

_LONGEST_TEXT = 2000
_MOST_VERTICES = 80
_SHORT_RUN = 600
_MVARS_ALWAYS_SHOWN = 16


class Sights:
    """From `show` and `drawing` alone."""

    def __init__(self, semantics: Semantics[Any], wording: Wording) -> None:
        self.wording, self._semantics = wording, semantics

    def text(self, state: Any) -> str:
        return self._semantics.show(state)

    def texts(self, steps: Sequence[Step[Any]]) -> list[str]:
        return [self.text(state) for state in self._states(steps)]

    def snapshot(self, state: Any, places: Whereabouts | None = None) -> Snapshot:
        return self._drawn(state, self._vertices(state))

    def snapshots(self, steps: Sequence[Step[Any]]) -> list[Snapshot]:
        found: list[Snapshot] = []
        old: dict[str, Vertex] = {}
        for state, following in zip_longest(self._states(steps), steps):
            new = self._vertices(state)
            changed = [x for x, vertex in new.items() if found and old.get(x) != vertex]
            roots = [*changed, *([following.thread] if following else [])]
            found.append(self._drawn(state, new, roots)._replace(changed=frozenset(changed)))
            old = new
        return found

    def rewrites(self, steps: Sequence[Step[Any]]) -> list[Rewrite]:
        return []

    def rules(self) -> Mapping[str, str]:
        return {}

    def _vertices(self, state: Any) -> dict[str, Vertex]:
        poll()
        vertices = self._semantics.drawing(state) if isinstance(self._semantics, Drawable) else []
        return {vertex.name: Vertex(*vertex) for vertex in vertices}

    def _drawn(
        self, state: Any, vertices: dict[str, Vertex], roots: Sequence[str] = ()
    ) -> Snapshot:
        """Of a graph, only what its own root and the given ones reach."""
        if not vertices:
            text = self._semantics.show(state)
            text = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + " …"
            return Snapshot([Part("state", "", (Span(text),))])
        order = [x for x in dict.fromkeys([next(iter(vertices)), *roots]) if x in vertices]
        for name in islice(order, _MOST_VERTICES):
            order += [x for x in dict.fromkeys(vertices[name].points_to) if x not in order]
        shown = set(order[:_MOST_VERTICES])
        drawing = [vertex for name, vertex in vertices.items() if name in shown]
        return Snapshot([], abridged=len(order) > len(shown), drawing=drawing)

    def _states(self, steps: Sequence[Step[Any]]) -> list[Any]:
        return [self._semantics.start(), *[step.state for step in steps]]


class ChfSights(Sights):
    def __init__(self, semantics: ChfSemantics, wording: Wording, module: Module) -> None:
        super().__init__(semantics, wording)
        self._chf, self._module = semantics, module
        self._viewer = Viewer(wording, semantics.is_machine, ROOMY)

    def text(self, state: State) -> str:
        """A state of the calculus is a valid file."""
        if self._chf.is_machine:
            return self._chf.show(state)
        start, components = self._module.process, state.components
        made = [x for x in components if x in start.restricted or x not in start.components]
        process = Process(components, frozenset(made))
        return show_module(Module(process=process, declarations=self._module.declarations))

    def texts(self, steps: Sequence[Step[State]]) -> list[str]:
        """In a long run the garbage is left out, or the text would grow with its square."""
        store = self._chf.start().store()
        texts = [self.text(self._chf.start())]
        for step in steps:
            poll()
            store.apply(step.detail.effect.writes)
            if len(steps) > LONGEST_RUN_WITH_GARBAGE:
                collect_garbage(store)
            texts.append(self.text(State(store.components, store.names)))
        return texts

    def snapshot(self, state: State, places: Whereabouts | None = None) -> Snapshot:
        threads = list(state.threads())
        lines = places.lines(threads) if places else None
        mvars = _mvars(state.components)[-_MVARS_ALWAYS_SHOWN:]
        return self._viewer.snapshot(state.components, [*threads, *mvars], lines=lines)

    def snapshots(self, steps: Sequence[Step[State]]) -> list[Snapshot]:
        runner, viewer = Runner(self._chf), self._viewer_for(steps)
        places = Whereabouts(runner.components, self.wording.by_line)
        mvars = deque(_mvars(runner.components), _MVARS_ALWAYS_SHOWN)
        found = []
        changed: list[str] = []
        for step in [*steps, None]:
            components, threads = runner.components, runner.threads
            at = step.detail.at if step else None
            lines = places.lines(threads)
            found.append(viewer.snapshot(components, [*threads, *mvars], at, changed, lines))
            if step:
                changed = list(step.detail.effect.writes)
                mvars += [x for x in _mvars(step.detail.effect.writes) if x not in components]
                places.follow(runner, step)
        return found

    def rewrites(self, steps: Sequence[Step[State]]) -> list[Rewrite]:
        runner, viewer = Runner(self._chf), Viewer(self.wording, self._chf.is_machine, BRIEF)
        found = []
        for step in steps:
            found.append(viewer.rewrite(step.detail, runner.components))
            runner.follow(step)
        return found

    def rules(self) -> Mapping[str, str]:
        table: Mapping[str, object] = getattr(self._chf.rules, "rules", {})
        return {name: inspect.getdoc(rule) or "" for name, rule in table.items()}

    def _viewer_for(self, steps: Sequence[Step[State]]) -> Viewer:
        if len(steps) <= _SHORT_RUN:
            return self._viewer
        return Viewer(self.wording, self._chf.is_machine, BRIEF)


def _mvars(components: Mapping[str, Component | None]) -> list[str]:
    return [name for name, component in components.items() if isinstance(component, MVar)]
