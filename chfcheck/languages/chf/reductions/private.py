"""Private steps: those that touch only what no other thread can reach.

Such a step commutes with every step of every other thread, so taking it at once changes neither
the verdicts nor the outputs. What a step touches is observed, never assumed from its rule's name.
"""

from __future__ import annotations

from collections.abc import Sequence

from calculus.machinery.store import Rulebook, Stepper, Transition, Writes
from calculus.processes import Actor, Binding, Component
from calculus.terms import Var
from chfcheck.languages.chf.reductions.cells import Cell, Kind, kind_of
from chfcheck.languages.chf.reductions.compaction import alias_of, apply_shortening
from chfcheck.languages.chf.reductions.loops import LoopDetector
from chfcheck.languages.chf.reductions.memo import Probe, Run
from chfcheck.languages.chf.reductions.noticing import identity_of, is_exposed
from chfcheck.search.limits import poll
from chfcheck.search.tuning import tuning


def shared_names(cells: Sequence[Cell], threads: Sequence[int]) -> set[int]:
    """The names that more than one thread reaches. A thread's terms are hidden from the others."""
    shared: set[int] = set()
    if len(threads) < 2:
        return shared
    owners: dict[int, int] = {thread: thread for thread in threads}
    running = set(threads)
    for thread in threads:
        pending = list(cells[thread][1])
        while pending:
            name = pending.pop()
            owner = owners.get(name)
            if owner == thread or name in shared:
                continue
            if owner is None:
                owners[name] = thread
            else:
                shared.add(name)
            if name not in running:
                pending += cells[name][1]
    return shared


def run_privately(rules: Rulebook, probe: Probe) -> list[Run]:
    """The thread's private steps up to its first fork, as one run, or none if it has none."""
    steps, thread = rules.stepper(probe), probe.thread
    detector = LoopDetector(probe, thread, probe.numbers)
    is_target = _can_be_thrown_to(rules, probe)
    fuel = tuning().private_fuel + 4 * probe.components[thread].depth()
    written: dict[str, None] = {}
    taken = length = 0
    going_on = True
    while going_on and taken < fuel and (done := _take_private(rules, probe, steps, is_target)):
        poll()
        before = length
        for transition, counts in done:
            writes = transition.effect.writes
            written |= dict.fromkeys(writes)
            length += counts
            forks = any(isinstance(c, Actor) and x != thread for x, c in writes.items())
            going_on &= not forks and isinstance(probe.components.get(thread), Actor)
        taken += 1
        if going_on and not is_target and detector.repeats(transition.rule, length > before):
            return [Run({}, 0, loops=True)]
    if not taken:
        return []
    changed = {
        x: probe.components.get(x)
        for x in written
        if x not in probe.original or probe.components.get(x) is not probe.original[x]
    }
    return [Run(changed, length, unfinished=going_on and taken == fuel)]


def _can_be_thrown_to(rules: Rulebook, probe: Probe) -> bool:
    """Such a thread is not dead even if it loops, and its handlers can see how far it got."""
    identity, _ = identity_of(probe.components[probe.thread], rules)
    if identity:
        probe.load(identity)
    return identity in probe.shared


def _take_private(
    rules: Rulebook, probe: Probe, steps: Stepper, is_target: bool
) -> list[tuple[Transition, bool]]:
    """Takes one private step, or two that together leave every shared value as it was.

    The machine reads a value by taking it from the heap and putting it back. Returns the steps,
    each with whether it counts towards the length of a run.
    """
    done: list[tuple[Transition, bool]] = []
    undo: dict[str, Component | None] = {}
    while len(done) < 2 and (transition := _only_quiet_step(rules, probe, steps)):
        if is_target and is_exposed(rules, transition):
            break
        writes = transition.effect.writes
        for name in writes:
            probe.load(name)
            undo.setdefault(name, probe.components.get(name))
        borrowed = [x for x in undo if x in probe.shared and x != probe.thread]
        if not all(_is_answer(rules, probe.original[x]) for x in borrowed):
            break
        done.append((transition, not rules.copies_variable(transition)))
        apply_shortening(probe, writes)
        if all(_is_same(writes.get(x), probe.original[x], writes) for x in borrowed):
            probe.apply({x: probe.original[x] for x in borrowed})
            return done
    probe.apply(undo)
    return []


def _only_quiet_step(rules: Rulebook, probe: Probe, steps: Stepper) -> Transition | None:
    """The thread's one step, if it reads nothing that could change and nobody could notice it."""
    if not isinstance(probe.components.get(probe.thread), Actor):
        return None
    probe.recent.clear()
    transitions = steps(probe.thread)
    if len(transitions) != 1 or transitions[0].effect.output:
        return None
    if not all(_is_answer(rules, probe.original[name]) for name in probe.recent):
        return None
    after = transitions[0].effect.writes.get(probe.thread, probe.components[probe.thread])
    if isinstance(after, Actor):
        # Main's success stops the other threads, which may still have something to print.
        noticed = after.is_main and rules.is_final(after)
    else:
        noticed = probe.thread in probe.shared
    return None if noticed else transitions[0]


def _is_answer(rules: Rulebook, component: Component | None) -> bool:
    return kind_of(component, rules) >= Kind.VALUE


def _is_same(new: Component | None, old: Component | None, beside: Writes) -> bool:
    """Whether a binding is as it was, once the new bindings x = y beside it are inlined."""
    if not isinstance(new, Binding) or not isinstance(old, Binding):
        return False
    if new.expr is old.expr:
        return True
    aliases = {x: Var(y) for x, component in beside.items() if (y := alias_of(component))}
    return bool(new.expr.substitute(aliases) == old.expr)
