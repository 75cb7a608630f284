"""Every built-in variant. Importing this is slow enough to be left until one is asked for."""

from functools import cache

from chfcheck.languages.chf.variants.bugs import (
    atomics,
    both_sides,
    closures,
    contexts,
    exceptions,
    extensions,
    functional,
    io_machine,
    monadic,
    pure_machine,
    rho,
    sigma,
    unwinding,
)
from chfcheck.languages.chf.variants.changes import Change
from chfcheck.languages.chf.variants.readings import READINGS

_TOPICS = (
    monadic,
    functional,
    contexts,
    pure_machine,
    io_machine,
    extensions,
    exceptions,
    unwinding,
    atomics,
    sigma,
    rho,
    both_sides,
    closures,
)


@cache
def catalogue() -> dict[str, Change]:
    return READINGS | {name: bug for topic in _TOPICS for name, bug in topic.BUGS.items()}
