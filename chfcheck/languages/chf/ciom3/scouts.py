"""Quick runs on CIOM3, and following one on the rules of any side.

All sides have the same events, so a run is told by their order. What lies between two events of a
thread, each side works out in its own way.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from random import Random

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.chf.ciom3.world import Trail, World
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Move, Played, ReplayError
from chfcheck.search.tuning import tuning
from translations.correspondence import EVENTS
from translations.loading import Codes
from translations.matching import COUNTERPARTS

_NAMES = {
    "ciom3": {rule: rule for rule in EVENTS},
    "ciom1": EVENTS,
    "chf": {rule: COUNTERPARTS[name][0] for rule, name in EVENTS.items()},
}


class Ciom3Scout:
    """It plays on CIOM3 from `start`, which stands for the `origin` of a side's own `runner`."""

    def __init__(
        self, start: State, codes: Codes, side: str, runner: Callable[[], ChfRunner]
    ) -> None:
        self._world = World(start, codes, keeps_trail=True)
        self._named = {name: thread for thread, name in self._world.threads.items()}
        self._world.ready.clear()
        self._side, self._runner = side, runner
        self._steps_per_effort = tuning().scout_steps_per_effort
        self.threads = list(self._named)
        self.effort = 4 + len(start.components)

    @property
    def is_successful(self) -> bool:
        return self._world.is_successful

    @property
    def steps(self) -> int:
        return self._world.steps

    def play(self, thread: str, until: int, chance: Random) -> Played:
        world, playing = self._world, self._named[thread]
        if not playing.rule:
            return Played("blocked")
        before = world.steps
        fuel = max(until - self.effort, 1) * self._steps_per_effort
        how, output = world.run(playing, fuel, one_event=True)
        world.end_turn(playing)
        self.effort += 1 + (world.steps - before) // self._steps_per_effort
        stirred = {world.threads[other]: other for other in world.ready if other.rule}
        world.ready.clear()
        self._named |= stirred
        return Played(how, output, list(stirred))

    def replay(self, most_steps: float) -> tuple[ChfRunner, list[Move]]:
        runner, moves = self._runner(), []
        for move in followed(runner, self._side, self._world.trail, self.is_successful):
            moves.append(move)
            if len(moves) > most_steps:
                raise LimitExceeded("steps")
        return runner, moves


def followed(runner: ChfRunner, side: str, trail: Trail, succeeds: bool) -> Iterator[Move]:
    """Takes the events, and then all other steps that lead to none. Raises ReplayError."""
    names = _NAMES[side]
    events = {*names.values()}

    def up_to_event(thread: str) -> Generator[Move, None, Move | None]:
        while options := runner.options(thread):
            if options[0].rule in events:
                return options[0]
            poll()
            runner.take(options[0])
            yield options[0]
        return None

    for number, rule, hit in trail:
        event = yield from up_to_event(thread := runner.born[number])
        if event is None and hit is not None:
            # A masked target has yet to come to where it blocks.
            yield from up_to_event(runner.born[hit])
            event = yield from up_to_event(thread)
        if event is None or event.rule != names[rule]:
            raise ReplayError(f"a run of ciom3 has a step ({rule}) that {side} lacks")
        runner.take(event)
        yield event
    threads = runner.state().threads()
    for thread in [x for x in threads if threads[x].is_main or not succeeds]:
        yield from up_to_event(thread)
