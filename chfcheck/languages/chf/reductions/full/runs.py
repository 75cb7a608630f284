"""Running one thread, by the real rules, up to the next step that another thread could notice."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple

from calculus.machinery.names import Names
from calculus.machinery.store import Rulebook, Store, Transition, Writes
from calculus.processes import Actor, Binding, Component, MVar
from calculus.terms import UNIT, Var
from chfcheck.languages.chf.events import operation_of
from chfcheck.languages.chf.reductions.compaction import apply_shortening, names_asked
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness
from chfcheck.languages.chf.reductions.full.guesses import guesses
from chfcheck.languages.chf.reductions.loops import LoopDetector
from chfcheck.languages.chf.reductions.splitting import joined, split
from chfcheck.search.limits import poll
from chfcheck.search.protocol import ReplayError
from chfcheck.search.tuning import tuning


class Change(NamedTuple):
    """What a run does to a state.

    Names are numbered: the thread itself is 0, its global names follow, then those that it
    receives, and last those that it makes.
    """

    cells: list[tuple[int, Closure, tuple[int, ...]]]
    """The first is the thread's."""
    made: int
    spawned: list[int]
    events: int
    output: str

    @property
    def thread(self) -> Closure:
        return self.cells[0][1]


class Workspace:
    """A store from which closures are split off as they become visible to other threads."""

    def __init__(
        self, closures: Closures, eagerness: Eagerness, store: Store, sorts: dict[str, Sort]
    ) -> None:
        self._closures, self._eagerness = closures, eagerness
        self.store, self.sorts = store, sorts
        self.cells: dict[str, tuple[Closure, list[str]]] = {}

    def publish(self, name: str) -> None:
        """Takes a thread, MVar or finished future out of the store, with the MVars it reaches."""
        components, closures = self.store.components, self._closures
        pending = [name]
        while pending:
            name = pending.pop()
            if root := components.pop(name, None):
                root = self._with_named_content(root)
                closure, names = closures.capture(root, _role_of(root), components, self.sorts)
                self.cells[name] = self._eagerness.settle(closure, names)
                pending += [x for x in names if isinstance(components.get(x), MVar)]

    def _with_named_content(self, root: Component) -> Component:
        """x m y | y = e for x m e, so that it does not matter which of the two a thread put."""
        if not isinstance(root, MVar) or root.content is None or isinstance(root.content, Var):
            return root
        name = self.store.names.fresh("content")
        self.store.components[name] = Binding(root.content)
        return MVar(Var(name))


def _role_of(root: Component) -> Role:
    if isinstance(root, MVar):
        return Role.EMPTY if root.content is None else Role.FULL
    return Role.FRESH if isinstance(root, Actor) else Role.DONE


