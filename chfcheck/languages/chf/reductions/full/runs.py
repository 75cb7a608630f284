"""Running one thread, by the real rules, up to the next step that another thread could notice."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from calculus.machinery.names import Names
from calculus.machinery.store import Leaping, Rulebook, Store, Transition, Writes
from calculus.processes import Actor, Binding, Identity, MVar
from calculus.terms import BASIC_PRIMITIVES, UNIT, Atomically, Var
from chfcheck.languages.chf.reductions.compaction import apply_shortening, names_asked
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.eagerness import Eagerness
from chfcheck.languages.chf.reductions.full.guesses import guesses
from chfcheck.languages.chf.reductions.full.workspace import PartialStore, Workspace
from chfcheck.languages.chf.reductions.loops import LoopDetector
from chfcheck.languages.chf.reductions.noticing import is_event, is_exposed, is_visible, succeeds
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
    hit: int | None = None
    """The thread that it throws to."""

    @property
    def thread(self) -> Closure:
        return self.cells[0][1]


Question = tuple[int, bool]
"""A numbered name, and whether a thread of that name is to be looked into."""

Reply = tuple[Closure, tuple[int, ...]] | None
"""What the name stands for, with its names numbered. None is a thread, seen from outside."""


class LocalRun:
    """Other threads and the global names are absent, so the thread sticks where it needs one."""

    def __init__(self, runs: Runs, thread: Closure) -> None:
        assert thread.root is not None
        self._rules, self._closures, self._eagerness = runs.rules, runs.closures, runs.eagerness
        self._thread, self._name, self._leaping = thread, runs.thread_name, runs.leaping
        components = {**runs.closures.constants, **thread.owned, self._name: thread.root}
        sorts, self._throws = dict(thread.names), runs.rules.throws
        self._store = (
            PartialStore(components, runs.names, sorts)
            if self._throws
            else Store(components, runs.names)
        )
        self._workspace = Workspace(runs.closures, runs.eagerness, self._store, sorts)
        self._steps = runs.rules.stepper(self._store, disjoint=True)
        self._known = [self._name, *thread.names]
        self._spawned: list[str] = []
        self._fuel = tuning().local_fuel + tuning().local_fuel_per_name * thread.size
        self.steps_taken = self._events = 0
        self._output: list[str] = []
        self._prints_alone = False
        self._hit = ""

    def alone(self, prints_alone: bool) -> Change:
        """For a thread at no global name. Main prints alone while no other thread can."""
        self._prints_alone = prints_alone
        is_promised = self._thread.role in (Role.VISIBLE, Role.EXPOSED)
        if is_promised and self._take(self._promised_step()):
            return self._change(self._closures.final, [])
        return self._go_on()

    def meeting(self, cell: Closure, names: Sequence[int]) -> Change:
        """For a thread at an MVar or future that is ready, given with its names numbered."""
        at = self._known[1 + self._thread.at]
        self._receive(at, cell, names)
        if cell.role is Role.DONE:
            return self._go_on()
        if self._take(self._promised_step()):
            return self._change(self._closures.final, [])
        self._workspace.publish(at)
        return self._go_on()

    def asking(self, ask: Callable[[Question], Reply]) -> Change | None:
        """Tries the thread's next step, and brings in each global name as the rules ask for it."""
        store, asked = self._store, set()
        assert isinstance(store, PartialStore)

        def fetch(name: str, inside: bool) -> None:
            if (name, inside) not in asked:
                asked.add((name, inside))
                if reply := ask((self._known.index(name), inside)):
                    self._receive(name, *reply)

        store.fetch = fetch
        options = self._steps(self._name)
        store.fetch = None
        if not options:
            return None
        fetched = [x for x in self._workspace.sorts if x in store.components]
        written = [x for x in fetched if x in options[0].effect.writes]
        self._hit = next((x for x in written if store.actor(x)), "")
        if self._take(options[0]):
            return self._change(self._closures.final, [])
        store.apply(dict.fromkeys({*fetched} - {*written}))
        for name in written:
            self._workspace.publish(name)
        return self._ended() or self._go_on()

    def guesses(self) -> list[Writes]:
        """For a thread that awaits a value."""

        def unknown() -> Var:
            return Var(self._learn("unknown", Sort.OPAQUE))

        return guesses(self._store, self._name, unknown, self._throws)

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
        if cell.is_thread:
            # The machine has taken from the heap the thunks that the thread is in.
            used = [x for c in (cell.root, *cell.owned.values()) for x in c.mentions()]
            taken = [x for x in used if x not in renaming and x not in self._closures.constants]
            renaming |= {x: Var(fresh(x)) for x in dict.fromkeys(taken)}
        for (x, sort), number in zip(cell.names.items(), numbers, strict=True):
            if number == len(known):
                self._learn(x, sort)
            renaming[x] = Var(known[number])
        arriving = {renaming[x].name: c for x, c in cell.owned.items()} | {at: cell.root}
        self._store.apply({x: joined(split(c).substitute(renaming)) for x, c in arriving.items()})
        self._fuel += tuning().local_fuel_per_name * cell.size
        if cell.role is Role.DONE:
            # From here on the value is the thread's own copy.
            del self._workspace.sorts[at]

    def _take(self, step: Transition) -> bool:
        """Returns whether main has succeeded."""
        apply_shortening(self._store, step.effect.writes)
        self.steps_taken += 1
        if not is_event(self._rules, step):
            return False
        self._events += 1
        self._output.append(step.effect.output)
        sorts = self._workspace.sorts
        for name, component in step.effect.writes.items():
            if name in sorts or name == self._name:
                continue
            if isinstance(component, Actor):
                self._spawned.append(name)
                sorts[name] = Sort.FUTURE
                self._workspace.publish(name)
            elif isinstance(component, Identity):
                # The thread has asked for a ThreadId of its own.
                sorts |= {name: Sort.IDENTITY, self._name: Sort.FUTURE}
                self._workspace.publish(name)
        return succeeds(self._rules, step)

    def _go_on(self) -> Change:
        rules = self._rules
        forks, detector = -1, None
        while True:
            if self._leaping and self._leap(self._leaping):
                return self._dead()
            if not (options := self._steps(self._name)):
                return self._stuck()
            step = options[0]
            if self._throws and is_exposed(rules, step):
                return self._stop(Role.VISIBLE if is_visible(rules, step) else Role.EXPOSED)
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
            if change := self._ended():
                return change
            if forks == len(self._spawned) and detector.repeats(step.rule, counts):
                return self._dead()
            if self.steps_taken % 32 == 0:
                poll()

    def _leap(self, rules: Leaping) -> bool:
        """Returns whether the thread loops."""
        per_step = tuning().leap_steps_per_step
        fuel = (self._fuel - self.steps_taken) * per_step
        if not (leap := rules.leap(self._store, self._name, fuel, acts=True)):
            return False
        poll()
        apply_shortening(self._store, leap.transition.effect.writes)
        self.steps_taken += leap.steps // per_step + leap.events // 4 + 1
        self._events += leap.events
        return leap.loops and tuning().loop_detection

    def _ended(self) -> Change | None:
        if isinstance(self._store.components[self._name], Binding):
            self._workspace.publish(self._name)
            return self._change(*self._workspace.cells.pop(self._name))

    def _dead(self) -> Change:
        if self._throws and self._rules.view(self._store, self._name).identity:
            return self._stop(Role.STUCK)
        return self._change(self._closures.dead, [])

    def _may_print_on(self, step: Transition) -> bool:
        return self._prints_alone and not self._spawned and not succeeds(self._rules, step)

    def _stuck(self) -> Change:
        sorts = self._workspace.sorts
        asked = names_asked(self._rules, self._store, self._name)
        at = next((x for x in asked if x in sorts), None)
        if at is not None and (sorts[at] is Sort.IDENTITY or self._does_more_than_wait()):
            return self._stop(Role.ASKING)
        if at is not None and self._could_be_an_mvar(at):
            for role, mvar in ((Role.TAKING, MVar(UNIT)), (Role.PUTTING, MVar(None))):
                self._store.components[at] = mvar
                enabled = self._steps(self._name)
                del self._store.components[at]
                if enabled:
                    return self._stop(role, at)
        if at is not None and sorts[at] is not Sort.MVAR:
            return self._stop(Role.AWAITING, at)
        return self._dead()

    def _could_be_an_mvar(self, name: str) -> bool:
        """No rule need be ready for an MVar where the types rule one out."""
        if (sort := self._workspace.sorts[name]) is not Sort.OPAQUE:
            return sort is not Sort.FUTURE
        pending = self._rules.view(self._store, self._name).pending
        return pending is not None and pending.mvar is not None

    def _does_more_than_wait(self) -> bool:
        pending = self._rules.view(self._store, self._name).pending if self._throws else None
        if pending is None or pending.name in BASIC_PRIMITIVES:
            return False
        return bool(pending.forced) or pending is Atomically.primitive

    def _stop(self, role: Role, at: str = "") -> Change:
        components, sorts = self._store.components, self._workspace.sorts
        captured = self._closures.capture(
            components[self._name], role, components, sorts, at, True, self._constants_in_use(role)
        )
        return self._change(*self._eagerness.settle(*captured))

    def _constants_in_use(self, role: Role) -> Container[str]:
        """Were their evaluation forgotten, the thread would come back to this step for ever."""
        if role in (Role.BUSY, Role.STUCK):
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
            numbers.get(self._hit),
        )


