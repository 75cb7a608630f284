"""Running one thread, by the real rules, up to the next step that another thread could notice."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Container, Sequence
from typing import Any, NamedTuple

from calculus.machinery.names import Names
from calculus.machinery.store import Leaping, Rulebook, Transition, Writes
from calculus.processes import Actor, Binding, Identity, MVar
from calculus.terms import BASIC_PRIMITIVES, UNIT, Atomically, Return, Seq, Var
from chfcheck.languages.chf.reductions.compaction import apply_shortening, names_asked
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role, Sort
from chfcheck.languages.chf.reductions.full.continuations import cut, resumed
from chfcheck.languages.chf.reductions.full.data import Arguments
from chfcheck.languages.chf.reductions.full.guesses import guesses, piles
from chfcheck.languages.chf.reductions.full.sums import Sum, forced_sum
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from chfcheck.languages.chf.reductions.loops import LoopDetector
from chfcheck.languages.chf.reductions.noticing import (
    FUNCTIONAL,
    MAY_COPY,
    is_event,
    is_exposed,
    is_functional,
    is_visible,
    succeeds,
)
from chfcheck.search.limits import poll
from chfcheck.search.protocol import ReplayError
from chfcheck.search.tuning import tuning

_MOST_COPIES_UNWATCHED = 8
"""More in a row may be going round a cycle of variables."""


class Change(NamedTuple):
    """What a run does to a state.

    Names are numbered: the thread itself is 0, its global names follow, then those that it
    receives, and last those that it makes.
    """

    cells: Sequence[tuple[int, Closure, tuple[int, ...]]]
    """The first is the thread's."""
    made: int
    spawned: list[int]
    events: int
    output: str
    hit: int | None = None
    """The thread that it throws to."""
    can_wait: bool = False
    """Whether the plain rules may have to take these events later."""

    @property
    def thread(self) -> Closure:
        return self.cells[0][1]


Question = tuple[int, bool]
"""A numbered name, and whether a thread of that name is to be looked into."""

Reply = tuple[Closure, tuple[int, ...]] | None
"""What the name stands for, with its names numbered. None is a thread, seen from outside."""


class Setting(NamedTuple):
    """What all the local runs of a search have in common."""

    rules: Rulebook
    closures: Closures
    names: Names
    thread_name: str
    """That of the thread in every run. No term mentions it."""
    leaping: Leaping | None
    folds: bool


