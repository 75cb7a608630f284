"""The cheap pass: one run of a program on each side, under the same schedule.

It proves nothing, and only picks the programs that are worth the costly checks.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cache
from random import Random

from calculus.machinery.errors import LimitExceeded
from calculus.machinery.names import Names
from calculus.machinery.store import Rulebook, Store, has_succeeded
from calculus.processes import Actor, Components, Module, Process
from calculus.terms import is_basic
from chfcheck.checks.fuzzing.watching import Function, Watch
from chfcheck.languages.chf.reductions.noticing import is_event, is_functional
from chfcheck.search.limits import MEMORY, TIME, poll
from machine.state import load
from translations.rho import unload
from translations.sigma import simplify

_STEPS = 160
_STEPS_FOR_EACH_NODE = 5
_MOST_STEPS = 4000
_LONGEST_QUANTUM = 12
_TABLES_OF = {"calculus": {"calculus", "contexts"}, "machine": {"machine", "rho", "final"}}


@dataclass
class Walk:
    events: list[tuple[int, str]] = field(default_factory=list)
    """Of each, the number of its thread and its output."""
    ending: str = ""
    """Success, stuck, or nothing where the steps ran out."""
    last: Components = field(default_factory=dict)
    before_difference: Components | None = None
    """The state in which a changed rule first differed from the standard one."""
    sights: set[Hashable] = field(default_factory=set)
    """The rules that were used, each with the outline of where a changed one was."""

    is_preempted: bool = False
    """Whether threads were also switched between events, where the sides do not keep step."""

    def contradicts(self, other: Walk) -> bool:
        if self.is_preempted or other.is_preempted:
            return False
        common = min(len(self.events), len(other.events))
        if self.events[:common] != other.events[:common]:
            return True
        if self.ending and other.ending:
            return (self.ending, len(self.events)) != (other.ending, len(other.events))
        return any(a.ending and len(a.events) < len(b.events) for a, b in _both(self, other))


def _both(a: Walk, b: Walk) -> list[tuple[Walk, Walk]]:
    return [(a, b), (b, a)]


class Walker:
    def __init__(self, watch: Watch) -> None:
        self._watch, variant = watch, watch.variant
        self._tables = {change.table for change in watch.changes}
        # The first rule that applies is taken. The changed ones are tried as well.
        self._sides = {
            is_plain: (
                replace(sides.calculus, may_overlap=False),
                replace(sides.machine, may_overlap=False),
            )
            for is_plain, sides in [(True, variant.basic_sides), (False, variant.sides)]
        }

    def walks(self, module: Module, seed: int) -> list[Walk]:
        """On both sides, the calculus first, unless a variant's own side shows no difference.

        The calculus gets the program as it is or, for one seed in three, its image under σ.
        """
        process, watch = module.process, self._watch
        calculus, machine = self._sides[is_basic(process.components.values())]
        nodes = sum(1 for component in process.components.values() for _ in component.walk())
        steps, before = min(_STEPS + _STEPS_FOR_EACH_NODE * nodes, _MOST_STEPS), watch.differences
        image = cache(lambda: simplify(process, watch.variant.sigma))

        @cache
        def walk(side: str) -> Walk:
            if side == "machine":
                start = load(image())
                return self._walk(machine, watch.rules[side], start, image(), seed, 2 * steps)
            given = image() if seed % 3 == 2 else process
            return self._walk(calculus, watch.rules[side], given.components, given, seed, steps)

        if "sigma" in self._tables:
            image()
        found = [walk(side) for side, tables in _TABLES_OF.items() if tables & self._tables]
        is_alike = bool(self._tables) and watch.differences == before
        return found if is_alike else [walk(side) for side in _TABLES_OF]

    def _walk(
        self,
        rules: Rulebook,
        changed: list[Function],
        start: Components,
        process: Process,
        seed: int,
        steps: int,
    ) -> Walk:
        store = Store(dict(start), Names(process.names()))
        folds = "rho" in self._tables and start is not process.components
        run = _Run(rules, changed, store, self._watch, folds)
        try:
            run.go(Random(seed), steps, preempts=bool(changed) and seed % 5 < 2)
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY):
                raise
        return run.walk


class _Run:
    def __init__(
        self, rules: Rulebook, changed: list[Function], store: Store, watch: Watch, folds: bool
    ) -> None:
        self._rules, self._changed, self._store = rules, changed, store
        self._watch, self._folds = watch, folds
        self._stepper = rules.stepper(store, disjoint=True)
        self._born = [x for x, c in store.components.items() if isinstance(c, Actor)]
        self._left = 0
        self.walk = Walk(last=store.components)

    def go(self, chance: Random, steps: int, preempts: bool) -> None:
        self._left, components, walk = steps, self._store.components, self.walk
        blocked: set[int] = set()
        while not has_succeeded(self._rules, components):
            poll()
            ready = [
                number
                for number, x in enumerate(self._born)
                if number not in blocked and isinstance(components.get(x), Actor)
            ]
            if not ready:
                walk.ending = "stuck"
                return
            number = ready[int(chance.random() * len(ready))]
            quantum = steps
            if preempts and ready[1:]:
                walk.is_preempted, quantum = True, 1 + int(chance.random() * _LONGEST_QUANTUM)
            output = self._turn(self._born[number], quantum)
            if self._left <= 0:
                return
            if output is None:
                blocked.add(number)
            else:
                walk.events.append((number, output))
                blocked.clear()
        walk.ending = "success"

    def _turn(self, thread: str, quantum: int) -> str | None:
        """Up to the thread's next event. Returns the output, or None if it cannot go on."""
        rules, store, watch, walk = self._rules, self._store, self._watch, self.walk
        for _ in range(min(quantum, self._left)):
            if not isinstance(store.components.get(thread), Actor):
                return None
            self._left -= 1
            differences = watch.differences
            options = self._stepper(thread)
            if self._changed:
                at = options[0].at if options else rules.view(store, thread)
                for rule in self._changed:
                    rule(at)
            if self._folds:
                unload({thread: store.components[thread]}, watch.variant.rho)
            if watch.differences != differences and walk.before_difference is None:
                walk.before_difference = dict(store.components)
            if not options:
                return None
            step = options[0]
            walk.sights.add(step.rule)
            counts = not is_functional(rules, step) and is_event(rules, step)
            if counts:
                written = step.effect.writes.items()
                self._born += [
                    x for x, c in written if isinstance(c, Actor) and x not in self._born
                ]
            store.apply(step.effect.writes)
            if counts:
                return step.effect.output
        return ""
