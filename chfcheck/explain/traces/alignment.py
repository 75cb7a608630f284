"""A run of the machine with the calculus beside it, through ρ (Lemma 4.5)."""

from __future__ import annotations

from collections.abc import Sequence

from calculus.processes import Components
from chfcheck.checks.simulation import Translated
from chfcheck.explain.traces.views import BRIEF, Viewer
from chfcheck.explain.wording import Wording
from chfcheck.languages.chf.reductions.compaction import collect_garbage
from chfcheck.languages.chf.runner import State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Step
from reports.trace.data import Match, Part
from reports.trace.phrases import term_of
from translations.lemmas import Violation, machine_step_is_matched
from translations.matching import Move, Pair

_STEPS_BETWEEN_COLLECTIONS = 16


def align(
    program: Translated, steps: Sequence[Step[State]], wording: Wording
) -> tuple[list[Match], Violation | None]:
    """A match for each step, up to and including the first that violates the lemma."""
    sides, viewer = program.rules, Viewer(wording, False, BRIEF)
    store = program.semantics("ciom1").start().store()
    at = Pair(sides, dict(store.components), store.names)
    matches = []
    for count, step in enumerate(steps, 1):
        poll()
        store.apply(step.detail.effect.writes)
        move = Move("ciom1", step.detail, dict(store.components), step.state.names)
        after = Pair(sides, move.after, move.names)
        if at.is_silent(move, after):
            matches.append(Match("", ()))
        elif reduction := at.counterpart(move, after):
            matches.append(Match(reduction.rule, _written(reduction, after.image, viewer)))
        else:
            violation = machine_step_is_matched(at, move, after)
            assert violation
            return [*matches, mismatch(violation, wording)], violation
        at = after
        if count % _STEPS_BETWEEN_COLLECTIONS == 0:
            collect_garbage(store)
            at = Pair(sides, dict(store.components), move.names)
    return matches, None


def mismatch(violation: Violation, wording: Wording) -> Match:
    """What the calculus does in place of the machine's step."""
    viewer = Viewer(wording, False, BRIEF)
    answer = violation.answers[0][-1] if violation.answers else None
    image = _written(answer, answer.after, viewer) if answer else []
    return Match(answer.rule if answer else "", image, violation.message)


def parting(violation: Violation, wording: Wording) -> list[str]:
    """The violation, the step that is to blame, and what the other side offers instead."""
    sentences = [f"{violation.claim}: {violation.message}."]
    blamed = [violation.step] if violation.step else []
    own = [run[-1] for run in violation.answers if not blamed or run[-1].thread == blamed[0].thread]
    for move in [*blamed, *own]:
        on_machine = move.side == "ciom1"
        parts = _written(move, move.after, Viewer(wording, on_machine, BRIEF))
        text = " | ".join(["".join([span.text for span in term_of(part)]) for part in parts])
        side = "machine" if on_machine else "calculus"
        sentences.append(f"The {side}'s ({move.rule}) gives  {text}")
    return sentences


def _written(move: Move, result: Components, viewer: Viewer) -> list[Part]:
    return [viewer.part(x, result[x]) for x in move.transition.effect.writes if x in result]
