"""Following on the plain rules a path that a search found."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TypeVar

from chfcheck.languages.chf.reductions.compaction import longest_copying
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.protocol import ReplayError, Step

T = TypeVar("T")


def found_again(edges: Iterator[T]) -> T:
    for edge in edges:
        return edge
    raise ReplayError("the search does not find one of its own edges again")


def thread_numbered(runner: ChfRunner, number: int) -> str:
    """A search knows threads by number: from 0, in the order of their creation."""
    if number >= len(runner.born):
        raise ReplayError("the search has a thread that the plain rules did not fork")
    return runner.born[number]


def replay_run(runner: ChfRunner, number: int, length: int, rule: str) -> Iterator[Step[State]]:
    """`length` steps of a thread that count, and those around them that copy a variable.

    The search inlines variables, so it leaves these copies out, or takes them at other times.
    """
    thread = thread_numbered(runner, number)
    length = yield from _run(runner, thread, length, rule)
    if length and runner.rules.throws:
        # The target of a throw may have variables to copy before it is seen to be blocked.
        for other in runner.threads:
            yield from _run(runner, other, 0, "")
        length = yield from _run(runner, thread, length, rule)
    if length:
        raise ReplayError(f"on the plain rules, {thread} has no {rule or 'further'} step")


def _run(
    runner: ChfRunner, thread: str, length: int, rule: str
) -> Generator[Step[State], None, int]:
    """Returns how many of the steps it could not take."""
    copies = 0
    while options := runner.options(thread):
        chosen = next((move for move in options if length and move.rule == rule), options[0])
        if chosen.copies_variable:
            copies += 1
            if copies > longest_copying(runner.store):
                break
        elif length and (not rule or chosen.rule == rule):
            length, copies = length - 1, 0
        else:
            break
        yield runner.arrive(runner.successor(chosen))
    return length
