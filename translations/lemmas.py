"""The lemmas from which Theorem 4.11 follows, each checked at one state of the machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calculus.processes import Components, Process
from calculus.transformations import cpcxxL
from machine.exceptions import suspended
from machine.state import Thread
from translations.matching import COUNTERPARTS, SILENT, Move, Pair, correspond, identical, leads_to

LEMMA_4_5, LEMMA_4_7, FINAL_STATES = "Lemma 4.5", "Lemma 4.7", "final states"


@dataclass(frozen=True)
class Violation:
    claim: str
    message: str
    at: Pair
    step: Move | None = None
    """The step from S, or from ρ(S), that is to blame. None if the state itself is."""
    answers: Sequence[Sequence[Move]] = ()
    """What the other side could do instead, each as a run."""


def machine_step_is_matched(at: Pair, move: Move, after: Pair) -> Violation | None:
    """Lemma 4.5: if S → S′, then ρ(S) = ρ(S′) or ρ(S) → · (cpx)* (gc)* ρ(S′).

    Which of the two holds, and by which rule, is as in Appendix B.
    """
    if at.is_silent(move, after) or at.counterpart(move, after):
        return None
    options = at.reductions(move.thread)
    own = [reduction for reduction in options if correspond(move.role, reduction.role)]
    if move.role in SILENT:
        problem = "must leave ρ as it is and print nothing, and does not"
    elif not own:
        wanted = " or ".join([f"({rule})" for rule in COUNTERPARTS.get(move.role, ())])
        problem = f"applies, but the calculus has no {wanted or 'such'} step there"
    else:
        problem = f"and the calculus's ({own[0].rule}) {_difference(move, own[0])}"
    message = f"the machine's ({move.rule}) in {move.thread} {problem}"
    return Violation(LEMMA_4_5, message, at, move, [[reduction] for reduction in options])


def calculus_step_is_matched(at: Pair, reduction: Move) -> Violation | None:
    """Lemma 4.7: if ρ(S) → P, then S →* S′ where P leads to ρ(S′) by (cpx), (gc) and one copy.

    The machine's run is as in Appendix C: silent steps and then the reduction's own rule. The one
    copy is needed where another thread holds the value, and has to put it back by (update) first.
    If that thread is main, this can make the state final, and the run goes on all the same.

    Extension: a throw or a transaction may first need silent steps of another thread, or that the
    others let go of the thunks that they are evaluating, which leaves ρ as it is.
    """
    threads = sorted(at.threads, key=lambda thread: thread != reduction.thread)
    if any(at.matches(reduction, run[-1], end) for run, end in _runs(at, threads)):
        return None
    calculus = at.sides.calculus
    # On x = x the calculus copies for ever, and gets nowhere. The machine need not move.
    if calculus.copies_variable(reduction.transition) and identical(reduction.after, at.image):
        return None
    if reduction.rule in COUNTERPARTS["update"] and _matched_after_update(at, reduction, threads):
        return None
    if reduction.role in ("throw", "throwto", "atomic") and _matched_with_help(at, reduction):
        return None
    runs = [run for run, _ in _runs(at, threads)]
    own = [r[-1] for r in runs if r[-1].thread == reduction.thread]
    if own and correspond(own[0].role, reduction.role):
        problem = f"and the machine's ({own[0].rule}) {_difference(own[0], reduction)}"
    else:
        problem = "applies, but the machine cannot follow it"
    message = f"the calculus's ({reduction.rule}) in {reduction.thread} {problem}"
    return Violation(LEMMA_4_7, message, at, reduction, runs)


def success_is_shared(at: Pair) -> Violation | None:
    """The base of Propositions 4.6 and 4.8: S is final exactly if ρ(S) is successful."""
    if at.is_final == at.is_successful:
        return None
    if at.is_final:
        return Violation(FINAL_STATES, "the machine has finished, but ρ(S) is not successful", at)
    return Violation(FINAL_STATES, "ρ(S) is successful, but the machine has not finished", at)


def _difference(move: Move, reduction: Move) -> str:
    return "print different texts" if move.output != reduction.output else "have different results"


def _runs(start: Pair, threads: Sequence[str]) -> Iterator[tuple[list[Move], Pair]]:
    """Each run of one of the threads that has only silent steps but for its last, and its end."""
    for thread in threads:
        seen = {start.state.get(thread)}
        pending: list[tuple[list[Move], Pair]] = [([], start)]
        while pending:
            run, at = pending.pop()
            for move, after in at.transitions:
                if move.thread != thread:
                    continue
                if not at.is_silent(move, after):
                    yield [*run, move], after
                elif after.state.get(thread) not in seen:
                    seen.add(after.state.get(thread))
                    pending.append(([*run, move], after))


def _matched_after_update(at: Pair, reduction: Move, threads: Sequence[str]) -> bool:
    copied = _further_copies(at, reduction)
    cpx = not at.sides.calculus.copies_variable(reduction.transition)
    return any(
        leads_to(p, end.image, at.image, cpx)
        for first, middle in _runs(at, threads)
        if first[-1].rule == "update" and not first[-1].output
        for second, end in _runs(middle, threads)
        if second[-1].rule == "update" and second[-1].output == reduction.output
        for p in copied
    )


def _matched_with_help(at: Pair, reduction: Move) -> bool:
    starts, seen = [at], set()
    for start in starts:
        for move, after in start.transitions:
            reached = move.thread, after.state.get(move.thread)
            if reached not in seen and start.is_silent(move, after):
                seen.add(reached)
                starts.append(after)
    state = dict(at.state)
    for name, thread in at.state.items():
        if isinstance(thread, Thread) and name != reduction.thread:
            control, heap = suspended(thread.control, thread.stack)
            state |= {name: replace(thread, control=control, stack=()), **heap}
    return any(
        at.matches(reduction, run[-1], end)
        for start in [*starts, Pair(at.sides, state, at.names)]
        for run, end in _runs(start, [reduction.thread])
    )


def _further_copies(at: Pair, reduction: Move) -> list[Components]:
    """What one more (cp) makes of the result of a (cp), or (cpcxxL) of that of a (cpcx)."""
    p = Process(reduction.after)
    if reduction.rule == "cpcx":
        return [q.components for q in cpcxxL(p)]
    return [q.components for step, q in at.sides.calculus.reducts(p) if step.rule == "cp"]
