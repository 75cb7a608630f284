"""Every built-in variant. Importing this is slow enough to be left until one is asked for."""

from functools import cache

from chfcheck.variants.changes import Change
from chfcheck.variants.readings import READINGS


@cache
def catalogue() -> dict[str, Change]:
    return {**READINGS}