class LocalRun:
    """Other threads and the global names are absent, so the thread sticks where it needs one."""

    def __init__(self, runs: Runs, thread: Closure) -> None:
        assert thread.root is not None
        self._rules, self._closures, self._eagerness = runs.rules, runs.closures, runs.eagerness
        self._thread, self._name = thread, runs.thread_name
        components = {**runs.closures.constants, **thread.owned, self._name: thread.root}
        self._store = Store(components, runs.names)
        self._workspace = Workspace(runs.closures, runs.eagerness, self._store, dict(thread.names))
        self._steps = runs.rules.stepper(self._store, disjoint=True)
        self._known = [self._name, *thread.names]
        self._spawned: list[str] = []
        self._fuel = tuning().local_fuel + tuning().local_fuel_per_name * thread.size
        self.steps_taken = self._events = 0
        self._output: list[str] = []
        self._prints_alone = False

    def alone(self, prints_alone: bool) -> Change:
        """For a thread at no global name. Main prints alone while no other thread can."""
        self._prints_alone = prints_alone
        if self._thread.role is Role.VISIBLE and self._take(self._promised_step()):
            return self._change(self._closures.final, [])
        return self._go_on()

    def meeting(self, cell: Closure, names: Sequence[int]) -> Change:
        """For a thread at an MVar or future that is ready, given with its names numbered."""
        at = self._known[1 + self._thread.at]
        self._receive(at, cell, names)
        if cell.role is Role.DONE:
            # From here on the value is the thread's own copy.
            del self._workspace.sorts[at]
            return self._go_on()
        if self._take(self._promised_step()):
            return self._change(self._closures.final, [])
        self._workspace.publish(at)
        return self._go_on()

    def guesses(self) -> list[Writes]:
        """For a thread that awaits a value."""
        return guesses(self._store, self._name, lambda: Var(self._learn("unknown", Sort.OPAQUE)))

    def guessing(self, which: int) -> Change:
        self._store.apply(self.guesses()[which])
        return self._go_on()

    def _promised_step(self) -> Transition:
        """The step before which the thread was stopped. Without it, the move would go nowhere."""
        options = self._steps(self._name)
        if not options or not is_event(self._rules, options[0]):
            raise ReplayError("a paused thread cannot take the step before which it stopped")
        return options[0]

    def _learn(self, hint: str, sort: Sort) -> str:
        self._known.append(name := self._store.names.fresh(hint))
        self._workspace.sorts[name] = sort
        return name

    def _receive(self, at: str, cell: Closure, numbers: Sequence[int]) -> None:
        assert cell.root is not None
        fresh, known = self._store.names.fresh, self._known
        renaming = {x: Var(fresh(x)) for x in cell.owned}
        for (x, sort), number in zip(cell.names.items(), numbers, strict=True):
            if number == len(known):
                self._learn(x, sort)
            renaming[x] = Var(known[number])
        arriving = {renaming[x].name: c for x, c in cell.owned.items()} | {at: cell.root}
        self._store.apply({x: joined(split(c).substitute(renaming)) for x, c in arriving.items()})
        self._fuel += tuning().local_fuel_per_name * cell.size

    def _take(self, step: Transition) -> bool:
        """Returns whether main has succeeded."""
        apply_shortening(self._store, step.effect.writes)
        self.steps_taken += 1
        if not is_event(self._rules, step):
            return False
        self._events += 1
        self._output.append(step.effect.output)
        for name, component in step.effect.writes.items():
            if isinstance(component, Actor) and name != self._name:
                self._spawned.append(name)
                self._workspace.sorts[name] = Sort.FUTURE
                self._workspace.publish(name)
        return succeeds(self._rules, step)

    def _go_on(self) -> Change:
        components, rules = self._store.components, self._rules
        forks, detector = -1, None
        while options := self._steps(self._name):
            step = options[0]
            if is_visible(rules, step) and not self._may_print_on(step):
                return self._stop(Role.VISIBLE)
            if self.steps_taken >= self._fuel:
                return self._stop(Role.BUSY)
            if detector is None or forks != len(self._spawned):
                # A loop that forks is seen by the others.
                forks = len(self._spawned)
                detector = LoopDetector(self._store, self._name, self._workspace.sorts)
            counts = not rules.copies_variable(step)
            self._take(step)
            if isinstance(components[self._name], Binding):
                self._workspace.publish(self._name)
                return self._change(*self._workspace.cells.pop(self._name))
            if forks == len(self._spawned) and detector.repeats(step.rule, counts):
                return self._change(self._closures.dead, [])
            if self.steps_taken % 32 == 0:
                poll()
        return self._stuck()

    def _may_print_on(self, step: Transition) -> bool:
        return self._prints_alone and not self._spawned and not succeeds(self._rules, step)

    def _stuck(self) -> Change:
        sorts = self._workspace.sorts
        asked = names_asked(self._rules, self._store, self._name)
        at = next((x for x in asked if x in sorts), None)
        if at is not None and sorts[at] is not Sort.FUTURE:
            for role, mvar in ((Role.TAKING, MVar(UNIT)), (Role.PUTTING, MVar(None))):
                self._store.components[at] = mvar
                enabled = self._steps(self._name)
                del self._store.components[at]
                if enabled:
                    return self._stop(role, at)
        if at is not None and sorts[at] is not Sort.MVAR:
            return self._stop(Role.AWAITING, at)
        return self._change(self._closures.dead, [])

    def _stop(self, role: Role, at: str = "") -> Change:
        components, sorts = self._store.components, self._workspace.sorts
        captured = self._closures.capture(
            components[self._name], role, components, sorts, at, True, self._constants_in_use(role)
        )
        return self._change(*self._eagerness.settle(*captured))

    def _constants_in_use(self, role: Role) -> Container[str]:
        """Were their evaluation forgotten, the thread would come back to this step for ever."""
        if role is Role.BUSY:
            return self._closures.constants
        return names_asked(self._rules, self._store, self._name) if role is Role.VISIBLE else ()

    def _change(self, thread: Closure, names: list[str]) -> Change:
        cells = {self._name: (thread, names), **self._workspace.cells}
        numbers = {x: n for n, x in enumerate(dict.fromkeys([*self._known, *cells]))}
        return Change(
            [(numbers[x], c, tuple([numbers[y] for y in ys])) for x, (c, ys) in cells.items()],
            len(numbers) - len(self._known),
            [numbers[x] for x in self._spawned],
            self._events,
            "".join(self._output),
        )