class Runs:
    """The table of local runs. Each entry is filled the first time that it is needed."""

    def __init__(self, rules: Rulebook, closures: Closures, names: Names) -> None:
        self.rules, self.closures, self.names = rules, closures, names
        self.leaping = rules if tuning().leaps and isinstance(rules, Leaping) else None
        self.thread_name = names.fresh("self")
        """That of the thread in every local run. No term mentions it."""
        self.eagerness = Eagerness(rules, closures, names)
        self._changes: dict[object, Change] = {}
        self._guessed: dict[Closure, list[Change]] = {}
        self._replies: dict[tuple[object, ...], Question | list[Change]] = {}
        """From a thread and the replies so far, to the next question or to what it can do."""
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

    def asking(self, thread: Closure, ask: Callable[[Question], Reply]) -> Change | None:
        """Asks what the thread's next step would. None if it has no step."""
        path: tuple[object, ...] = (thread,)
        while isinstance(known := self._replies.get(path), tuple):
            path += (ask(known),)
        if known is None:
            path = (thread,)

            def noting(question: Question) -> Reply:
                nonlocal path
                self._replies[path] = question
                path += (reply := ask(question),)
                return reply

            run = LocalRun(self, thread)
            change = run.asking(noting)
            known = self._replies[path] = [change] if change else []
            self.steps_taken += run.steps_taken + len(path)
        return known[0] if known else None
