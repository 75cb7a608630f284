"""The summary of a run of CHF: who did what to which MVar, and who had to wait."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from calculus.processes import Actor
from chfcheck.explain.traces.call_stacks import Visit, Whereabouts
from chfcheck.explain.wording import Wording, quoted
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.chf.states import State
from chfcheck.search.protocol import Obstacle, Step
from reports.trace.data import Reason, Row

_LOOK_AHEAD = 400
_LOOKS_AHEAD = 200
_ON_MVARS = ("take", "put", "read")


class _Entry(NamedTuple):
    row: Row
    call: Visit | None = None
    """The call of the library in which this happens."""
    output: str = ""
    brief: str = ""
    """What the row says while library calls are folded, if that differs."""


class Story:
    """Told of each step in turn."""

    def __init__(self, semantics: ChfSemantics, wording: Wording) -> None:
        self.runner = Runner(semantics)
        self.delays: list[Row] = []
        """Where a thread came to a threadDelay."""
        self._wording = wording
        self._places = Whereabouts(self.runner.components, wording.by_line)
        self._entries: list[_Entry] = []
        self._waiting: dict[str, str] = {}
        self._last_used: dict[str, Row] = {}
        self._looks = 0

    def tell(self, step: Step[State], fatal: bool = False) -> None:
        runner, thread, wording = self.runner, step.thread, self._wording
        if runner.steps and runner.steps[-1].thread != thread:
            self._look_ahead(runner.steps[-1].thread)
        visit = self._places.visits.get(thread)
        event = self._places.follow(runner, step)
        line = visit.place.line if visit else 0
        row = Row(len(runner.steps), wording.name(thread), "step", "", line, fatal)
        if visit and wording.is_delay(visit.place):
            self.delays.append(row)
        if not event:
            if fatal:
                self._entries.append(_Entry(row._replace(text=f"steps by ({step.rule})")))
            return
        self._waiting.pop(thread, None)
        row = row._replace(kind=event.kind, text=wording.event(event, runner.components))
        in_library = step.detail.at.place is None or event.kind == "output"
        self._entries.append(_Entry(row, _call(visit) if in_library else None, event.output))
        if event.kind in ("take", "put"):
            self._last_used[event.subject] = row
        if runner.is_successful and event.kind != "success":
            self._entries.append(_Entry(row._replace(kind="success", text="finishes")))

    def close(self, obstacles: Sequence[Obstacle], looping: Sequence[str]) -> list[Reason]:
        """Adds the threads that wait or loop for ever, and says why each does."""
        reasons = []
        for obstacle in obstacles:
            row, _, _, brief = self._add_wait(obstacle, self._places)
            text, subject = brief or self._explained(obstacle), self._wording.name(obstacle.subject)
            reasons.append(Reason(row.thread, text, obstacle.kind, subject, row.line))
        for thread in looping:
            name, line = self._wording.name(thread), self._places.line(thread)
            row = Row(len(self.runner.steps), name, "loop", "loops for ever", line)
            self._entries.append(_Entry(row))
            reasons.append(Reason(name, row.text, row.kind, line=line))
        return reasons

    def holder(self, obstacle: Obstacle) -> str | None:
        """The thread that this one waits for: a future, or the last to use the MVar."""
        if obstacle.kind == "future":
            return self._wording.name(obstacle.subject)
        last = self._last_used.get(obstacle.subject)
        return last.thread if last and obstacle.kind in _ON_MVARS else None

    def rows(self) -> list[Row]:
        return [entry.row for entry in self._entries]

    def folded_rows(self) -> list[Row]:
        """What one library call does to MVars, or prints, without a break is one row."""
        groups: list[list[_Entry]] = []
        for entry in self._entries:
            if groups and _same_call(groups[-1][-1], entry):
                groups[-1].append(entry)
            else:
                groups.append([entry])
        begun: set[tuple[str, Visit]] = set()
        rows = []
        for group in groups:
            row, call, _, brief = group[-1]
            if row.kind == "output":
                brief = f"prints {quoted(''.join([entry.output for entry in group]))}"
            elif call and row.kind in _ON_MVARS:
                verb = "goes on in" if (row.thread, call) in begun else "calls"
                begun.add((row.thread, call))
                row, brief = row._replace(kind="call"), f"{verb} {self._wording.call(call.place)}"
            rows.append(row._replace(text=brief or row.text))
        return rows

    def _look_ahead(self, thread: str) -> None:
        """Shows that a thread which the run turns away from could not have done more."""
        runner, length = self.runner, len(self.runner.steps)
        if self._looks >= _LOOKS_AHEAD or not isinstance(runner.components.get(thread), Actor):
            return
        self._looks += 1
        places = self._places.copy()
        outcome = places.move(runner, thread, _LOOK_AHEAD)
        obstacle = runner.obstacle(thread) if outcome == "blocked" else None
        runner.rewind(length)
        if obstacle:
            self._add_wait(obstacle, places)

    def _add_wait(self, obstacle: Obstacle, places: Whereabouts) -> _Entry:
        thread, wording = obstacle.thread, self._wording
        text, call = wording.wait(obstacle), _call(places.visits.get(thread))
        row = Row(len(self.runner.steps), wording.name(thread), "wait", text, places.line(thread))
        entry = _Entry(row)
        if call and obstacle.subject in places.unnamed:
            entry = _Entry(row, brief=f"waits in {wording.call(call.place)}")
        if self._waiting.get(thread) != text:
            self._waiting[thread] = text
            self._entries.append(entry)
        return entry

    def _explained(self, obstacle: Obstacle) -> str:
        by_line = self._wording.by_line
        text = self._wording.wait(obstacle) if by_line else obstacle.reason
        if obstacle.kind not in _ON_MVARS:
            return text
        last = self._last_used.get(obstacle.subject)
        if last is None:
            return f"{text}, which was never {'emptied' if obstacle.kind == 'put' else 'filled'}"
        when = f"line {last.line}" if by_line and last.line else f"step {last.step}"
        verb = "taken" if last.kind == "take" else "filled"
        return f"{text}, last {verb} by {last.thread} at {when}"


def _call(visit: Visit | None) -> Visit | None:
    return visit if visit and visit.is_call else None


def _same_call(first: _Entry, second: _Entry) -> bool:
    """Nothing is joined to the fatal row, since the point of no return lies between them."""
    if not first.call or first.row.fatal:
        return False
    kinds = {first.row.kind, second.row.kind}
    alike = kinds == {"output"} or kinds <= set(_ON_MVARS)
    return alike and (first.call, first.row.thread) == (second.call, second.row.thread)
