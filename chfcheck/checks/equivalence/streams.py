"""The order in which experiments are made."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from random import Random

from chfcheck.checks.equivalence.choices import Choices, RandomChoices, smallest_first
from chfcheck.checks.equivalence.contexts import Context
from chfcheck.checks.equivalence.dialogues import DialogueDesigner
from chfcheck.checks.equivalence.experiments import Designer, Experiment
from chfcheck.checks.equivalence.material import Material
from chfcheck.checks.equivalence.settings import Settings

_SMALLEST_FIRST, _WORK_FOR_THE_SMALLEST = 30, 15_000
_REPEATS_AT_MOST = 300
# What an action does before it gets stuck shows only if it is forked, and its calls are logged.
_WATCHING = ("fork", "once")


@dataclass(eq=False)
class _Stream:
    designer: type[Designer]
    choices: Iterator[Choices]
    share: int
    """Of the work."""
    states: tuple[int, int]
    """For the first program, and at least. The later an experiment comes, the fewer it gets."""
    made: int = 0
    work: int = 0


def experiments(
    material: Material, settings: Settings, work: Callable[[], int]
) -> Iterator[tuple[Experiment, Context, int]]:
    """Each at most once, with its probe and how many states that deserves.

    After the smallest, the streams take turns so that each has its share of the `work` done.
    """

    def at_random(name: str) -> Iterator[Choices]:
        random = Random(f"{settings.seed}/{name}")
        return (RandomChoices(random, settings.max_size) for _ in count())

    smallest = _Stream(Designer, smallest_first(settings.max_size), 3, (2000, 150))
    streams = [smallest, _Stream(Designer, at_random("scripts"), 6, (1000, 150))]
    if material.has_state:
        streams += [
            _Stream(Designer, smallest_first(settings.max_size, _WATCHING), 4, (1000, 150)),
            _Stream(DialogueDesigner, smallest_first(settings.max_size), 8, (3000, 600)),
            _Stream(DialogueDesigner, at_random("dialogues"), 1, (600, 600)),
        ]
    seen: set[Hashable] = set()
    while streams:
        stream = min(streams, key=lambda stream: stream.work / stream.share)
        is_early = smallest.made < _SMALLEST_FIRST and smallest.work < _WORK_FOR_THE_SMALLEST
        if is_early and smallest in streams:
            stream = smallest
        for choices in islice(stream.choices, _REPEATS_AT_MOST):
            experiment = stream.designer(material, choices).experiment()
            if (probe := experiment.probe()).key() not in seen:
                seen.add(probe.key())
                stream.made += 1
                (first, least), before = stream.states, work()
                yield experiment, probe, max(first // stream.made, least)
                stream.work += work() - before
                break
        else:
            streams.remove(stream)