class Runs:
    """The table of local runs. Each entry is filled the first time that it is needed."""

    def __init__(self, rules: Rulebook, closures: Closures, names: Names) -> None:
        self.rules, self.closures, self.names = rules, closures, names
        self.thread_name = names.fresh("self")
        """That of the thread in every local run. No term mentions it."""
        self.eagerness = Eagerness(rules, closures, names)
        self._changes: dict[object, Change] = {}
        self._guessed: dict[Closure, list[Change]] = {}
        self.steps_taken = 0

    def guessed(self, thread: Closure) -> list[Change]:
        """Between them these cover what the thread does next, whatever value it is waiting for."""
        if thread not in self._guessed:
            runs = [LocalRun(self, thread) for _ in LocalRun(self, thread).guesses()]
            self._guessed[thread] = [run.guessing(which) for which, run in enumerate(runs)]
            self.steps_taken += sum(run.steps_taken for run in runs)
        return self._guessed[thread]

    def alone(self, thread: Closure, prints_alone: bool = False) -> Change:
        change = self._changes.get((thread, prints_alone))
        if change is None:
            run = LocalRun(self, thread)
            change = self._changes[thread, prints_alone] = run.alone(prints_alone)
            self.steps_taken += run.steps_taken
        return change

    def meeting(self, thread: Closure, cell: Closure, names: tuple[int, ...]) -> Change:
        change = self._changes.get((thread, cell, names))
        if change is None:
            run = LocalRun(self, thread)
            change = self._changes[thread, cell, names] = run.meeting(cell, names)
            self.steps_taken += run.steps_taken
        return change


def is_event(rules: Rulebook, step: Transition) -> bool:
    """Whether the step is one that a thread takes however much of its work others have done."""
    thread = step.at.thread
    for name, component in step.effect.writes.items():
        if name == thread:
            if not isinstance(component, Actor):
                return True
        elif isinstance(component, (MVar, Actor)):
            return True
    operation = operation_of(step, step.at.store.components)
    return bool(operation and operation[1]) or is_visible(rules, step)


def is_visible(rules: Rulebook, step: Transition) -> bool:
    """Output, and main's success, after which nothing more is printed."""
    return bool(step.effect.output) or succeeds(rules, step)


def succeeds(rules: Rulebook, step: Transition) -> bool:
    after = step.effect.writes.get(step.at.thread) if step.at.is_main else None
    return isinstance(after, Actor) and rules.is_final(after)
