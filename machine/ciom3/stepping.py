"""Applying the rules to one thread."""

from __future__ import annotations

from machine.ciom3.evaluation import enter
from machine.ciom3.state import Event, Pause, Step, Thread, end_of_aliases

_STEPS_LOOKED_AT = 32


def advance(thread: Thread, fuel: int) -> int:
    """Takes steps up to the thread's next event, or until it is blocked. Returns how many."""
    rule, x, S = thread.rule, thread.x, thread.stack
    taken = 0
    try:
        # Looking for an event costs a little at each step, and running into one a lot, once.
        while type(rule) is not Event and taken < fuel:
            if taken == _STEPS_LOOKED_AT:
                # The thread must not hold on to what it started from.
                thread.x = thread.stack = None
                for taken in range(_STEPS_LOOKED_AT, fuel):  # noqa: B007
                    rule, x, S = rule(x, S)
                return fuel
            rule, x, S = rule(x, S)
            taken += 1
    except Pause:
        pass
    finally:
        thread.rule, thread.x, thread.stack = rule, x, S
    return taken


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
