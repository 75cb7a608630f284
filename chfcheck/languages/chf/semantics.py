"""A program on the calculus or on one of the machines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from calculus.machinery.store import Rulebook, has_succeeded
from calculus.processes import Components, Module, Process
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.chf.execution import Execution
from chfcheck.languages.chf.history import ChfHistory
from chfcheck.languages.chf.obstacles import obstacles_of
from chfcheck.languages.chf.reductions.cells import Shapes
from chfcheck.languages.chf.reductions.compaction import collect_garbage, follows_a_cycle
from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.search.limits import Limits
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import (
    Deadlock,
    Fired,
    Heard,
    Level,
    Obstacle,
    Run,
    Scout,
    Space,
    Step,
)
from chfcheck.search.scheduling import is_futile
from chfcheck.search.tuning import tuning
from machine.notation import show_state
from machine.state import Thread
from translations.rho import unload

if TYPE_CHECKING:
    from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics


@dataclass(frozen=True, eq=False)
class ChfSemantics:
    """The `detail` of each step is its `Transition`."""

    name: str
    rules: Rulebook
    origin: State
    module: Module
    variant: Variant
    inlines: bool = True
    """Whether states are equal up to (cpx), and not only up to ≡ and (gc)."""
    on_ciom3: Callable[[], Ciom3Semantics] | None = None
    """The same program there, if that can scout for this side."""
    heard: Heard = "successful"

    @property
    def standard(self) -> bool:
        return self.variant is STANDARD

    @property
    def levels(self) -> Sequence[Level]:
        if not self.inlines:
            return ("none",)
        return ("none", "private", "full") if self.standard else ("none", "private")

    @property
    def is_machine(self) -> bool:
        return self.name != "chf"

    def start(self) -> State:
        return self.origin

    def starting_at(self, state: State) -> Self:
        return replace(self, origin=state, on_ciom3=self.on_ciom3 if self.is_machine else None)

    def verbatim(self) -> ChfSemantics:
        return replace(self, inlines=False)

    def hearing(self, heard: Heard) -> Self:
        return replace(self, heard=heard)

    # Plain steps

    def runner(self, state: State) -> ChfRunner:
        return ChfRunner(self.rules, state, self.standard)

    def scouts_from(self, state: State) -> Callable[[], Scout] | None:
        """CIOM3 can load any state of a machine, but of the calculus only the start."""
        if self.on_ciom3 is None or not (self.is_machine or state is self.origin):
            return None
        from chfcheck.languages.chf.ciom3.scouts import Ciom3Scout

        ciom3 = self.on_ciom3()
        start = state if self.is_machine else ciom3.origin
        return partial(Ciom3Scout, start, ciom3.rules.codes, self.name, partial(self.runner, state))

    def history(self, state: State) -> ChfHistory:
        return ChfHistory(self, state)

    def run(self, scheduler: str, seed: int, plain: bool) -> Run:
        return Execution(self, scheduler, seed, plain)

    def is_futile(self, state: State, steps: int) -> bool:
        """For a run that has come to the state. The search costs a small part of the `steps`."""
        store = state.store()
        states = min(steps // collect_garbage(store), tuning().run_loop_states)
        rest = self.starting_at(State(store.components, store.names))
        return is_futile(rest.space("none"), Limits(max_states=states))

    def steps(self, state: State) -> list[Step[State]]:
        runner = self.runner(state)
        steps = [runner.successor(move) for x in runner.born for move in runner.options(x)]
        return [replace(s, copies_variable=False) if self._circles(s, state) else s for s in steps]

    def _circles(self, step: Step[State], state: State) -> bool:
        """Copying round a cycle of variables never ends, so it counts."""
        if not step.copies_variable:
            return False
        answer = follows_a_cycle(step.detail, state.components)
        if answer is None:
            # The machine has taken the last binding from the heap, and ρ puts it back.
            answer = follows_a_cycle(step.detail, self.process(state.components).components)
        return bool(answer)

    def is_successful(self, state: State) -> bool:
        return has_succeeded(self.rules, state.components)

    def obstacles(self, state: State) -> list[Obstacle]:
        if self.is_successful(state):
            return []
        runner = self.runner(state)
        stuck = [thread for thread in runner.born if not runner.options(thread)]
        obstacles = self.obstacles_of(state.components, stuck)
        if not any(thread.is_main for thread in state.threads().values()):
            obstacles.insert(0, Obstacle("main", "is not among the threads"))
        return obstacles

    def obstacles_of(self, components: Components, stuck: list[str]) -> list[Obstacle]:
        return obstacles_of(self.process(components), stuck, self.variant)

    def growing(self, run: Sequence[Step[State]]) -> list[str]:
        from chfcheck.languages.chf.growth import growing

        return growing(self, run)

    def rules_fired(self, limits: Limits) -> Fired | None:
        from chfcheck.languages.chf.coverage import rules_fired

        return rules_fired(self, limits)

    def deadlock(self, limits: Limits, effort: float) -> Deadlock | None:
        from chfcheck.languages.chf.reductions.full.deadlocks import find_deadlock

        return find_deadlock(self.history(self.origin), limits, effort)

    # States as text

    def process(self, components: Components) -> Process:
        """For a machine, the image under ρ. A variant's own cases serve only for its new frames."""
        return unload(components, self.variant.trusted_rho)

    def show(self, state: State, unicode: bool = False) -> str:
        from calculus.notation.printer import show_process

        if self.is_machine:
            return show_state(state.components, unicode)
        return show_process(Process(state.components), unicode=unicode)

    def as_file(self, state: State, unicode: bool = False, restricts: bool = False) -> str:
        """If it `restricts`, the names that the run has made are bound by ν."""
        from calculus.notation.printer import show_module

        if self.is_machine:
            return self.show(state, unicode)
        start = self.module.process
        made = [x for x in state.components if x in start.restricted or x not in start.components]
        process = Process(state.components, frozenset(made if restricts else ()))
        return show_module(replace(self.module, process=process), unicode)

    def value(self, state: State, unicode: bool) -> str | None:
        """M1 performs no action, so this is all that it has to show."""
        from calculus.notation.printer import show_expression

        for thread in state.threads().values() if self.name == "m1" else ():
            if isinstance(thread, Thread) and thread.is_main:
                return show_expression(thread.control, unicode)

    def without_garbage(self, state: State) -> State:
        store = state.store()
        collect_garbage(store)
        return State(store.components, store.names)

    # Searches

    def key(self, state: State) -> bytes:
        shapes = self._shapes
        cells, _ = shapes.pack_state(state.components)
        if self.inlines:
            shapes.inline_aliases(cells)
        return shapes.canonical(cells, shapes.threads(cells))[0]

    def space(self, level: Level) -> Space[Any]:
        if not self.inlines:
            return PlainSpace(self)
        if level == "full":
            from chfcheck.languages.chf.reductions.full.space import FullSpace

            return FullSpace(self.rules, self.origin, self._is_silent, self.heard)
        return InterleavingSpace(self.rules, self.origin, level, self._is_silent)

    @cached_property
    def _shapes(self) -> Shapes:
        return Shapes(self.rules, self.origin.names.copy())

    @cached_property
    def _is_silent(self) -> bool:
        nodes = (node for c in self.origin.components.values() for node in c.walk())
        return self.standard and not any(map(prints, nodes))
