"""The schedules of a program, as the choices that a reader can make."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from chfcheck.explain.wording import Wording, deed
from chfcheck.languages.chf.call_stacks import CallStacks
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.explorer import Exploration, at_most, explore
from chfcheck.search.limits import Limits
from chfcheck.search.plain import PlainSpace
from chfcheck.search.protocol import Contradiction, Event, Level, Semantics, Step
from chfcheck.search.spot import spot_checked
from chfcheck.search.tuning import tuning
from reports.graph.data import Outlook
from reports.trace.data import Option

# What takes about as long as one step that is followed and put into words.
_CHARACTERS_FOR_A_STEP, _SPOT_STEPS_FOR_A_STEP = 7, 4
_STATES_FOR_AN_OUTLOOK, _EFFORT_FOR_AN_OUTLOOK, _SPOT_RUNS_FOR_AN_OUTLOOK = 2000, 20_000, 1
_OUTLOOKS: dict[tuple[bool | None, bool | None], Outlook] = {
    (True, True): "safe",
    (True, False): "at-risk",
    (False, False): "doomed",
}


class _Stop(NamedTuple):
    state: Any
    places: CallStacks | None


class StepChoices:
    """A space whose edges are options, each one step. A state is the first found with its key."""

    level: Level = "none"

    def __init__(self, semantics: Semantics[Any], wording: Wording) -> None:
        self._semantics, self._wording = semantics, wording
        self.stops: list[_Stop] = []
        self.work = 0
        """So far, in units of about one step of the rules."""
        self.unfinished: set[int] = set()
        """The states in which some thread computes for too long to be followed."""
        self._options: dict[int, list[Option]] = {}
        self._numbers: dict[Hashable, int] = {}

    def options(self, number: int) -> list[Option]:
        if number not in self._options:
            offered = [] if self.is_successful(number) else self._offered(number)
            self._options[number] = list(dict.fromkeys(offered))
        return self._options[number]

    def offered(self, number: int) -> Iterable[Option]:
        """The same options, each worked out only when it is asked for."""
        return self._options.get(number) or self._offered(number)

    def outlook(self, number: int) -> Outlook:
        """By a brief search from this state alone."""
        try:
            found = self._search(self.stops[number].state)
        except Contradiction:
            return "undecided"
        spot_steps = sum(sample.effort for sample in found.samples)
        self.work += found.effort + spot_steps // _SPOT_STEPS_FOR_A_STEP
        return _OUTLOOKS.get((found.may, found.should), "undecided")

    def passed_by(self, run: Sequence[Step[Any]]) -> Iterator[int | None]:
        """The state that the run is at after 0, 1, … steps."""
        yield 0
        for step in run:
            yield self._number(_Stop(step.state, None))

    def start(self) -> int:
        return self._number(_Stop(self._semantics.start(), self._places()))

    def successors(self, state: int) -> list[tuple[str, int]]:
        return [(o.output, o.target) for o in self.options(state) if o.target is not None]

    def is_successful(self, state: int) -> bool:
        return self._semantics.is_successful(self.stops[state].state)

    def replay(self, path: Iterable[tuple[str, int]]) -> Iterator[Step[Any]]:
        raise NotImplementedError("these states are plain already")

    def _places(self) -> CallStacks | None:
        return None

    def _key(self, state: Any) -> Hashable:
        return self._semantics.key(state)

    def _number(self, stop: _Stop) -> int:
        number = self._numbers.setdefault(self._key(stop.state), len(self.stops))
        if number == len(self.stops):
            self.stops.append(stop)
        return number

    def _offered(self, number: int) -> Iterator[Option]:
        name, state = self._wording.name, self.stops[number].state
        self.work += len(self._semantics.show(state)) // _CHARACTERS_FOR_A_STEP
        for step in self._semantics.steps(state):
            target = self._number(_Stop(step.state, None))
            yield Option(name(step.thread), deed(step), target, step.output)
        for obstacle in self._semantics.obstacles(state):
            yield Option(name(obstacle.thread), obstacle.reason)

    def _search(self, state: Any) -> Exploration[Any]:
        space = PlainSpace(self._semantics, state)
        found = explore(space, Limits(max_states=_STATES_FOR_AN_OUTLOOK))
        self.work += len(found.graph) * len(self._semantics.show(state)) // _CHARACTERS_FOR_A_STEP
        return found


class ChfChoices(StepChoices):
    """Under the standard rules an option runs a thread up to its next event.

    The steps before that commute with all others, or only let a throw in, and are then taken with
    it. Of changed rules nothing is assumed.
    """

    _semantics: ChfSemantics

    def _places(self) -> CallStacks | None:
        start = self._semantics.start().components
        return self._wording.places(start) if self._semantics.standard else None

    def _key(self, state: Any) -> Hashable:
        semantics = self._semantics
        if not semantics.inlines:
            return semantics.key(state)
        # Where an option is a single step, one that copies a variable must lead to another state.
        copies = None if semantics.standard else self._verbatim.key(state)
        return semantics.history(state).key(), copies

    @cached_property
    def _verbatim(self) -> ChfSemantics:
        return self._semantics.verbatim()

    def _offered(self, number: int) -> Iterator[Option]:
        state, before = self.stops[number]
        if not before:
            yield from super()._offered(number)
            return
        history, wording = self._semantics.history(state), self._wording
        mains = [x for x, thread in state.threads().items() if thread.is_main]
        # An exception that has ended main has ended the program.
        for thread in mains if history.is_aborted else history.threads:
            name, places = wording.name(thread), before.copy()
            outcome = places.advance(history, thread, tuning().trace_move_fuel)
            self.work += len(history.steps)
            if isinstance(outcome, Event):
                target = self._number(_Stop(history.state(), places))
                text = wording.latest(outcome, history, places)
                yield Option(name, text, target, outcome.output, places.line(thread))
            elif outcome == "blocked":
                yield Option(name, wording.brief_wait(history.obstacle(thread), places))
            elif outcome == "unfinished":
                self.unfinished.add(number)
                yield Option(name, "computes for longer than the page follows")
            else:
                yield Option(name, "loops for ever", number)
            history.rewind(0)

    def _search(self, state: Any) -> Exploration[Any]:
        semantics = self._semantics.starting_at(state).hearing("none")
        space = semantics.space(semantics.levels[-1] if semantics.standard else "none")
        limits = Limits(max_states=_STATES_FOR_AN_OUTLOOK)
        found = explore(space, limits, at_most(_EFFORT_FOR_AN_OUTLOOK, space))
        return spot_checked(semantics, found, _SPOT_RUNS_FOR_AN_OUTLOOK)

    def passed_by(self, run: Sequence[Step[Any]]) -> Iterator[int | None]:
        if not (places := self._places()):
            yield from super().passed_by(run)
            return
        history = self._semantics.history(self._semantics.start())
        here: int | None = 0
        yield here
        for step in run:
            if places.follow(history, step) and here is not None:
                name = self._wording.name(step.thread)
                here = next((o.target for o in self.options(here) if o.thread == name), None)
            yield here
