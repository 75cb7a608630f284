"""Every schedule of a small program, as the choices that a reader can make."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.explain.outlooks import outlooks_of
from chfcheck.explain.traces.call_stacks import Whereabouts
from chfcheck.explain.traces.presenters import Sights
from chfcheck.explain.wording import quoted
from chfcheck.languages.chf.events import Event
from chfcheck.languages.chf.history import Runner
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Level, Semantics, Step
from chfcheck.search.tuning import tuning
from reports.trace.data import Choices, Crossing, Option

MOST_CROSSINGS = 800

_MOST_STEPS = 60_000
_MOST_PLAIN_TEXT = 400_000


class _Stop(NamedTuple):
    state: Any
    places: Whereabouts | None


class _Moves:
    """A space whose edges are options. Each state is the first plain one found with its key.

    Under the standard rules of CHF an option runs a thread up to its next event, since the steps
    before that commute with all others. Elsewhere nothing is assumed, and an option is one step.
    """

    level: Level = "none"

    def __init__(self, semantics: Semantics[Any], sights: Sights) -> None:
        self._semantics, self._wording = semantics, sights.wording
        self.folds = isinstance(semantics, ChfSemantics) and semantics.standard
        self.stops: list[_Stop] = []
        self.options: dict[int, list[Option]] = {}
        self.numbers: dict[Hashable, int] = {}
        self._steps = self._text = 0

    def start(self) -> int:
        start = self._semantics.start()
        return self._number(self.key(start), _Stop(start, self.places()))

    def places(self) -> Whereabouts | None:
        start = self._semantics.start()
        return Whereabouts(start.components, self._wording.by_line) if self.folds else None

    def key(self, state: Any) -> Hashable:
        if type(self._semantics) is ChfSemantics:
            return Runner(self._semantics, state).key()
        return self._semantics.key(state)

    def successors(self, state: int) -> list[tuple[str, int]]:
        stop = self.stops[state]
        options = self._moves(state, stop) if self.folds else self._singly(stop)
        self.options[state] = list(dict.fromkeys(options))
        if self._steps > _MOST_STEPS or self._text > _MOST_PLAIN_TEXT:
            raise LimitExceeded("size")
        return [(o.output, o.target) for o in self.options[state] if o.target is not None]

    def is_successful(self, state: int) -> bool:
        return self._semantics.is_successful(self.stops[state].state)

    def size(self, state: int) -> int:
        return 0

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[Any]]:
        raise NotImplementedError("these states are plain already")

    def _number(self, key: Hashable, stop: _Stop) -> int:
        if self.numbers.setdefault(key, len(self.stops)) == len(self.stops):
            self.stops.append(stop)
        return self.numbers[key]

    def _singly(self, stop: _Stop) -> Iterator[Option]:
        name = self._wording.name
        self._text += len(self._semantics.show(stop.state))
        for step in self._semantics.steps(stop.state):
            target = self._number(self.key(step.state), _Stop(step.state, stop.places))
            text = f"prints {quoted(step.output)}" if step.output else f"steps by ({step.rule})"
            yield Option(name(step.thread), text, target, step.output)
        for obstacle in self._semantics.obstacles(stop.state):
            yield Option(name(obstacle.thread), obstacle.reason)

    def _moves(self, number: int, stop: _Stop) -> Iterator[Option]:
        assert isinstance(self._semantics, ChfSemantics) and stop.places
        runner, wording = Runner(self._semantics, stop.state), self._wording
        for thread in runner.threads:
            name, places = wording.name(thread), stop.places.copy()
            outcome = places.move(runner, thread, tuning().trace_move_fuel)
            self._steps += len(runner.steps)
            if outcome == "unfinished":
                self._steps += _MOST_STEPS
                return
            if isinstance(outcome, Event):
                target = self._number(runner.key(), _Stop(runner.state, places))
                text = wording.event(outcome, runner.components)
                yield Option(name, text, target, outcome.output, places.line(thread))
            elif outcome == "blocked":
                yield Option(name, wording.wait(runner.obstacle(thread)))
            else:
                yield Option(name, "loops for ever", number)
            runner.rewind(0)


def choices_of(
    semantics: Semantics[Any], steps: Sequence[Step[Any]], sights: Sights
) -> Choices | None:
    """None if there are too many. The bounds are counts, so the answer is the same anywhere."""
    moves = _Moves(semantics, sights)
    exploration = explore(moves, Limits(max_states=MOST_CROSSINGS))
    if not exploration.complete:
        return None
    crossings = [
        Crossing(outlook, sights.snapshot(*moves.stops[n]), moves.options.get(n, []))
        for n, outlook in enumerate(outlooks_of(exploration))
    ]
    if not (places := moves.places()):
        states = [semantics.start(), *[step.state for step in steps]]
        return Choices(crossings, [moves.numbers.get(moves.key(state)) for state in states])
    assert isinstance(semantics, ChfSemantics)
    runner = Runner(semantics)
    along: list[int | None] = [0]
    for step in steps:
        here = along[-1]
        if places.follow(runner, step) and here is not None:
            name = sights.wording.name(step.thread)
            here = next((o.target for o in crossings[here].options if o.thread == name), None)
        along.append(here)
    return Choices(crossings, along)
