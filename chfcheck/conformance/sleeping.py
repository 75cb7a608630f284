"""Noticing that a Haskell program counts on `threadDelay` to order its threads."""

from collections.abc import Iterable
from typing import Any

from chfcheck.loading import Loaded
from chfcheck.protocol import Step

_SLEEP = "threadDelay"


def reliance_on_sleep(loaded: Loaded, bad_run: Iterable[Step[Any]]) -> list[str]:
    """A sentence, if the run passes a call of `threadDelay`."""
    source = loaded.source
    if source.language not in ("hs", "lhs") or _SLEEP not in source.text:
        return []
    from chfcheck.haskell.lowering.operations import is_delay

    for step in bad_run:
        place = step.detail.at.place
        if place and is_delay(place):
            return [
                f"a bad run passes the {_SLEEP} on line {place.line}: sleeping orders nothing, "
                "so a program that relies on sleeping has a race"
            ]
    return []
