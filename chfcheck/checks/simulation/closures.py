"""Checking each step of CIOM3 against CIOM1, through the read-back.

These are the machine's own states, cells and environments and all. They change in place and cannot
be copied, so the search comes back to one by running the program again, which is cheap.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, Literal, NamedTuple

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.machinery.store import Store, Transition
from calculus.notation.printer import show_process
from calculus.processes import Actor, Components, Process
from chfcheck.checks.simulation.search import Simulation, Translated, simulate
from chfcheck.languages.chf.ciom3.stored import StoredCiom3
from chfcheck.languages.chf.reductions.cells import Shapes
from chfcheck.search.explorer import Progress
from chfcheck.search.limits import MEMORY, STATES, TIME, Limits, poll, within
from machine.ciom3.exceptions import throwTo
from machine.ciom3.io import final
from machine.ciom3.state import Env, Scope, Step, Thread, compiled
from machine.ciom3.stepping import take_step
from machine.notation import show_state
from reports.simulation import Counterexample, Moved, Taken
from translations.correspondence import EVENTS, SILENT, alike, answer, can_go_on, ends_for
from translations.loading import Loader
from translations.readback import ReadBack
from translations.rho import unload

CORRESPONDENCE, TRIMMING = "read-back", "trimming"

_HANDING_ON = "close", "startThrow", "perform"

Trail = tuple[int, ...]
"""Which thread takes each step, by its number in the order of creation."""


class _Slip(Exception):
    """A claim, what is wrong, and the steps of each machine if they are known."""


class _Auditing(ReadBack):
    def __init__(self, supply: Names) -> None:
        super().__init__(supply)
        self._substituted: dict[tuple[int, tuple[str | None, ...]], tuple[Node, Any]] = {}

    def closed(self, node: Node, scope: Scope, E: Env, is_kept: bool) -> Any:
        if len(E) != len(scope):
            raise _Slip(
                CORRESPONDENCE, f"an environment has {len(E)} places for {len(scope)} names"
            )
        if lost := [x for x in node.free() if E[scope.index(x)] is None]:
            raise _Slip(TRIMMING, f"an environment has lost {lost[0]}, which is still needed")
        if is_kept and len([p for p in E if p]) > len(node.free()):
            raise _Slip(TRIMMING, "an environment keeps a variable that its term does not use")
        # Most closures are as they were a step ago, and their terms then have their shapes.
        atoms = [self.atom(E[scope.index(x)], x) for x in node.free()]
        key = id(node), tuple([getattr(e, "name", None) for e in atoms])
        if key not in self._substituted:
            self._substituted[key] = node, super().closed(node, scope, E, is_kept)
        return self._substituted[key][1]


class _Run:
    """The machine after a trail."""

    def __init__(self, start: Store, rules: StoredCiom3, trail: Trail) -> None:
        loader = Loader(Store(start.components, start.names.copy()), rules.codes)
        self.born = [loader.plain(x) for x in start.components if start.actor(x)]
        loader.load_everything()
        self.reader = _Auditing(loader.supply)
        self.reader.names = loader.names
        self.taken: list[tuple[int, str]] = []
        for number in trail:
            self.step(number)

    def step(self, number: int) -> Step | None:
        rule = _name_of(thread := self.born[number])
        if not take_step(s := Step(thread)):
            return None
        self.taken.append((number, rule))
        self.born += [s.spawned] if s.spawned else []
        return s

    @property
    def live(self) -> list[int]:
        return [number for number, thread in enumerate(self.born) if thread.rule]

    def read(self) -> Components:
        return self.reader.state([thread for thread in self.born if thread.rule])

    def name(self, number: int) -> str:
        return self.reader.name_of(self.born[number])


def simulate_all(
    program: Translated, limits: Limits, nearest: float = inf, progress: Progress | None = None
) -> Simulation:
    """The lemmas and then, unless the variant rules it out, CIOM3, for a third of the time."""
    if program.left_out("ciom3"):
        return simulate(program, limits, nearest, progress)
    deadline = time.monotonic() + limits.timeout
    result = simulate(program, replace(limits, timeout=limits.timeout * 2 / 3), nearest, progress)
    try:
        with within(replace(limits, timeout=deadline - time.monotonic())):
            if not result.violation:
                ClosureSearch(program, result, limits.max_states, nearest).run()
    except LimitExceeded as exceeded:
        result.limit = result.limit or exceeded.limit
    except MemoryError:
        result.limit = MEMORY
    return result


class Sample(NamedTuple):
    rules: set[str]
    output: str
    threads: int


def sample_run(program: Translated, steps: int) -> Sample:
    """What CIOM3 does when its threads take a step each in turn. Nothing is checked."""
    semantics: Any = program.semantics("ciom3")
    run, output = _Run(semantics.start().store(), semantics.rules, ()), ""
    while len(run.taken) < steps:
        poll()
        taken = [s for n in run.live if run.born[n].rule and (s := run.step(n))]
        if not taken:
            break
        output += "".join([s.output for s in taken])
    return Sample({rule for _, rule in run.taken}, output, len(run.born))


class ClosureSearch:
    def __init__(
        self, program: Translated, result: Simulation, max_states: int, nearest: float
    ) -> None:
        semantics: Any = program.semantics("ciom3")
        self._rules: StoredCiom3 = semantics.rules
        self._start: Store = semantics.start().store()
        self._sides, self._ciom1 = program.rules, program.rules.machine
        self._result, self._max_states, self._nearest = result, max_states, nearest
        self._shapes = Shapes(self._ciom1, self._start.names.copy())
        self._visited: set[object] = set()
        self._pending: deque[tuple[Trail, int | None]] = deque([((), None)])
        self._at: tuple[_Run, int, Components] | None = None
        """The run, how many steps it had taken, and the read-back of the last sound state."""

    def run(self) -> None:
        while self._pending:
            try:
                self._walk(*self._pending.popleft())
            except LimitExceeded as exceeded:
                if exceeded.limit in (TIME, MEMORY, STATES):
                    raise
                self._result.limit = exceeded.limit
            except MemoryError:
                raise
            except _Slip as slip:
                return self._report(*slip.args)
            except Exception as error:
                return self._report(CORRESPONDENCE, f"CIOM3 fails with {error!r}")

    def _walk(self, trail: Trail, number: int | None) -> None:
        run = _Run(self._start, self._rules, trail)
        state = run.read()
        self._at = run, len(trail), state
        if number is None:
            threads = [(run.name(n), run.name(n)) for n in run.live]
            if not alike(self._start.components, state, threads):
                raise _Slip(CORRESPONDENCE, "the start does not read back as CIOM1's")
            number = self._branch(run, state, 0)
        while number is not None and (after := self._checked_step(run, number, state)):
            state = after
            self._at = run, len(run.taken), state
            # No thread can tell when another takes a step that only hands on a value.
            goes_on = run.born[number].rule and _name_of(run.born[number]) in _HANDING_ON
            number = number if goes_on else self._branch(run, state, number)

    def _branch(self, run: _Run, state: Components, last: int) -> int | None:
        """Notes the steps on offer in a new state. Returns one that is to be taken at once."""
        poll()
        cells, _ = self._shapes.pack_state(state)
        self._shapes.inline_aliases(cells)
        live = run.live
        rules = tuple([_name_of(run.born[n]) for n in live])
        if (key := (self._shapes.canonical(cells, range(len(live)))[0], rules)) in self._visited:
            return None
        if len(self._visited) >= self._max_states:
            raise LimitExceeded(STATES)
        self._visited.add(key)
        if mains := [n for n in live if run.born[n].rule is final]:
            live = mains
        trail = tuple([number for number, _ in run.taken])
        if len(self._visited) <= self._nearest and live[1:]:
            self._pending += [(trail, n) for n in live]
            return None
        # Threads take turns irregularly. If this one is blocked, the next is tried at once.
        stays = last in live and len(trail) % 5
        first = live.index(last) if stays else len(trail) % max(len(live), 1)
        ordered = live[first:] + live[:first]
        self._pending.extendleft([(trail, n) for n in reversed(ordered[1:])])
        return ordered[0] if ordered else None

    def _checked_step(self, run: _Run, number: int, before: Components) -> Components | None:
        """The read-back after it, or None if the thread is blocked."""
        thread, name, born = run.born[number], run.name(number), list(run.live)
        rule = _name_of(thread)
        store = Store(dict(before), run.reader.supply)
        if not (step := run.step(number)):
            self._check_blocked(run, thread, name, store)
            return None
        after = run.read()
        self._result.closure_steps += 1
        self._result.fired["ciom3", rule] += 1
        kept = [(x, x) for x in map(run.name, [number, *born]) if isinstance(after.get(x), Actor)]
        taken: list[Transition] = []
        ends = ends_for(after, name)

        def has_arrived() -> bool:
            threads = [x for x, c in store.components.items() if isinstance(c, Actor)]
            forked = [(x, run.name(-1)) for x in threads if x not in before]
            return (
                len(threads) == len(run.live)
                and "".join([t.effect.output for t in taken]) == step.output
                and (rule not in EVENTS or any(t.rule == EVENTS[rule] for t in taken))
                and any(alike(store.components, end, [*kept, *forked]) for end in ends)
            )

        if rule in SILENT and has_arrived():
            return after
        for transition in answer(self._ciom1, store, name, rule):
            taken.append(transition)
            if has_arrived():
                return after
        moved = _moved("ciom3", name, rule, step.output, after)
        message = f"no steps of CIOM1 lead to the read-back of CIOM3's ({rule}) in {name}"
        raise _Slip(CORRESPONDENCE, message, moved, self._first_step(before, run, name))

    def _check_blocked(self, run: _Run, thread: Thread, name: str, store: Store) -> None:
        before = dict(store.components)
        threads = [(x, x) for x in map(run.name, run.live)]
        if not alike(before, run.read(), threads):
            raise _Slip(
                CORRESPONDENCE, f"{name} has no step on CIOM3, but trying changes the state"
            )
        if thread.is_main and (thread.rule is final) != self._ciom1.is_final(_actor(store, name)):
            raise _Slip(CORRESPONDENCE, "main has succeeded on only one of CIOM3 and CIOM1")
        # A masked target may read back as blocked a silent step before it is.
        if thread.rule is throwTo and any(_name_of(run.born[n]) in SILENT for n in run.live):
            return
        if step := can_go_on(self._ciom1, store, name):
            message = f"{name} has no step on CIOM3, but has ({step.rule}) on CIOM1"
            raise _Slip(CORRESPONDENCE, message, None, self._first_step(before, run, name))

    def _first_step(self, state: Components, run: _Run, name: str) -> list[Moved]:
        store = Store(dict(state), run.reader.supply)
        for step in self._ciom1.stepper(store)(name)[:1]:
            store.apply(step.effect.writes)
            return [_moved("ciom1", name, step.rule, step.effect.output, store.components)]
        return []

    def _report(
        self, claim: str, message: str, step: Moved | None = None, answers: Sequence[Moved] = ()
    ) -> None:
        run, length, state = self._at or (None, 0, self._start.components)
        taken = [Taken(run.name(n), rule) for n, rule in run.taken[:length]] if run else []
        self._result.limit = None
        self._result.slip = Counterexample(
            claim=claim,
            message=message,
            run=tuple(taken),
            state=show_state(state),
            image=show_process(Process(unload(state, self._sides.rho).components)),
            step=step,
            answers=tuple(answers),
            on="ciom3",
        )


def _name_of(thread: Thread) -> str:
    return compiled(thread.rule).__name__


def _actor(store: Store, name: str) -> Actor:
    actor = store.actor(name)
    assert actor is not None
    return actor


def _moved(
    on: Literal["ciom1", "ciom3"], thread: str, rule: str, output: str, to: Components
) -> Moved:
    shown = show_state(to)
    return Moved(on=on, thread=thread, rules=(rule,), output=output, state=shown, image=None)
