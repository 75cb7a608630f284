"""From the steps of a run to all that is said of it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from chfcheck.explain.traces.choices import choices_of
from chfcheck.explain.traces.closing import closing
from chfcheck.explain.traces.presenters import ChfSights, Sights
from chfcheck.explain.traces.search import Found
from chfcheck.explain.traces.summary import Story
from chfcheck.explain.wording import Wording, quoted
from chfcheck.languages.chf.events import Event
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search import endings
from chfcheck.search.protocol import Program, ReplayError, Semantics, Step
from reports.trace import data
from reports.trace.data import Ending, Reason, Row, Run, Turn

_SIDES = {"chf": ", on the calculus", "ciom1": ", on the machine"}
_RECENT_STEPS = 20


@dataclass(frozen=True)
class Doom:
    """What is known of a run whose last step puts success out of reach."""

    exact: bool
    way_out: Sequence[Step[Any]]


@dataclass(frozen=True)
class _Summary:
    threads: Sequence[str]
    rows: Sequence[Row]
    calls: Sequence[Row]
    reasons: Sequence[Reason]
    waits_for: Mapping[str, str]
    notes: Sequence[str] = ()


def sights_of(program: Program, semantics: Semantics[Any], wording: Wording) -> Sights:
    if isinstance(program, ChfProgram) and isinstance(semantics, ChfSemantics):
        return ChfSights(semantics, wording, program.module)
    return Sights(semantics, wording)


def rest_of(semantics: Semantics[Any], steps: Sequence[Step[Any]]) -> endings.Ending[Any]:
    rest = closing(semantics, steps[-1].state if steps else semantics.start())
    if rest.stem and semantics.is_successful(rest.stem[-1].state):
        raise ReplayError("on the plain rules, a doomed state leads to success")
    return rest


def tell(
    semantics: Semantics[Any],
    sights: Sights,
    found: Found,
    aim: str,
    doom: Doom | None = None,
    rest: endings.Ending[Any] | None = None,
) -> Run:
    """`aim` completes the title, as in "to doom". A doomed run comes with the rest of it."""
    wording, goal = sights.wording, len(found.steps)
    steps = [*found.steps, *(rest.stem + rest.loop if rest else [])]
    fatal = goal if doom else 0
    summarise = _summary_of_chf if isinstance(semantics, ChfSemantics) else _summary
    summary = summarise(semantics, wording, steps, fatal, rest)
    notes = list(summary.notes)
    if not found.shortest:
        cause = "a limit cut short" if found.level == "none" else f"--reduce {found.level}"
        search = f"that {cause}" if found.level == "none" else f"at {cause}"
        notes.append(f"This run comes from a search {search}, and may not be the shortest.")
    loop_start = len(steps) - len(rest.loop) if rest and rest.loop else None
    side = _SIDES.get(semantics.name, f" ({semantics.name})")
    return Run(
        on=semantics.name,
        title=f"a {'shortest ' if found.shortest else ''}run {aim}{side}",
        steps=_described(steps, wording),
        goal=goal,
        reduce=found.level,
        shortest=found.shortest,
        successful=not rest and semantics.is_successful(_state_after(semantics, steps, goal)),
        threads=summary.threads,
        rows=summary.rows,
        calls=summary.calls,
        summarised=isinstance(semantics, ChfSemantics),
        turn=_turn(semantics, wording, found, summary, doom) if doom and goal else None,
        ending=_ending(summary, loop_start) if rest else None,
        notes=notes,
        rules=sights.rules(),
        texts=cache(partial(sights.texts, steps)),
        rewrites=cache(partial(sights.rewrites, steps)),
        snapshots=cache(partial(sights.snapshots, steps)),
        choices=cache(partial(choices_of, semantics, steps, sights)),
    )


def _state_after(semantics: Semantics[Any], steps: Sequence[Step[Any]], count: int) -> Any:
    return steps[count - 1].state if count else semantics.start()


def _described(steps: Sequence[Step[Any]], wording: Wording) -> list[data.Step]:
    return [data.Step(wording.name(s.thread), s.rule, s.output, s.copies_variable) for s in steps]


def _running(rest: endings.Ending[Any], threads: Iterable[str], wording: Wording) -> list[Reason]:
    """Those of the threads that were still running, with no state repeated, when it was cut."""
    blocked = {obstacle.thread for obstacle in rest.obstacles}
    running = [] if rest.settled else [x for x in dict.fromkeys(threads) if x not in blocked]
    return [Reason(wording.name(x), "runs on, to no avail", "running") for x in running]


def _summary_of_chf(
    semantics: Any,
    wording: Wording,
    steps: Sequence[Step[Any]],
    fatal: int,
    rest: endings.Ending[Any] | None,
) -> _Summary:
    story = Story(semantics, wording)
    for number, step in enumerate(steps, 1):
        story.tell(step, number == fatal)
    reasons, waits_for, notes = [], {}, []
    if rest:
        reasons = story.close(rest.obstacles, rest.looping)
        reasons += _running(rest, story.runner.threads, wording)
        waits_for = {wording.name(o.thread): story.holder(o) or "" for o in rest.obstacles}
        delays = [row for row in story.delays if row.step < fatal]
        notes = [
            f"{thread} passes a threadDelay at line {line}. A delay orders nothing, so this "
            "run is possible, however unlikely."
            for thread, line in dict.fromkeys([(row.thread, row.line) for row in delays])
        ]
    threads = [wording.name(thread) for thread in story.runner.born]
    return _Summary(threads, story.folded_rows(), story.rows(), reasons, waits_for, notes)


def _summary(
    semantics: Any,
    wording: Wording,
    steps: Sequence[Step[Any]],
    fatal: int,
    rest: endings.Ending[Any] | None,
) -> _Summary:
    rows = [
        Row(n, step.thread, "output" if step.output else "step", _deed(step), fatal=n == fatal)
        for n, step in enumerate(steps, 1)
    ]
    reasons, waits_for = [], {}
    if rest:
        reasons = [Reason(*obstacle) for obstacle in rest.obstacles]
        reasons += [Reason(thread, "loops for ever", "loop") for thread in rest.looping]
        reasons += _running(rest, [step.thread for step in rest.stem[-_RECENT_STEPS:]], wording)
        waits_for = {obstacle.thread: obstacle.subject for obstacle in rest.obstacles}
    threads = list(dict.fromkeys([step.thread for step in steps]))
    return _Summary(threads, rows, rows, reasons, waits_for)


def _deed(step: Step[Any]) -> str:
    return f"prints {quoted(step.output)}" if step.output else f"steps by ({step.rule})"


def _turn(
    semantics: Semantics[Any], wording: Wording, found: Found, summary: _Summary, doom: Doom
) -> Turn:
    row = next(row for row in summary.calls if row.fatal)
    at = f" at line {row.line}" if wording.by_line and row.line else ""
    turn = Turn(row.step, f"{row.thread} {row.text}{at}", exact=doom.exact)
    if not doom.way_out:
        return turn
    deeds = [_deed(doom.way_out[-1])]
    if isinstance(semantics, ChfSemantics):
        runner = Runner(semantics, _state_after(semantics, found.steps, row.step - 1))
        events = [(runner.follow(step), runner.components) for step in doom.way_out]
        told = [wording.event(event, state) for event, state in events if isinstance(event, Event)]
        deeds = told or deeds
    deed = " and then ".join([", ".join(deeds[:-1]), deeds[-1]]) if deeds[1:] else deeds[0]
    instead = f"{wording.name(doom.way_out[-1].thread)} {deed}"
    return turn._replace(instead=instead, alternative=_described(doom.way_out, wording))


def _ending(summary: _Summary, loop_start: int | None) -> Ending:
    ending = Ending(summary.reasons, loop_start=loop_start)
    for thread in summary.waits_for:
        chain: list[str] = []
        while thread in summary.waits_for and thread not in chain:
            chain.append(thread)
            thread = summary.waits_for[thread]
        if thread in chain[:-1]:
            return replace(ending, cycle=chain[chain.index(thread) :])
    return ending
