"""Applying the rules to one thread."""

from __future__ import annotations

from itertools import repeat
from operator import length_hint

from machine.ciom3.evaluation import enter
from machine.ciom3.state import Event, Pause, Step, Thread, end_of_aliases


def advance(thread: Thread, fuel: int) -> int:
    """Takes steps up to the thread's next event, or until it is blocked. Returns how many."""
    rule, x, S = thread.rule, thread.x, thread.stack
    # The thread must not hold on to what it starts from.
    thread.x = thread.stack = None
    left = repeat(None, fuel)
    try:
        for _ in left:
            rule, x, S = rule(x, S)
    except Pause:
        return fuel - length_hint(left) - 1
    finally:
        thread.rule, thread.x, thread.stack = rule, x, S
    return fuel


def take_step(s: Step) -> bool:
    """Takes one step of any kind, if the thread has one."""
    thread = s.thread
    rule, x, S = thread.rule, thread.x, thread.stack
    try:
        after = rule.apply(s, x, S) if type(rule) is Event else rule(x, S)
    except Pause:
        s.read += [end_of_aliases(x)] if rule is enter else []
        return False
    if after:
        thread.rule, thread.x, thread.stack = after
    return bool(after)
