"""Putting a bad run into words. Of a Haskell program they give its own names, calls and lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from calculus.machinery.names import stem_of
from chfcheck.languages.chf.call_stacks import CallStacks, retraced
from chfcheck.languages.chf.mvar_names import mvar_names
from chfcheck.languages.chf.obstacles import retrying
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.loading import Source
from chfcheck.languages.source import call_at, haskell_name
from chfcheck.search.endings import Ending
from chfcheck.search.protocol import Move, Obstacle, Semantics, Step

Run = Sequence[Move | Step[Any]]


def sentences(
    source: Source, semantics: Semantics[Any], run: Run, ending: Ending[Any]
) -> list[str]:
    if not source.is_haskell or not isinstance(semantics, ChfSemantics):
        return ending.sentences()
    places, steps = retraced(semantics, [*run, *ending.stem])
    names, lines = mvar_names(steps), source.text.split("\n")

    def told(obstacle: Obstacle) -> Obstacle:
        if obstacle.kind == "exception":
            return places.placed(obstacle)
        return obstacle._replace(
            thread=haskell_name(obstacle.thread), reason=_reason(obstacle, places, names, lines)
        )

    going_on = [haskell_name(thread) for thread in ending.going_on]
    return replace(ending, obstacles=[*map(told, ending.obstacles)], going_on=going_on).sentences()


def _reason(obstacle: Obstacle, places: CallStacks, names: dict[str, str], lines: list[str]) -> str:
    visit, subject = places.visits.get(obstacle.thread), obstacle.subject
    where = f", on line {visit.place.line}" if visit else ""
    if obstacle.kind == "retry":
        read = [places.unnamed.get(x) or names.get(x, x) for x in obstacle.read]
        return retrying(read) + where
    if visit and visit.is_call and subject in places.unnamed:
        return f"waits in {call_at(lines, visit.place)}{where}"
    name = names.get(subject) or haskell_name(subject)
    if obstacle.kind in ("black hole", "thunk"):
        name = stem_of(subject)
    elif "#" in name and (line := places.made_on.get(subject)):
        name += f" (made on line {line})"
    # The subject may be spelt like an earlier word of the reason.
    words = obstacle.reason.split(" ")
    for index in [i for i, word in enumerate(words) if word.rstrip(",") == subject][-1:]:
        words[index] = words[index].replace(subject, name)
    return " ".join(words) + where


def reliance_on_sleep(bad_run: Iterable[Move | Step[Any]]) -> list[str]:
    """A sentence, if a run of several threads passes a call of `threadDelay`."""
    from chfcheck.languages.haskell.lowering.operations import DELAY, is_delay

    steps = list(bad_run)
    places = [step.detail.at.place for step in steps] if len({s.thread for s in steps}) > 1 else []
    return [
        f"a bad run passes the {DELAY} on line {place.line}: sleeping orders nothing, "
        "so a program that relies on sleeping has a race"
        for place in places
        if place and is_delay(place)
    ][:1]
