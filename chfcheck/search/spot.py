"""Spot runs: trying the answers of a reduced search against runs of the plain rules.

Both semantics pass through the same reductions, so comparing them cannot show a fault there. A
plain run can: it is a proof of whatever it does.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration
from chfcheck.search.outputs import Outputs
from chfcheck.search.protocol import Contradiction, Semantics
from chfcheck.search.sampling import Sample, Sampler
from chfcheck.search.tuning import tuning
from chfcheck.search.witnesses import last_state, replay_success, replay_text, run_to


def spot_checked(
    semantics: Semantics[Any], found: Exploration[Any], count: int | None
) -> Exploration[Any]:
    """With the runs that were made: `count` of them, or else as many as the budget allows.

    Raises Contradiction. A limit only ends the runs early.
    """
    if found.space.level == "none" or count == 0:
        return found
    from_start = Sampler(semantics, semantics.start())
    samples: list[Sample] = []
    made = 0
    with suppress(LimitExceeded):
        samplers = [from_start] if found.complete else []
        if found.may is not False:
            samplers += _from_doom(semantics, found)
        for sampler, sample in _runs(samplers, found, count):
            made += 1
            if sampler is from_start:
                _check_verdict(found, sample)
                samples.append(sample)
            elif sample.outcome == "success":
                raise Contradiction("a plain run succeeds from a state that it calls doomed")
        if found.may and not any(sample.outcome == "success" for sample in samples):
            replay_success(semantics, found, _replay_budget(found))
    return replace(found, spot_runs=made, samples=tuple(samples))


def _budget(found: Exploration[Any]) -> int:
    return tuning().spot_steps + found.effort // tuning().effort_per_spot_step


def _replay_budget(found: Exploration[Any]) -> int:
    return tuning().spot_steps + found.effort // tuning().effort_per_replayed_step


def _longest_run(found: Exploration[Any]) -> int:
    """A run can be longer than the search, which takes each local run only once."""
    return tuning().spot_steps + tuning().run_steps_per_effort * found.effort


def _from_doom(semantics: Semantics[Any], found: Exploration[Any]) -> Iterator[Sampler]:
    """No run from the start can refute "not should"."""
    if shown := found.showing_doom:
        with suppress(LimitExceeded):
            run = run_to(shown, shown.doomed[0], _longest_run(shown))
            yield Sampler(semantics, last_state(semantics, run))


def _runs(
    samplers: list[Sampler], found: Exploration[Any], count: int | None
) -> Iterator[tuple[Sampler, Sample]]:
    if count is not None:
        for _, sampler in zip(range(count), cycle(samplers), strict=False):
            yield sampler, sampler.run(_longest_run(found))
        return
    left = _budget(found)
    for _, sampler in zip(range(tuning().most_spot_runs), cycle(samplers), strict=False):
        if left > 0 and not sampler.is_deterministic:
            # Unless every run can still end, one that never does must not use up all.
            share = max(left // 2, min(left, tuning().spot_steps // 4))
            sample = sampler.run(left if found.should else share)
            left -= sample.effort
            yield sampler, sample


def _check_verdict(found: Exploration[Any], sample: Sample) -> None:
    if sample.outcome == "success" and found.may is False:
        raise Contradiction("it says `not may`, but a plain run succeeds")
    if sample.outcome == "dead end" and found.should:
        raise Contradiction("it says `should`, but a plain run comes to a dead end")


def check_texts(
    found: Exploration[Any], texts: Outputs, goals: Collection[int], all_runs: bool = False
) -> None:
    """Tries what the search says is printed on the way to the goals. Raises Contradiction.

    With `all_runs`, every run is said to come to a goal, and not only those that succeed.
    """
    for outcome, output, _ in found.samples if texts.exact else ():
        if outcome == "success":
            is_allowed = output in texts
        else:
            is_allowed = not (output and (all_runs or found.should)) or texts.has_prefix(output)
        if not is_allowed:
            raise Contradiction(f"it rules out the output {output[:200]!r} of a plain run")
    runs_end = any(sample.outcome != "unfinished" for sample in found.samples)
    if runs_end and found.graph.prints:
        # No plain run can refute a text that was invented, but a replay can.
        seen = {sample.output for sample in found.samples}
        unseen = [text for text in texts.shortest(len(seen) + 1)[0] if text not in seen]
        with suppress(LimitExceeded):
            for text in unseen[-1:]:
                replay_text(found, goals, text, _replay_budget(found))
