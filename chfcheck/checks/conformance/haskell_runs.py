"""What there is to say of a bad run when the program is Haskell."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from chfcheck.languages.loading import Loaded
from chfcheck.languages.source import haskell_name
from chfcheck.search.endings import Ending
from chfcheck.search.protocol import Step

_SLEEP = "threadDelay"


def with_numbered_threads(loaded: Loaded, ending: Ending[Any]) -> Ending[Any]:
    """The threads are called what a trace calls them."""
    if not loaded.source.is_haskell:
        return ending
    name = haskell_name

    def renamed(steps: list[Step[Any]]) -> list[Step[Any]]:
        return [replace(step, thread=name(step.thread)) for step in steps]

    obstacles = [
        o._replace(thread=name(o.thread), reason=o.reason.replace(o.subject, name(o.subject)))
        for o in ending.obstacles
    ]
    return Ending(renamed(ending.stem), renamed(ending.loop), obstacles, ending.settled)


def reliance_on_sleep(loaded: Loaded, bad_run: Iterable[Step[Any]]) -> list[str]:
    """A sentence, if the run passes a call of `threadDelay`."""
    source = loaded.source
    if not source.is_haskell or _SLEEP not in source.text:
        return []
    from chfcheck.languages.haskell.lowering.operations import is_delay

    for step in bad_run:
        place = step.detail.at.place
        if place and is_delay(place):
            return [
                f"a bad run passes the {_SLEEP} on line {place.line}: sleeping orders nothing, "
                "so a program that relies on sleeping has a race"
            ]
    return []
