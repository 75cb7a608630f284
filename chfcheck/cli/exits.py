"""Exit codes."""

from collections.abc import Iterable

OK = 0
FAILED = 1
BAD_INPUT = 2
UNDECIDED = 3
BUG = 70
INTERRUPTED = 130
CLOSED_PIPE = 141
"""What a shell reports of any program that SIGPIPE ends."""

_PRECEDENCE = (INTERRUPTED, BUG, FAILED, BAD_INPUT, UNDECIDED, OK)


def worst(codes: Iterable[int]) -> int:
    """The code to exit with when all of these apply."""
    return min(codes, key=_PRECEDENCE.index, default=OK)
