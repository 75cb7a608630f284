"""The summary of a run. For CHF it says who did what to which MVar, and who had to wait."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculus.processes import Actor
from chfcheck.checks.conformance.explaining import delays_in_a_race
from chfcheck.explain.wording import Wording, deed, quoted
from chfcheck.languages.chf.call_stacks import CallStacks, Visit
from chfcheck.languages.chf.mvar_names import wait_in_library
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.endings import Ending
from chfcheck.search.protocol import Event, Obstacle, Step
from reports.trace.data import Reason, Row

_LOOK_AHEAD = 400
_LOOKS_AHEAD = 200


@dataclass(frozen=True)
class Summary:
    threads: Sequence[str]
    rows: Sequence[Row]
    calls: Sequence[Row]
    reasons: Sequence[Reason]
    waits_for: Mapping[str, str]
    notes: Sequence[str] = ()
    fatal: str = ""
    """What the fatal step does, if its row does not say that in the user's words."""


def summary_by_events(
    semantics: ChfSemantics,
    wording: Wording,
    steps: Sequence[Step[Any]],
    fatal: int,
    rest: Ending[Any] | None,
) -> Summary:
    summariser = _Summariser(semantics, wording)
    for number, step in enumerate(steps, 1):
        summariser.tell(step, number == fatal)
    reasons, waits_for, notes = [], {}, []
    if rest:
        reasons = summariser.close(rest.obstacles, rest.looping)
        reasons += _running(rest, wording)
        waits_for = {wording.name(o.thread): summariser.holder(o) or "" for o in rest.obstacles}
        delays = delays_in_a_race(steps[:fatal]) if wording.by_line else []
        notes = [
            f"{wording.name(thread)} passes a threadDelay at line {line}. A delay orders nothing, "
            "so this run is possible, however unlikely."
            for thread, line in delays
        ]
        waited_for = [x for o in rest.obstacles for x in (o.subject, *o.read)]
        notes += wording.mvars.notes([x for x in waited_for if x not in summariser.places.unnamed])
    threads = [wording.name(thread) for thread in summariser.history.born]
    rows, calls = summariser.folded_rows(), summariser.rows()
    return Summary(threads, rows, calls, reasons, waits_for, notes, summariser.fatal)


def summary_by_steps(
    wording: Wording, steps: Sequence[Step[Any]], fatal: int, rest: Ending[Any] | None
) -> Summary:
    rows = [
        Row(n, step.thread, "output" if step.output else "step", deed(step), fatal=n == fatal)
        for n, step in enumerate(steps, 1)
    ]
    reasons, waits_for = [], {}
    if rest:
        reasons = [Reason(*obstacle[:4]) for obstacle in rest.obstacles]
        reasons += [Reason(thread, "loops for ever", "loop") for thread in rest.looping]
        reasons += _running(rest, wording)
        waits_for = {obstacle.thread: obstacle.subject for obstacle in rest.obstacles}
    threads = list(dict.fromkeys([step.thread for step in steps]))
    return Summary(threads, rows, rows, reasons, waits_for)


def _running(rest: Ending[Any], wording: Wording) -> list[Reason]:
    running = [] if rest.settled else rest.going_on
    return [Reason(wording.name(x), "runs on, to no avail", "running") for x in running]


class _Entry(NamedTuple):
    row: Row
    call: Visit | None = None
    """The call of the library in which this happens."""
    output: str = ""
    brief: str = ""
    """What the row says while library calls are folded, if that differs."""
    on_mvar: bool = False
    mvar: str = ""
    """The one that it acts on, if that is the user's."""


