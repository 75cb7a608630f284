"""Making a run from a reduced search fit to be read.

Such a run has each thread work ahead, and jumps between them. It is played again, on the plain
rules, with the same events in the same order on each MVar and in each thread, where a throw counts
for its target too. A thread runs only when its next event is due, and then as far as it can.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from chfcheck.search.protocol import Event, History, Step


@dataclass(eq=False)
class _Task:
    """An event of the original run."""

    thread: str
    event: Event
    after: list[_Task]
    """Those that must come first: in its thread or its target, on its MVars or the output."""
    done: bool = False


def reordered(
    fresh: Callable[[], History[Any]], steps: Sequence[Step[Any]]
) -> list[Step[Any]] | None:
    """None if the events cannot be played in this way, as under some changed rules."""
    original = fresh()
    tasks = _tasks(original, steps)
    fuel = 2 * len(steps) + 100
    if original.is_successful and tasks:
        # What main waits for as a future is not among the causes, so more may be needed.
        for ends_count in (False, True):
            if (played := _play(fresh(), _causes(tasks, ends_count), fuel, True)) is not None:
                return played
    return _play(fresh(), tasks, fuel, original.is_successful)


def _tasks(history: History[Any], steps: Sequence[Step[Any]]) -> list[_Task]:
    tasks = []
    latest: dict[tuple[str, str], _Task] = {}
    for step in steps:
        if event := history.follow(step):
            shared = [*[("thread", x) for x in (step.thread, event.target) if x], *event.resources]
            task = _Task(step.thread, event, [latest[x] for x in shared if x in latest])
            latest |= dict.fromkeys(shared, task)
            tasks.append(task)
    return tasks


def _causes(tasks: list[_Task], ends_count: bool) -> list[_Task]:
    """What the last event and the output depend on."""
    kinds = ("output", "end", "raise", "throw") if ends_count else ("output",)
    needed = {tasks[-1], *[task for task in tasks if task.event.kind in kinds]}
    for task in reversed(tasks):
        if task in needed:
            needed.update(task.after)
    return [task for task in tasks if task in needed]


def _play(
    history: History[Any], tasks: list[_Task], fuel: int, successful: bool
) -> list[Step[Any]] | None:
    names = {thread: thread for thread in history.born}
    queues: dict[str, deque[_Task]] = {}
    for task in tasks:
        task.done = False
        queues.setdefault(task.thread, deque()).append(task)

    def attempt(task: _Task) -> bool:
        length = len(history.steps)
        event = history.advance(names[task.thread], fuel)
        wanted = task.event.kind, task.event.output, task.event.words
        if not isinstance(event, Event) or (event.kind, event.output, event.words) != wanted:
            history.rewind(length)
            return False
        if event.kind == "fork":
            names[task.event.subject] = event.subject
        queues[task.thread].popleft().done = True
        return True

    for earliest in tasks:
        if earliest.done:
            continue
        if not attempt(earliest):
            return None
        queue = queues[earliest.thread]
        # The last event stays last, since it may end the program or be the fatal one.
        while queue and queue[0] is not tasks[-1] and all(t.done for t in queue[0].after):
            if not attempt(queue[0]):
                break
    return history.steps if history.is_successful == successful else None
