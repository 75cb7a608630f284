"""Every schedule of a small program, as the choices that a reader can make."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.outlooks import outlooks_of
from chfcheck.explain.wording import Wording, deed
from chfcheck.languages.chf.call_stacks import CallStacks
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Event, Level, Semantics, Step
from chfcheck.search.tuning import tuning
from reports.trace.data import ChoicePoint, Choices, Option, Snapshot

MOST_CHOICE_POINTS = 800

_MOST_STEPS = 60_000
_MOST_PLAIN_TEXT = 400_000


class _Stop(NamedTuple):
    state: Any
    places: CallStacks | None


class StepChoices:
    """A space whose edges are options, each one step. A state is the first found with its key."""

    level: Level = "none"

    def __init__(self, semantics: Semantics[Any], wording: Wording) -> None:
        self._semantics, self._wording = semantics, wording
        self._stops: list[_Stop] = []
        self._options: dict[int, list[Option]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._steps = self._text = 0

    def along(self, run: Sequence[Step[Any]], snapshot: Callable[..., Snapshot]) -> Choices | None:
        """None if there are too many. The bounds are counts, so the answer is the same anywhere."""
        exploration = explore(self, Limits(max_states=MOST_CHOICE_POINTS))
        if not exploration.complete:
            return None
        crossings = [
            ChoicePoint(outlook, snapshot(*self._stops[n]), self._options.get(n, []))
            for n, outlook in enumerate(outlooks_of(exploration))
        ]
        return Choices(crossings, self._passed_by(run))

    def start(self) -> int:
        return self._number(_Stop(self._semantics.start(), self._places()))

    def successors(self, state: int) -> list[tuple[str, int]]:
        options = self._options[state] = list(dict.fromkeys(self._offered(state)))
        if self._steps > _MOST_STEPS or self._text > _MOST_PLAIN_TEXT:
            raise LimitExceeded("size")
        return [(option.output, option.target) for option in options if option.target is not None]

    def is_successful(self, state: int) -> bool:
        return self._semantics.is_successful(self._stops[state].state)

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[Any]]:
        raise NotImplementedError("these states are plain already")

    def _places(self) -> CallStacks | None:
        return None

    def _key(self, state: Any) -> Hashable:
        return self._semantics.key(state)

    def _number(self, stop: _Stop) -> int:
        number = self._numbers.setdefault(self._key(stop.state), len(self._stops))
        if number == len(self._stops):
            self._stops.append(stop)
        return number

    def _offered(self, number: int) -> Iterator[Option]:
        name, state = self._wording.name, self._stops[number].state
        self._text += len(self._semantics.show(state))
        for step in self._semantics.steps(state):
            target = self._number(_Stop(step.state, None))
            yield Option(name(step.thread), deed(step), target, step.output)
        for obstacle in self._semantics.obstacles(state):
            yield Option(name(obstacle.thread), obstacle.reason)

    def _passed_by(self, run: Sequence[Step[Any]]) -> list[int | None]:
        states = [self._semantics.start(), *[step.state for step in run]]
        return [self._numbers.get(self._key(state)) for state in states]


class ChfChoices(StepChoices):
    """Under the standard rules an option runs a thread up to its next event.

    The steps before that commute with all others, or only let a throw in, and are then taken with
    it. Of changed rules nothing is assumed.
    """

    _semantics: ChfSemantics

    def _places(self) -> CallStacks | None:
        start = self._semantics.start().components
        return CallStacks(start, self._wording.by_line) if self._semantics.standard else None

    def _key(self, state: Any) -> Hashable:
        semantics = self._semantics
        return semantics.history(state).key() if semantics.inlines else semantics.key(state)

    def _offered(self, number: int) -> Iterator[Option]:
        state, before = self._stops[number]
        if not before:
            yield from super()._offered(number)
            return
        history, wording = self._semantics.history(state), self._wording
        mains = [x for x, thread in state.threads().items() if thread.is_main]
        # An exception that has ended main has ended the program.
        for thread in mains if history.is_aborted else history.threads:
            name, places = wording.name(thread), before.copy()
            outcome = places.advance(history, thread, tuning().trace_move_fuel)
            self._steps += len(history.steps)
            if outcome == "unfinished":
                self._steps += _MOST_STEPS
                return
            if isinstance(outcome, Event):
                target = self._number(_Stop(history.state(), places))
                text = wording.event(outcome, history, places.unnamed)
                yield Option(name, text, target, outcome.output, places.line(thread))
            elif outcome == "blocked":
                yield Option(name, wording.wait(history.obstacle(thread), places.unnamed))
            else:
                yield Option(name, "loops for ever", number)
            history.rewind(0)

    def _passed_by(self, run: Sequence[Step[Any]]) -> list[int | None]:
        if not (places := self._places()):
            return super()._passed_by(run)
        history = self._semantics.history(self._semantics.start())
        passed: list[int | None] = [0]
        for step in run:
            here = passed[-1]
            if places.follow(history, step) and here is not None:
                name, options = self._wording.name(step.thread), self._options.get(here, [])
                here = next((option.target for option in options if option.thread == name), None)
            passed.append(here)
        return passed
