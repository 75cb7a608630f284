"""A program on the calculus or on one of the machines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from calculus.machinery.store import Rulebook
from calculus.processes import Process
from calculus.terms import PutStr
from chfcheck.languages.chf.obstacles import obstacles_of
from chfcheck.languages.chf.reductions.cells import Shapes
from chfcheck.languages.chf.reductions.compaction import alias_of, end_of_aliases
from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from chfcheck.languages.chf.runner import ChfRunner
from chfcheck.languages.chf.states import State, step_of
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import Level, Obstacle, Space, Step
from machine.notation import show_state
from machine.transitions import Machine
from translations.rho import unload


class ChfSemantics:
    """The `detail` of each step is its `calculus.machinery.store.Transition`."""

    def __init__(self, name: str, rules: Rulebook, start: State, standard: bool) -> None:
        """Where the rules are not the `standard` ones, nothing is assumed that only those obey."""
        self.name, self.rules, self._start, self.standard = name, rules, start, standard
        self.levels: Sequence[Level] = (
            ("none", "private", "full") if standard else ("none", "private")
        )

    @property
    def is_machine(self) -> bool:
        return isinstance(self.rules, Machine)

    def start(self) -> State:
        return self._start

    def steps(self, state: State) -> list[Step[State]]:
        if self.is_successful(state):
            return []
        store = state.store()
        stepper = self.rules.stepper(store)
        steps = []
        for thread in state.threads():
            store.names = state.names.copy()
            steps += [step_of(self.rules, state, t, store.names) for t in stepper(thread)]
        return [replace(s, copies_variable=False) if self._circles(s, state) else s for s in steps]

    def runner(self, state: State) -> ChfRunner:
        return ChfRunner(self.rules, state, disjoint=self.standard)

    def _circles(self, step: Step[State], state: State) -> bool:
        """Whether the step follows a cycle of variables. Such copying never ends, so it counts."""
        if not step.copies_variable:
            return False
        at, components = step.detail.at, state.components
        end = end_of_aliases(components, (at.control if self.is_machine else at.redex).name)
        if end not in components:
            # The machine has taken this binding from the heap, and ρ puts it back.
            components = self.process(state).components
            end = end_of_aliases(components, end)
        return alias_of(components.get(end)) is not None

    def is_successful(self, state: State) -> bool:
        return any(t.is_main and self.rules.is_final(t) for t in state.threads().values())

    def obstacles(self, state: State) -> list[Obstacle]:
        if self.is_successful(state):
            return []
        threads = state.threads()
        moving = {step.thread for step in self.steps(state)}
        obstacles = obstacles_of(self.process(state), [x for x in threads if x not in moving])
        if not any(thread.is_main for thread in threads.values()):
            obstacles.insert(0, Obstacle("main", "is not among the threads"))
        return obstacles

    def process(self, state: State) -> Process:
        """The state as a process: for a machine, its image under the standard ρ."""
        return unload(state.components)

    def show(self, state: State, unicode: bool = False) -> str:
        from calculus.notation.printer import show_process

        if self.is_machine:
            return show_state(state.components, unicode)
        return show_process(self.process(state), unicode=unicode)

    def key(self, state: State) -> bytes:
        shapes = self._shapes
        cells, _ = shapes.pack_state(state.components)
        shapes.inline_aliases(cells)
        return shapes.canonical(cells, shapes.threads(cells))[0]

    def space(self, level: Level) -> Space[Any]:
        if level == "full":
            from chfcheck.languages.chf.reductions.full.space import FullSpace

            return FullSpace(self.rules, self._start, self._is_silent)
        return InterleavingSpace(self.rules, self._start, level, self._is_silent)

    def verbatim(self) -> ChfSemantics:
        return Verbatim(self)

    @cached_property
    def _shapes(self) -> Shapes:
        return Shapes(self.rules, self._start.names.copy())

    @cached_property
    def _is_silent(self) -> bool:
        nodes = (node for c in self._start.components.values() for node in c.walk())
        return self.standard and not any(isinstance(node, PutStr) for node in nodes)


class Verbatim(ChfSemantics):
    """For rules under which (cpx) alters the steps: states are equal up to ≡ and (gc) alone."""

    def __init__(self, semantics: ChfSemantics) -> None:
        super().__init__(semantics.name, semantics.rules, semantics.start(), standard=False)
        self.levels = ("none",)

    def key(self, state: State) -> bytes:
        cells, _ = self._shapes.pack_state(state.components)
        return self._shapes.canonical(cells, self._shapes.threads(cells))[0]

    def space(self, level: Level) -> Space[Any]:
        return PlainSpace(self)
