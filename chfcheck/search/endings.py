"""How a run that cannot succeed ends: who waits for what, and who loops."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from calculus.machinery.names import MAIN, stem_of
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
    going_on: list[str]
    """The threads that go round the loop, and do not end in it, or else those that were running."""
    settled: bool = True
    """False if threads were still running, with no state repeated, when the stem was cut."""

    @property
    def looping(self) -> list[str]:
        return self.going_on if self.settled else []

    def sentences(self) -> list[str]:
        told = [obstacle.sentence for obstacle in self.obstacles]
        if len(told) > _MOST_NAMED + 1:
            told[_MOST_NAMED:] = [f"{len(told) - _MOST_NAMED} more threads cannot go on"]
        told += _said_of(self.looping, "loops for ever", "loop for ever")
        if not self.settled:
            told += _said_of(self.going_on, "runs on, to no avail", "run on, to no avail")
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
            # Threads keep their names, or one could pass for another that has stopped.
            key = history(state).key(names_mvars=False) if history else semantics.key(state)
            began = seen.setdefault(key, len(run))
            if all(last_counted.get(step.thread, -1) >= began for step in steps):
                if all(last_counted.get(step.thread, -1) >= began for step in run[began:]):
                    return _ending(semantics, state, run[:began], run[began:], True)
                # A thread has only copied a variable, and then stopped.
                seen[key] = len(run)
        step = min(steps, key=lambda step: last_moved.get(step.thread, -1))
        last_moved[step.thread] = len(run)
        if not step.copies_variable:
            last_counted[step.thread] = len(run)
        run.append(step)
        state = step.state
        steps = semantics.steps(state)
    return _ending(semantics, state, run, [], not steps)


def cut_at(semantics: Semantics[S], state: S) -> Ending[S]:
    """Of a run that is followed no further."""
    return _ending(semantics, state, [], [], settled=False)


def _ending(
    semantics: Semantics[S], state: S, stem: list[Step[S]], loop: list[Step[S]], settled: bool
) -> Ending[S]:
    obstacles = list(semantics.obstacles(state))
    if uncaught := [obstacle for obstacle in obstacles if obstacle.kind == "exception"]:
        return Ending(stem, [], uncaught, [])
    able = dict.fromkeys([step.thread for step in semantics.steps(state)])
    alive = able.keys() | {obstacle.thread for obstacle in obstacles}
    going_on = (
        dict.fromkeys([step.thread for step in loop if step.thread in alive]) if settled else able
    )
    waiting = [obstacle for obstacle in obstacles if obstacle.thread not in going_on]
    return Ending(stem, loop, waiting, sorted(going_on, key=_in_order), settled)


def _in_order(thread: str) -> tuple[bool, str, int, str]:
    return thread != MAIN, stem_of(thread), len(thread), thread
