"""The explorer's limits, for the searches that are not the explorer's."""

import sys
from contextlib import AbstractContextManager

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.limits import STATES, Limits, poll, within

SIZE = "size"


def admit(states: int, max_states: int) -> None:
    """Raises LimitExceeded if these are too many, or if time or memory has run out."""
    if states > max_states:
        raise LimitExceeded(STATES)
    poll()


def for_at_most(seconds: float) -> AbstractContextManager[None]:
    """Adds a deadline to the caller's limits."""
    return within(Limits(timeout=seconds, max_memory=sys.maxsize))
