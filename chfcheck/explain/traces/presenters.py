"""What there is to see along a run, for any semantics, and in more detail for CHF."""

from __future__ import annotations

import inspect
from collections import deque
from collections.abc import Mapping, Sequence
from itertools import islice, zip_longest
from typing import Any

from calculus.processes import Component, MVar
from chfcheck.explain.traces.choices import ChfChoices, StepChoices
from chfcheck.explain.traces.neighbourhood import choices_along
from chfcheck.explain.traces.summary import Summary, summary_by_events, summary_by_steps
from chfcheck.explain.traces.views import BRIEF, ROOMY, Viewer
from chfcheck.explain.wording import Wording
from chfcheck.languages.chf.call_stacks import CallStacks
from chfcheck.languages.chf.reductions.compaction import collect_garbage
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.endings import Ending
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Drawable, Semantics, Step
from reports.trace.data import Choices, Part, Rewrite, Snapshot, Span, Vertex

LONGEST_RUN_WITH_GARBAGE = 1000

_LONGEST_TEXT = 2000
_MOST_VERTICES = 80
_SHORT_RUN = 600
_MVARS_ALWAYS_SHOWN = 16


def presenter_of(semantics: Semantics[Any], wording: Wording) -> Presenter:
    """The one place that knows which states can be looked into."""
    if isinstance(semantics, ChfSemantics):
        return ChfPresenter(semantics, wording)
    return Presenter(semantics, wording)


class Presenter:
    """From the protocol alone."""

    summarises = False

    def __init__(self, semantics: Semantics[Any], wording: Wording) -> None:
        self.wording, self.semantics = wording, semantics

    def text(self, state: Any) -> str:
        return self.semantics.show(state)

    def summary(self, steps: Sequence[Step[Any]], fatal: int, rest: Ending[Any] | None) -> Summary:
        return summary_by_steps(self.wording, steps, fatal, rest)

    def choices(self, steps: Sequence[Step[Any]]) -> Choices:
        return choices_along(StepChoices(self.semantics, self.wording), steps, self.snapshot)

    def texts(self, steps: Sequence[Step[Any]]) -> list[str]:
        return [self.text(state) for state in self._states(steps)]

    def snapshot(self, state: Any, places: CallStacks | None = None) -> Snapshot:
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
        vertices = self.semantics.drawing(state) if isinstance(self.semantics, Drawable) else []
        return {vertex.name: Vertex(*vertex) for vertex in vertices}

    def _drawn(
        self, state: Any, vertices: dict[str, Vertex], roots: Sequence[str] = ()
    ) -> Snapshot:
        """Of a graph, only what its own root and the given ones reach."""
        if not vertices:
            text = self.semantics.show(state)
            text = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + " …"
            return Snapshot([Part("state", "", (Span(text),))])
        order = [x for x in dict.fromkeys([next(iter(vertices)), *roots]) if x in vertices]
        for name in islice(order, _MOST_VERTICES):
            order += [x for x in dict.fromkeys(vertices[name].points_to) if x not in order]
        shown = set(order[:_MOST_VERTICES])
        drawing = [vertex for name, vertex in vertices.items() if name in shown]
        return Snapshot([], abridged=len(order) > len(shown), drawing=drawing)

    def _states(self, steps: Sequence[Step[Any]]) -> list[Any]:
        return [self.semantics.start(), *[step.state for step in steps]]


class ChfPresenter(Presenter):
    summarises = True

    def __init__(self, semantics: ChfSemantics, wording: Wording) -> None:
        super().__init__(semantics, wording)
        self._chf = semantics
        self._viewer = Viewer(wording, semantics.is_machine, ROOMY)

    def text(self, state: State) -> str:
        return self._chf.as_file(state, restricts=True)

    def summary(self, steps: Sequence[Step[Any]], fatal: int, rest: Ending[Any] | None) -> Summary:
        return summary_by_events(self._chf, self.wording, steps, fatal, rest)

    def choices(self, steps: Sequence[Step[Any]]) -> Choices:
        return choices_along(ChfChoices(self._chf, self.wording), steps, self.snapshot)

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

    def snapshot(self, state: State, places: CallStacks | None = None) -> Snapshot:
        threads = list(state.threads())
        lines = places.lines(threads) if places else None
        mvars = _mvars(state.components)[-_MVARS_ALWAYS_SHOWN:]
        return self._viewer.snapshot(state.components, [*threads, *mvars], lines=lines)

    def snapshots(self, steps: Sequence[Step[State]]) -> list[Snapshot]:
        history, viewer = self._chf.history(self._chf.start()), self._viewer_for(steps)
        places = self.wording.places(history.components)
        mvars = deque(_mvars(history.components), _MVARS_ALWAYS_SHOWN)
        found = []
        changed: list[str] = []
        for step in [*steps, None]:
            components, threads = history.components, history.threads
            at = step.detail.at if step else None
            lines = places.lines(threads)
            found.append(viewer.snapshot(components, [*threads, *mvars], at, changed, lines))
            if step:
                changed = list(step.detail.effect.writes)
                mvars += [x for x in _mvars(step.detail.effect.writes) if x not in components]
                places.follow(history, step)
        return found

    def rewrites(self, steps: Sequence[Step[State]]) -> list[Rewrite]:
        history, viewer = (
            self._chf.history(self._chf.start()),
            Viewer(self.wording, self._chf.is_machine, BRIEF),
        )
        found = []
        for step in steps:
            found.append(viewer.rewrite(step.detail, history.components))
            history.follow(step)
        return found

    def rules(self) -> Mapping[str, str]:
        table: Mapping[str, object] = getattr(self._chf.rules, "rules", {})
        return {name: inspect.getdoc(rule) or "" for name, rule in table.items()}

    def _viewer_for(self, steps: Sequence[Step[State]]) -> Viewer:
        if len(steps) <= _SHORT_RUN:
            return self._viewer
        return Viewer(self.wording, self._chf.is_machine, BRIEF)


def _mvars(components: Mapping[str, Component | None]) -> list[str]:
    return [name for name, component in components.items() if type(component) is MVar]