class _Summariser:
    """Told of each step in turn."""

    def __init__(self, semantics: ChfSemantics, wording: Wording) -> None:
        self.history = semantics.history(semantics.start())
        self.fatal = ""
        self._wording = wording
        self.places = wording.places(self.history.components)
        self._entries: list[_Entry] = []
        self._waiting: dict[str, str] = {}
        self._last_used: dict[str, tuple[Row, str]] = {}
        self._targets: dict[str, int] = {}
        """The last step at which someone throws to a thread, or waits to."""
        self._looks = 0

    def tell(self, step: Step[State], fatal: bool = False) -> None:
        history, thread, wording = self.history, step.thread, self._wording
        if history.steps and history.steps[-1].thread != thread:
            self._look_ahead(history.steps[-1].thread)
        visit = self.places.visits.get(thread)
        lines = self.places.lines(history.born) if history.rules.is_control(step.detail) else {}
        event = self.places.follow(history, step)
        line = visit.place.line if visit else 0
        row = Row(len(history.steps), wording.name(thread), "step", "", line, fatal)
        if not event:
            if fatal:
                self._entries.append(_Entry(row._replace(text=f"steps by ({step.rule})")))
            return
        self._waiting.pop(thread, None)
        row = row._replace(kind=event.kind, text=wording.event(event, history, self.places.unnamed))
        in_library = step.detail.at.place is None or event.kind == "output"
        call = _call(visit) if in_library else None
        on_mvar = bool(event.mvar) or (event.kind == "transaction" and in_library)
        mvar = "" if event.mvar in self.places.unnamed else wording.name(event.mvar)
        self._entries.append(_Entry(row, call, event.output, on_mvar=on_mvar, mvar=mvar))
        if fatal:
            self.fatal = wording.latest(event, history, self.places)
        for use in (event, *event.parts):
            if use.change:
                self._last_used[use.subject] = row, use.change
        if event.kind == "throw":
            self._add_hit(event, row.step, lines.get(event.subject, 0))
        elif event.kind == "miss":
            self._targets[wording.name(history.owner_of(event.subject))] = row.step
        if history.is_successful and event.kind != "success":
            self._entries.append(_Entry(row._replace(kind="success", text="finishes")))

    def close(self, obstacles: Sequence[Obstacle], looping: Sequence[str]) -> list[Reason]:
        """Adds the threads that wait or loop for ever, and says why each does."""
        reasons = []
        for obstacle in obstacles:
            if obstacle.kind == "exception":
                reasons.append(self._uncaught(obstacle))
                continue
            row, _, _, brief, *_ = self._add_wait(obstacle, self.places)
            text, subject = brief or self._explained(obstacle), self._wording.name(obstacle.subject)
            reasons.append(Reason(row.thread, text, obstacle.kind, subject, row.line))
        for thread in looping:
            name, line = self._wording.name(thread), self.places.line(thread)
            row = Row(len(self.history.steps), name, "loop", "loops for ever", line)
            self._entries.append(_Entry(row))
            reasons.append(Reason(name, row.text, row.kind, line=line))
        return reasons

    def holder(self, obstacle: Obstacle) -> str | None:
        """The thread that this one waits for: a future, a target, or the last to use the MVar."""
        if obstacle.kind in ("future", "throw"):
            return self._wording.name(obstacle.subject)
        if job := self.places.outcomes.get(obstacle.subject):
            return self._wording.name(job)
        last = self._last_used.get(obstacle.subject)
        return last[0].thread if last and obstacle.awaits else None

    def rows(self) -> list[Row]:
        return [entry.row for entry in self._entries]

    def folded_rows(self) -> list[Row]:
        """What one library call does to MVars, or prints, without a break is one row."""
        groups: list[list[_Entry]] = []
        for entry in self._telling():
            if groups and _same_call(groups[-1][-1], entry):
                groups[-1].append(entry)
            else:
                groups.append([entry])
        begun: set[tuple[str, Visit]] = set()
        rows = []
        for group in groups:
            row, call, _, brief, on_mvar, mvar = group[-1]
            if row.kind == "output":
                brief = f"prints {quoted(''.join([entry.output for entry in group]))}"
            elif call and on_mvar:
                verb = "goes on in" if (row.thread, call) in begun else "calls"
                begun.add((row.thread, call))
                row, brief = row._replace(kind="call"), f"{verb} {self._wording.call(call.place)}"
                # In a function, the call has only the name of a parameter.
                if mvar and mvar not in brief.replace("(", " ").replace(")", " ").split():
                    brief += f", on {mvar}"
            rows.append(row._replace(text=brief or row.text))
        return rows

    def _telling(self) -> Iterator[_Entry]:
        """Masks and handlers matter before a throw to their thread, unless a call covers them."""
        on_mvars = {(entry.row.thread, entry.call) for entry in self._entries if entry.on_mvar}
        for entry in self._entries:
            row, call = entry.row, entry.call
            is_own = not call or (row.thread, call) not in on_mvars
            matters = is_own and row.step <= self._targets.get(row.thread, 0)
            if row.kind != "guard" or row.fatal or matters:
                yield entry

    def _add_hit(self, throw: Event, step: int, line: int) -> None:
        name = self._wording.name(throw.subject)
        self._targets[name] = step
        self._waiting.pop(throw.subject, None)
        self._entries.append(_Entry(Row(step, name, "hit", self._wording.hit(throw), line)))

    def _look_ahead(self, thread: str) -> None:
        """Shows that a thread which the run turns away from could not have done more."""
        history, length = self.history, len(self.history.steps)
        if self._looks >= _LOOKS_AHEAD or not isinstance(history.components.get(thread), Actor):
            return
        self._looks += 1
        places = self.places.copy()
        outcome = places.advance(history, thread, _LOOK_AHEAD)
        obstacle = history.obstacle(thread) if outcome == "blocked" else None
        history.rewind(length)
        if obstacle and obstacle.kind != "exception":
            self._add_wait(obstacle, places)

    def _add_wait(self, obstacle: Obstacle, places: CallStacks) -> _Entry:
        thread, wording = obstacle.thread, self._wording
        text = wording.wait(obstacle, places.unnamed)
        row = Row(len(self.history.steps), wording.name(thread), "wait", text, places.line(thread))
        entry = _Entry(row, brief=wait_in_library(obstacle, places, wording.mvars))
        if obstacle.kind == "throw":
            self._targets[wording.name(obstacle.subject)] = row.step
        if self._waiting.get(thread) != text:
            self._waiting[thread] = text
            self._entries.append(entry)
        return entry

    def _uncaught(self, obstacle: Obstacle) -> Reason:
        line = self.places.placed(obstacle).line
        where = f", thrown at line {line}" if line and not self._wording.by_line else ""
        return Reason(obstacle.thread, obstacle.reason + where, obstacle.kind, line=line)

    def _explained(self, obstacle: Obstacle) -> str:
        by_line = self._wording.by_line
        text = self._wording.wait(obstacle, self.places.unnamed) if by_line else obstacle.reason
        if not obstacle.awaits:
            return text
        if obstacle.kind != "retry" and (
            call := self._wording.mvars.call_on(obstacle, self.places)
        ):
            text = f"waits in {call} for {self._wording.name(obstacle.subject)}"
        if obstacle.subject not in self._last_used:
            return f"{text}, which was never {obstacle.awaits}"
        last, verb = self._last_used[obstacle.subject]
        when = f"line {last.line}" if by_line and last.line else f"step {last.step}"
        return f"{text}, last {verb} by {last.thread} at {when}"


def _call(visit: Visit | None) -> Visit | None:
    return visit if visit and visit.is_call else None


def _same_call(first: _Entry, second: _Entry) -> bool:
    """Nothing is joined to the fatal row, since the point of no return lies between them."""
    if not first.call or first.row.fatal:
        return False
    alike = bool(first.output and second.output) or (first.on_mvar and second.on_mvar)
    return alike and (first.call, first.row.thread) == (second.call, second.row.thread)