class LocalRun:
    """Other threads and the global names are absent, so the thread sticks where it needs one.

    The closures in what it returns are patterns, whose parameters are its `arguments`.
    """

    def __init__(self, setting: Setting, thread: Closure, arguments: Arguments) -> None:
        template = thread.template
        assert template.root is not None
        self._rules, self._closures, names, self._name, self._leaping, self._folds = setting
        self._thread, self._arguments, self._throws = thread, arguments, self._rules.throws
        self._store = Workspace(self._closures, names, template, arguments)
        self._store.components[self._name] = template.root
        self._steps = self._rules.stepper(self._store, disjoint=True)
        self._spawned: list[str] = []
        self._fuel = tuning().local_fuel + tuning().local_fuel_per_name * template.size
        self.steps_taken = self._events = self._events_noticed = 0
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

    def meeting(self, cell: Closure, data: range, names: Sequence[int]) -> Change:
        """For a thread at an MVar or future that is ready, given with its names numbered."""
        at = self._store.known[self._thread.at]
        self._receive(at, cell, data, names)
        if cell.role is Role.DONE:
            return self._go_on()
        if self._take(self._promised_step()):
            return self._change(self._closures.final, [])
        self._store.publish(at)
        return self._go_on()

    def asking(self, ask: Callable[[Question], Reply]) -> Change | None:
        """Tries the thread's next step, and brings in each global name as the rules ask for it."""
        store, asked = self._store, set()

        def fetch(name: str, inside: bool) -> None:
            if (name, inside) not in asked:
                asked.add((name, inside))
                if reply := ask((1 + store.known.index(name), inside)):
                    self._receive(name, reply[0], self._arguments.add(reply[0].data), reply[1])

        store.fetch = fetch
        options = self._steps(self._name)
        store.fetch = None
        if not options:
            return None
        fetched = [x for x in self._store.sorts if x in store.components]
        written = [x for x in fetched if x in options[0].effect.writes]
        self._hit = next((x for x in written if store.actor(x)), "")
        if self._take(options[0]):
            return self._change(self._closures.final, [])
        store.apply(dict.fromkeys({*fetched} - {*written}))
        for name in written:
            self._store.publish(name)
        return self._ended() or self._go_on()

    def guesses(self) -> list[Writes]:
        """For a thread that awaits a value."""
        return guesses(self._store, self._name, self._unknown, self._throws)

    def guessing(self, which: int) -> Change:
        self._store.apply(self.guesses()[which])
        return self._go_on()

    def forced_sum(self) -> Sum | None:
        """For a thread that awaits a value."""
        return forced_sum(self._store, self._name)

    def adding(self) -> Change:
        """That sum is opaque from here on."""
        found = self.forced_sum()
        assert found is not None
        self._store.apply({self._name: found.after, found.name: Binding(self._unknown())})
        return self._go_on()

    def forcing(self) -> Change:
        """For a full MVar in place of a thread."""
        (content,), rest = self._store.components[self._name].parts(), self._store.names.fresh("t")
        thread = self._rules.thread(Seq(content, Var(rest)))
        self._store.apply({self._name: thread, rest: Binding(Return(content))})
        return self._go_on()

    def blurring(self, unknown_data: Container[int]) -> Change:
        """For a thread at an MVar."""
        store = self._store
        store.apply({x: Binding(self._unknown()) for x in piles(store, unknown_data)})
        return self._stop(self._thread.role, store.known[self._thread.at])

    def _unknown(self) -> Var:
        return Var(self._store.learn("unknown", Sort.OPAQUE))

    def _promised_step(self) -> Transition:
        """The step before which the thread was stopped. Without it, the move would go nowhere."""
        options = self._steps(self._name)
        if not options or not is_event(self._rules, options[0]):
            raise ReplayError("a paused thread cannot take the step before which it stopped")
        return options[0]

    def _receive(self, at: str, cell: Closure, data: range, numbers: Sequence[int]) -> None:
        store = self._store
        store.receive(at, cell.template, data, numbers)
        self._fuel += tuning().local_fuel_per_name * cell.template.size
        # From here on the value of a future is the thread's own copy.
        if cell.role is Role.DONE and store.sorts.pop(at) is Sort.CONTINUATION:
            name = self._name
            store.apply(resumed(name, store.components[name], at, store.components[at]))
            self._steps = self._rules.stepper(store, disjoint=True)

    def _take_quiet(self, step: Transition) -> None:
        apply_shortening(self._store, step.effect.writes)
        self.steps_taken += 1

    def _take(self, step: Transition) -> bool:
        """Returns whether main has succeeded."""
        counts = is_event(self._rules, step)
        self._take_quiet(step)
        if not counts:
            return False
        self._events += 1
        self._output.append("" if self._closures.is_mute else step.effect.output)
        sorts = self._store.sorts
        for name, component in step.effect.writes.items():
            if name in sorts or name == self._name:
                continue
            if isinstance(component, Actor):
                self._spawned.append(name)
                sorts[name] = Sort.FUTURE
                self._store.publish(name)
            elif isinstance(component, Identity):
                # The thread has asked for a ThreadId of its own.
                sorts |= {name: Sort.IDENTITY, self._name: Sort.FUTURE}
                self._store.publish(name)
        return succeeds(self._rules, step)

    def _go_on(self) -> Change:
        if self._thread.role is Role.FOLDING:
            return self._fold()
        rules, forks, detector = self._rules, len(self._spawned), self._detector()
        self._events_noticed = self._events
        while True:
            if self._leaping and self._leap(self._leaping):
                return self._dead(loops=True)
            if not (options := self._evaluate(detector)):
                return self._stuck()
            step = options[0]
            is_quiet = is_functional(rules, step) or not is_event(rules, step)
            if not is_quiet and (role := self._role_before(step)):
                return self._stop(role)
            if self.steps_taken >= self._fuel:
                return self._stop(Role.BUSY)
            counts = not rules.copies_variable(step)
            if is_quiet:
                self._take_quiet(step)
            else:
                self._take(step)
                if change := self._ended():
                    return change
            if forks != len(self._spawned):
                # A loop that forks is seen by the others.
                forks, detector = len(self._spawned), self._detector()
                self._events_noticed = self._events
            elif detector.repeats(step.rule, counts):
                return self._dead(loops=True)
            poll()

    def _evaluate(self, detector: LoopDetector) -> list[Transition]:
        """Takes the pure steps that nothing need watch, and gives the options after them."""
        steps, name, store, is_final = self._steps, self._name, self._store, self._rules.is_final
        most = 0 if self._leaping else min(detector.unwatched(), self._fuel - self.steps_taken)
        taken = copies = 0
        while (options := steps(name)) and taken < most:
            rule, effect, at = options[0]
            copies = copies + 1 if rule in MAY_COPY else 0
            if rule not in FUNCTIONAL or copies > _MOST_COPIES_UNWATCHED:
                break
            after = at.is_main and effect.writes.get(name)
            if isinstance(after, Actor) and is_final(after):
                break
            apply_shortening(store, effect.writes)
            taken += 1
        self.steps_taken += taken
        detector.skip(taken)
        return options

    def _detector(self) -> LoopDetector:
        fixed = ChainMap[str, Any](self._store.sorts, self._store.parameters)
        return LoopDetector(self._store, self._name, fixed, self._thread.role is Role.BUSY)

    def _role_before(self, event: Transition) -> Role | None:
        """If the thread has to stop there."""
        if self._throws and is_exposed(self._rules, event):
            return Role.VISIBLE if self._is_visible(event) else Role.EXPOSED
        return Role.VISIBLE if self._is_visible(event) and not self._may_print_on(event) else None

    def _is_visible(self, step: Transition) -> bool:
        return (succeeds if self._closures.is_mute else is_visible)(self._rules, step)

    def _fold(self) -> Change:
        """Takes the pure steps of a continuation, and goes on into the one below it."""
        store = self._store
        while options := self._steps(self._name):
            if is_event(self._rules, options[0]) or self.steps_taken >= tuning().early_fuel:
                break
            self._take_quiet(options[0])
        else:
            for name in names_asked(self._rules, store, self._name):
                if store.sorts.get(name) is Sort.CONTINUATION:
                    return self._stop(Role.FOLDING, name)
        return self._stop(Role.DONE)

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
            self._store.publish(self._name)
            return self._change(*self._store.cells.pop(self._name))

    def _dead(self, loops: bool = False) -> Change:
        if self._throws and self._rules.view(self._store, self._name).identity:
            return self._stop(Role.STUCK)
        if not tuning().dead_waiters and self._rules.view(self._store, self._name).is_main:
            # The others go on only as long as main has yet to fail.
            self._events = self._events_noticed
        return self._change(self._closures.looping if loops else self._closures.dead, [])

    def _may_print_on(self, step: Transition) -> bool:
        return self._prints_alone and not self._spawned and not succeeds(self._rules, step)

    def _stuck(self) -> Change:
        sorts = self._store.sorts
        asked = names_asked(self._rules, self._store, self._name)
        at = next((x for x in asked if x in sorts), None)
        if at is None and not tuning().dead_waiters:
            if self._does_more_than_wait():
                return self._stop(Role.ASKING)
            if at := next((x for x in asked if type(self._store.lookup(x)) is MVar), None):
                sorts[at] = Sort.MVAR
                self._store.publish(at)
        if at is not None and (sorts[at] is Sort.IDENTITY or self._does_more_than_wait()):
            return self._stop(Role.ASKING)
        if at is not None and self._could_be_an_mvar(at):
            for mvar in (MVar(UNIT), MVar(None)):
                self._store.components[at] = mvar
                enabled = self._steps(self._name)
                del self._store.components[at]
                if enabled:
                    return self._wait(at, mvar, enabled[0])
        if at is not None and sorts[at] is not Sort.MVAR:
            return self._stop(Role.AWAITING, at)
        return self._dead()

    def _wait(self, at: str, mvar: MVar, step: Transition) -> Change:
        """For a thread that has the step where `at` is that MVar."""
        if self._folds:
            cut(self._store, self._name)
        if mvar.content is None:
            return self._stop(Role.PUTTING, at)
        only_reads = tuning().shared_reads and at not in step.effect.writes
        return self._stop(Role.READING if only_reads else Role.TAKING, at)

    def _could_be_an_mvar(self, name: str) -> bool:
        """No rule need be ready for an MVar where the types rule one out."""
        if (sort := self._store.sorts[name]) is not Sort.OPAQUE:
            return sort not in (Sort.FUTURE, Sort.CONTINUATION)
        pending = self._rules.view(self._store, self._name).pending
        return pending is not None and pending.mvar is not None

    def _does_more_than_wait(self) -> bool:
        pending = self._rules.view(self._store, self._name).pending if self._throws else None
        if pending is None or pending.name in BASIC_PRIMITIVES:
            return False
        return bool(pending.forced) or pending is Atomically.primitive

    def _stop(self, role: Role, at: str = "") -> Change:
        root = self._store.components[self._name]
        return self._change(*self._store.capture(root, role, at, self._constants_in_use(role)))

    def _constants_in_use(self, role: Role) -> Container[str]:
        """Were their evaluation forgotten, the thread would come back to this step for ever."""
        if role in (Role.BUSY, Role.STUCK, Role.DONE):
            return self._closures.constants
        return names_asked(self._rules, self._store, self._name) if role is Role.VISIBLE else ()

    def _change(self, thread: Closure, names: list[str]) -> Change:
        cells = {self._name: (thread, names), **self._store.cells}
        known = [self._name, *self._store.known]
        numbers = {x: n for n, x in enumerate(dict.fromkeys([*known, *cells]))}
        return Change(
            [(numbers[x], c, tuple([numbers[y] for y in ys])) for x, (c, ys) in cells.items()],
            len(numbers) - len(known),
            [numbers[x] for x in self._spawned],
            self._events,
            "".join(self._output),
            numbers.get(self._hit),
        )
