"""Putting a bad run into words. Of a Haskell program they give its own names, calls and lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from calculus.machinery.names import stem_of
from calculus.machinery.store import Transition
from calculus.processes import Actor, MVar
from calculus.terms import Atomically
from chfcheck.languages.chf.call_stacks import CallStacks, retraced
from chfcheck.languages.chf.events import head_of
from chfcheck.languages.chf.mvar_names import MvarNames, wait_in_library
from chfcheck.languages.chf.obstacles import retrying
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.languages.loading import Source
from chfcheck.search.endings import Ending
from chfcheck.search.protocol import Move, Obstacle, Semantics, Step

Run = Sequence[Move | Step[Any]]


def sentences(
    source: Source, semantics: Semantics[Any], run: Run, ending: Ending[Any]
) -> list[str]:
    if not source.is_haskell or not isinstance(semantics, ChfSemantics):
        return ending.sentences()
    places = retraced(semantics, [*run, *ending.stem], source.text.split("\n"))
    mvars = MvarNames(places)

    def told(obstacle: Obstacle) -> Obstacle:
        if obstacle.kind == "exception":
            return places.placed(obstacle)
        return obstacle._replace(
            thread=mvars.name(obstacle.thread), reason=_reason(obstacle, places, mvars)
        )

    going_on = [mvars.name(thread) for thread in ending.going_on]
    return replace(ending, obstacles=[*map(told, ending.obstacles)], going_on=going_on).sentences()


def _reason(obstacle: Obstacle, places: CallStacks, mvars: MvarNames) -> str:
    line, subject = places.line(obstacle.thread), obstacle.subject
    where = f", on line {line}" if line else ""
    if wait := wait_in_library(obstacle, places, mvars):
        return wait + where

    def named(x: str) -> str:
        origin = mvars.origin(x)
        return mvars.name(x) + f" (made {origin})" * bool(origin)

    if call := mvars.call_on(obstacle, places):
        where = f", in {call} on line {line}"
    if obstacle.kind == "retry":
        return retrying([places.unnamed.get(x) or named(x) for x in obstacle.read]) + where
    name = stem_of(subject) if obstacle.kind in ("black hole", "thunk") else named(subject)
    # The subject may be spelt like an earlier word of the reason.
    words = obstacle.reason.split(" ")
    for index in [i for i, word in enumerate(words) if word.rstrip(",") == subject][-1:]:
        words[index] = words[index].replace(subject, name)
    return " ".join(words) + where


def reliance_on_sleep(bad_run: Iterable[Move | Step[Any]]) -> list[str]:
    return [
        f"a bad run passes the threadDelay on line {line}: sleeping orders nothing, "
        "so a program that relies on sleeping has a race"
        for _, line in delays_in_a_race(bad_run)[:1]
    ]


def delays_in_a_race(run: Iterable[Move | Step[Any]]) -> list[tuple[str, int]]:
    """The thread and the line of each `threadDelay` that could have changed the order of events.

    That takes another thread to go on meanwhile, and something for the sleeper to do afterwards.
    """
    from chfcheck.languages.haskell.lowering.operations import is_delay

    alive: set[str] = set()
    asleep: dict[str, int] = {}
    found: dict[tuple[str, int], None] = {}
    for step in run:
        thread, place, writes = step.thread, step.detail.at.place, step.detail.effect.writes
        if is_delay(place) and alive - {thread}:
            asleep[thread] = place.line
        elif thread in asleep and _concerns_others(thread, step.detail):
            found[thread, asleep.pop(thread)] = None
        alive.difference_update(writes)
        alive.update([x for x, component in writes.items() if isinstance(component, Actor)])
    return list(found)


def _concerns_others(thread: str, step: Transition) -> bool:
    primitive, _ = step.at.completes(step.effect) or (None, ())
    if (primitive and primitive.mvar is not None) or isinstance(head_of(step.at), Atomically):
        return True
    return any(isinstance(c, Actor | MVar) for x, c in step.effect.writes.items() if x != thread)
