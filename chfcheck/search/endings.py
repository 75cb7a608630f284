"""How a run that cannot succeed ends: who waits for what, and who loops."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from chfcheck.search.limits import poll
from chfcheck.search.protocol import Eventful, Obstacle, Semantics, Step
from chfcheck.search.tuning import tuning

S = TypeVar("S")

_MOST_NAMED = 8


@dataclass(frozen=True)
class Ending(Generic[S]):
    """A lasso: the stem, then the loop for ever. The loop is empty where no thread can step."""

    stem: list[Step[S]]
    loop: list[Step[S]]
    obstacles: list[Obstacle]
    """Of the threads that take no further step."""
    settled: bool = True
    """False if threads were still running, with no state repeated, when the stem was cut."""

    @property
    def looping(self) -> list[str]:
        return list(dict.fromkeys(step.thread for step in self.loop))

    def sentences(self) -> list[str]:
        told = [obstacle.sentence for obstacle in self.obstacles]
        if len(told) > _MOST_NAMED + 1:
            told[_MOST_NAMED:] = [f"{len(told) - _MOST_NAMED} more threads cannot go on"]
        told += _said_of(self.looping, "loops for ever", "loop for ever")
        if not self.settled:
            running = dict.fromkeys(step.thread for step in self.stem[len(self.stem) // 2 :])
            told += _said_of(list(running), "runs on, to no avail", "run on, to no avail")
        return told or ["no thread can take a step"]


def _said_of(threads: list[str], of_one: str, of_several: str) -> list[str]:
    return [f"{listed(threads)} {of_several if threads[1:] else of_one}"] if threads else []


def listed(items: Sequence[str], word: str = "and") -> str:
    if len(items) > _MOST_NAMED + 1:
        items = [*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED} more"]
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if items[1:] else items[0]


def ending_from(semantics: Semantics[S], state: S) -> Ending[S]:
    """Goes on from a doomed state, fairly, until nothing moves or the run repeats itself.

    An exception that ends main ends the run.
    """
    run: list[Step[S]] = []
    seen: dict[Hashable, int] = {}
    last_moved: dict[str, int] = {}
    # Copying a variable may leave the key as it was without bringing the thread round.
    last_counted: dict[str, int] = {}
    steps = semantics.steps(state)
    compared = tuning().ending_steps_compared
    history = semantics.history if isinstance(semantics, Eventful) else None
    while steps and len(run) < tuning().longest_ending:
        poll()
        if history and history(state).is_aborted:
            return _ending(semantics, state, run, [], True)
        # Later on, or among many threads, only some states are compared: a large key is dear.
        if len(run) * (1 + len(steps) // 4) < compared or len(run) % 16 == 0:
            began = seen.setdefault(semantics.key(state), len(run))
            if all(last_counted.get(step.thread, -1) >= began for step in steps):
                return _ending(semantics, state, run[:began], run[began:], True)
        step = min(steps, key=lambda step: last_moved.get(step.thread, -1))
        last_moved[step.thread] = len(run)
        if not step.copies_variable:
            last_counted[step.thread] = len(run)
        run.append(step)
        state = step.state
        steps = semantics.steps(state)
    return _ending(semantics, state, run, [], not steps)


def _ending(
    semantics: Semantics[S], state: S, stem: list[Step[S]], loop: list[Step[S]], settled: bool
) -> Ending[S]:
    moving = {step.thread for step in (loop if settled else stem[len(stem) // 2 :])}
    obstacles = [o for o in semantics.obstacles(state) if o.thread not in moving]
    if uncaught := [obstacle for obstacle in obstacles if obstacle.kind == "exception"]:
        return Ending(stem, [], uncaught)
    return Ending(stem, loop, obstacles, settled)
