"""Following on the plain rules a path that a search found."""

from __future__ import annotations

from collections.abc import Iterator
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
    thread, copies = thread_numbered(runner, number), 0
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
    if length:
        raise ReplayError(f"on the plain rules, {thread} has no {rule or 'further'} step")
