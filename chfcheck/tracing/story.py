"""The summary of a run of CHF: who did what to which MVar, and who had to wait."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from calculus.contexts import CONTEXTS
from calculus.focus import Decomposer
from calculus.names import Names
from calculus.processes import Actor, MVar
from calculus.store import Store
from chfcheck.chf.semantics import ChfSemantics
from chfcheck.chf.states import State
from chfcheck.protocol import Obstacle, Step
from chfcheck.tracing.events import Event, event_of
from chfcheck.tracing.places import Visit, Whereabouts
from chfcheck.tracing.runner import Runner
from chfcheck.tracing.wording import Wording, quoted
from reports.trace.data import Reason, Row
from translations.rho import unload

_LOOK_AHEAD = 400
_LOOKS_AHEAD = 200
_ON_MVARS = ("take", "put", "read")
_PLAIN_CALLS = ("takeMVar", "putMVar", "readMVar")


class _Entry(NamedTuple):
    row: Row
    visit: Visit | None = None
    """Given for a step of the library."""
    output: str = ""


class Story:
    """Told of each step in turn."""

    def __init__(self, semantics: ChfSemantics, wording: Wording) -> None:
        self.runner = Runner(semantics)
        self.delays: list[Row] = []
        """Where a thread passed a threadDelay."""
        self._wording, self._places = wording, Whereabouts()
        self._entries: list[_Entry] = []
        self._waiting: dict[str, str] = {}
        self._last_used: dict[str, Row] = {}
        self._made: dict[str, tuple[str, Visit | None]] = {}
        self._looks = 0

    def tell(self, step: Step[State], fatal: bool = False) -> None:
        runner, thread, wording = self.runner, step.thread, self._wording
        if runner.steps and runner.steps[-1].thread != thread:
            self._look_ahead(runner.steps[-1].thread)
        foreseen = event_of(step.detail, runner.components)
        earlier = self._places.visits.get(thread)
        self._places.note(step.detail.at, runner.components, foreseen is not None)
        visit = self._places.visits.get(thread)
        for name, component in step.detail.effect.writes.items():
            if isinstance(component, MVar) and name not in runner.components:
                self._made[name] = thread, visit
        event = runner.follow(step)
        if wording.by_line and visit and visit != earlier:
            self._note_delay(thread, visit)
        if event and not self._only_empties_a_new_mvar(thread, event, visit):
            self._waiting.pop(thread, None)
            text = wording.event(event, runner.components)
            row = self._row(thread, event.kind, text)._replace(fatal=fatal)
            in_library = wording.by_line and step.detail.at.place is None
            self._entries.append(_Entry(row, visit if in_library else None, event.output))
            if event.kind in ("take", "put"):
                self._last_used[event.subject] = row
            if event.kind == "fork" and visit:
                self._places.arrive(event.subject, visit.place)
            if runner.is_successful and event.kind != "success":
                self._add(thread, "success", "finishes")
        elif fatal:
            row = self._row(thread, "step", f"takes a step by ({step.rule})")
            self._entries.append(_Entry(row._replace(fatal=True)))

    def close(self, obstacles: Sequence[Obstacle], looping: Sequence[str]) -> list[Reason]:
        """Adds the threads that wait or loop for ever, and says why each does."""
        reasons = []
        for obstacle in obstacles:
            self._add_wait(obstacle)
            row = self._row(obstacle.thread, obstacle.kind, self._explained(obstacle))
            subject = self._wording.name(obstacle.subject)
            reasons.append(Reason(row.thread, row.text, row.kind, subject, row.line))
        for thread in looping:
            row = self._row(thread, "loop", "loops for ever")
            self._entries.append(_Entry(row))
            reasons.append(Reason(row.thread, row.text, row.kind, line=row.line))
        return reasons

    def holder(self, obstacle: Obstacle) -> str | None:
        """The thread that this one waits for: a future, or the last to use the MVar."""
        if obstacle.kind == "future":
            return self._wording.name(obstacle.subject)
        last = self._last_used.get(obstacle.subject)
        return last.thread if last and obstacle.kind in _ON_MVARS else None

    def line(self, thread: str) -> int:
        return self._places.line(thread)

    def rows(self) -> list[Row]:
        return [entry.row for entry in self._entries]

    def folded_rows(self) -> list[Row]:
        """What one library call does to MVars, or prints, without a break is one row."""
        groups: list[list[_Entry]] = []
        for entry in self._entries:
            if groups and self._same_call(groups[-1][-1], entry):
                groups[-1].append(entry)
            else:
                groups.append([entry])
        begun: set[tuple[str, Visit]] = set()
        rows = []
        for group in groups:
            row = next((e.row for e in group if e.row.fatal), group[-1].row)
            if row.kind == "output":
                row = row._replace(text=f"prints {quoted(''.join([e.output for e in group]))}")
            elif (visit := group[0].visit) and (call := self._library_call(group[0])):
                verb = "goes on in" if (row.thread, visit) in begun else "calls"
                begun.add((row.thread, visit))
                row = row._replace(kind="call", text=f"{verb} {call}")
            rows.append(row)
        return rows

    def _same_call(self, first: _Entry, second: _Entry) -> bool:
        if not first.visit or (first.visit, first.row.thread) != (second.visit, second.row.thread):
            return False
        both_print = first.row.kind == second.row.kind == "output"
        return both_print or bool(self._library_call(first) and self._library_call(second))

    def _library_call(self, entry: _Entry) -> str:
        if not entry.visit or entry.row.kind not in _ON_MVARS:
            return ""
        call = self._wording.call(entry.visit.place)
        return "" if call.split(" ")[0] in _PLAIN_CALLS else call

    def _row(self, thread: str, kind: str, text: str) -> Row:
        name, line = self._wording.name(thread), self._places.line(thread)
        return Row(len(self.runner.steps), name, kind, text, line)

    def _add(self, thread: str, kind: str, text: str) -> None:
        self._entries.append(_Entry(self._row(thread, kind, text)))

    def _note_delay(self, thread: str, visit: Visit) -> None:
        if self._wording.call(visit.place).split(" ")[0].endswith("threadDelay"):
            self.delays.append(self._row(thread, "call", "threadDelay"))

    def _only_empties_a_new_mvar(self, thread: str, event: Event, visit: Visit | None) -> bool:
        """CHF has no newEmptyMVar, so the library makes a full one and takes from it."""
        made = self._made.pop(event.subject, None)
        return self._wording.by_line and event.kind == "take" and made == (thread, visit)

    def _look_ahead(self, thread: str) -> None:
        """Shows that a thread which the run turns away from could not have done more."""
        runner, length = self.runner, len(self.runner.steps)
        if self._looks >= _LOOKS_AHEAD or not isinstance(runner.components.get(thread), Actor):
            return
        self._looks += 1
        blocked = runner.move(thread, _LOOK_AHEAD) == "blocked"
        obstacle, ahead = runner.obstacle(thread) if blocked else None, runner.steps[length:]
        runner.rewind(length)
        if obstacle:
            places = self._places
            self._places = places.copy()
            for step in ahead:
                self._places.note(step.detail.at, runner.components)
                runner.follow(step)
            self._arrive_at_obstacle(thread)
            runner.rewind(length)
            self._add_wait(obstacle, arrived=True)
            self._places = places

    def _add_wait(self, obstacle: Obstacle, arrived: bool = False) -> None:
        if not arrived:
            self._arrive_at_obstacle(obstacle.thread)
        text = self._wording.wait(obstacle)
        if self._waiting.get(obstacle.thread) != text:
            self._waiting[obstacle.thread] = text
            self._add(obstacle.thread, "wait", text)

    def _arrive_at_obstacle(self, thread: str) -> None:
        """No step is taken at the operation that blocks, so its place has not been noted."""
        if self._wording.by_line and thread in self.runner.components:
            process = unload(self.runner.components)
            at = Decomposer(Store(dict(process.components), Names()), CONTEXTS).focus(thread)
            if at.place:
                self._places.arrive(thread, at.place)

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
