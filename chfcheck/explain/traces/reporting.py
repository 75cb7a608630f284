"""From the steps of a run to all that is said of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import Any

from chfcheck.explain.traces.doom import PointOfNoReturn
from chfcheck.explain.traces.presenters import Presenter
from chfcheck.explain.traces.search import Witness
from chfcheck.explain.traces.summary import Summary
from chfcheck.explain.wording import Wording, deed
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search import endings
from chfcheck.search.protocol import Semantics, Step
from chfcheck.search.witnesses import last_state
from reports.trace import data
from reports.trace.data import Ending, Run, Turn

_SIDES = {
    "chf": ", on the calculus",
    "ciom1": ", on the machine",
    "ciom3": ", on the closure machine",
}


def describe(
    presenter: Presenter,
    found: Witness,
    aim: str,
    doom: PointOfNoReturn | None = None,
    rest: endings.Ending[Any] | None = None,
) -> Run:
    """`aim` completes the title, as in "to doom". A doomed run comes with the rest of it."""
    semantics, wording, goal = presenter.semantics, presenter.wording, len(found.steps)
    steps = [*found.steps, *(rest.stem + rest.loop if rest else [])]
    fatal = goal if doom else 0
    summary = presenter.summary(steps, fatal, rest)
    notes = list(summary.notes)
    ending = _ending(summary, len(steps) - len(rest.loop) if rest.loop else None) if rest else None
    never_ends = rest and not goal and rest.going_on[1:] and isinstance(semantics, ChfSemantics)
    if never_ends and ending and not ending.cycle:
        notes.append("No run succeeds. `--to deadlock` looks for one in which threads get stuck.")
    if not found.shortest:
        cause = "a limit cut short" if found.level == "none" else f"--reduce {found.level}"
        search = f"that {cause}" if found.level == "none" else f"at {cause}"
        notes.append(f"This run comes from a search {search}, and may not be the shortest.")
    side = _SIDES.get(semantics.name, f" ({semantics.name})")
    return Run(
        on=semantics.name,
        title=f"a {'shortest ' if found.shortest else ''}run {aim}{side}",
        steps=_described(steps, wording),
        goal=goal,
        reduce=found.level,
        shortest=found.shortest,
        successful=not rest and semantics.is_successful(last_state(semantics, steps[:goal])),
        threads=summary.threads,
        rows=summary.rows,
        calls=summary.calls,
        summarised=presenter.summarises,
        turn=_turn(semantics, wording, found, summary, doom) if doom and goal else None,
        ending=ending,
        notes=notes,
        rules=presenter.rules(),
        texts=cache(partial(presenter.texts, steps)),
        rewrites=cache(partial(presenter.rewrites, steps)),
        snapshots=cache(partial(presenter.snapshots, steps)),
        choices=cache(partial(presenter.choices, steps)),
    )


def _described(steps: Sequence[Step[Any]], wording: Wording) -> list[data.Step]:
    return [data.Step(wording.name(s.thread), s.rule, s.output, s.copies_variable) for s in steps]


def _turn(
    semantics: Semantics[Any],
    wording: Wording,
    found: Witness,
    summary: Summary,
    doom: PointOfNoReturn,
) -> Turn:
    row = next(row for row in summary.calls if row.fatal)
    at = f" at line {row.line}" if wording.by_line and row.line else ""
    turn = Turn(row.step, f"{row.thread} {summary.fatal or row.text}{at}", exact=doom.exact)
    if not doom.way_out:
        return turn
    deeds = [deed(doom.way_out[-1])]
    if isinstance(semantics, ChfSemantics):
        deeds = _deeds(semantics, wording, found.steps[: row.step - 1], doom.way_out) or deeds
    told = " and then ".join([", ".join(deeds[:-1]), deeds[-1]]) if deeds[1:] else deeds[0]
    instead = f"{wording.name(doom.way_out[-1].thread)} {told}"
    return turn._replace(instead=instead, alternative=_described(doom.way_out, wording))


def _deeds(
    semantics: ChfSemantics,
    wording: Wording,
    before: Sequence[Step[Any]],
    steps: Sequence[Step[Any]],
) -> list[str]:
    history = semantics.history(semantics.start())
    places, seen = wording.places(history.components), []
    for number, step in enumerate([*before, *steps]):
        if (event := places.follow(history, step)) and number >= len(before):
            seen.append((event.kind, wording.latest(event, history, places)))
    # Masks and handlers on the way are beside the point.
    telling = [text for kind, text in seen[:-1] if kind != "guard"] + [t for _, t in seen[-1:]]
    return [text for text, _ in groupby(telling)]


def _ending(summary: Summary, loop_start: int | None) -> Ending:
    ending = Ending(summary.reasons, loop_start=loop_start)
    for thread in summary.waits_for:
        chain: list[str] = []
        while thread in summary.waits_for and thread not in chain:
            chain.append(thread)
            thread = summary.waits_for[thread]
        if thread in chain[:-1]:
            return replace(ending, cycle=chain[chain.index(thread) :])
    return ending
