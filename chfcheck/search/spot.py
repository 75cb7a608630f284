"""Spot runs: trying the answers of a reduced search against runs of the plain rules.

Both semantics pass through the same reductions, so comparing them cannot show a fault there. A
plain run can: it is a proof of whatever it does.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any, NoReturn

from calculus.machinery.errors import LimitExceeded
from chfcheck.search.explorer import Exploration
from chfcheck.search.outputs import Outputs
from chfcheck.search.protocol import Contradiction, Semantics, step_cost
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
    samples: list[Sample] = []
    made = 0
    with suppress(LimitExceeded):
        starts = [semantics.start()] if found.complete else []
        doomed = list(_doomed_state(semantics, found)) if found.may is not False else []
        for state, sample in _samples(semantics, [*starts, *doomed], found, count):
            made += 1
            if state < len(starts):
                _check_verdict(found, sample)
                samples.append(sample._replace(plain=None))
            elif sample.outcome == "success":
                _refute(found, sample, "a plain run succeeds from a state that it calls doomed")
        if found.may and not any(s.outcome == "success" and not s.scout for s in samples):
            replay_success(semantics, found, _replay_budget(found) // step_cost(semantics))
    return replace(found, spot_runs=made, samples=tuple(samples))


def _refute(found: Exploration[Any], sample: Sample, complaint: str) -> NoReturn:
    """A scout's run is first replayed, so that the blame falls where it belongs."""
    try:
        if sample.scout:
            sample.replayed(_longest_run(found))
    except LimitExceeded:
        complaint = complaint.replace("a plain run", "a run of ciom3")
    raise Contradiction(complaint)


def _budget(found: Exploration[Any]) -> int:
    return tuning().spot_steps + found.effort // tuning().effort_per_spot_step


def _replay_budget(found: Exploration[Any]) -> int:
    return tuning().spot_steps + found.effort // tuning().effort_per_replayed_step


def _longest_run(found: Exploration[Any]) -> int:
    """A run can be longer than the search, which takes each local run only once."""
    return tuning().spot_steps + tuning().run_steps_per_effort * found.effort


def _doomed_state(semantics: Semantics[Any], found: Exploration[Any]) -> Iterator[Any]:
    """No run from the start can refute "not should"."""
    if shown := found.showing_doom:
        with suppress(LimitExceeded):
            yield last_state(semantics, run_to(shown, shown.doomed[0], _longest_run(shown)))


def _samples(
    semantics: Semantics[Any], states: list[Any], found: Exploration[Any], count: int | None
) -> Iterator[tuple[int, Sample]]:
    """Each with the number of the state that it is from. Scouts get half of the budget."""
    plain = [(n, Sampler(semantics, state)) for n, state in enumerate(states)]
    if count is not None:
        for _, (n, sampler) in zip(range(count), cycle(plain), strict=False):
            yield n, sampler.run(_longest_run(found))
        return
    budget = _budget(found)
    wanted = enumerate(states if budget >= tuning().least_steps_for_scouts else [])
    scouts = [(n, quick) for n, state in wanted if (quick := Sampler.scouting(semantics, state))]
    own = (budget // 2 if scouts else budget) // step_cost(semantics)
    lengths = []
    for n, sample in _runs(scouts, found, budget // 2, tuning().most_scouts):
        lengths += [sample.steps] if sample.outcome != "unfinished" else []
        yield n, sample
    # Where scouts come to an end that is far beyond a plain run's reach, they have tested more.
    if min(lengths, default=0) > 4 * own:
        own = min(own, tuning().spot_steps)
    yield from _runs(plain, found, own, tuning().most_spot_runs)


def _runs(
    samplers: list[tuple[int, Sampler]], found: Exploration[Any], left: int, most: int
) -> Iterator[tuple[int, Sample]]:
    for _, (n, sampler) in zip(range(most), cycle(samplers), strict=False):
        if left > 0 and not sampler.is_spent:
            # Unless every run can still end, one that never does must not use up all.
            share = max(left // 2, min(left, tuning().spot_steps // 4))
            sample = sampler.run(left if found.should else share)
            left -= sample.effort
            yield n, sample


def _check_verdict(found: Exploration[Any], sample: Sample) -> None:
    if sample.outcome == "success" and found.may is False:
        _refute(found, sample, "it says `not may`, but a plain run succeeds")
    if sample.outcome == "dead end" and found.should:
        _refute(found, sample, "it says `should`, but a plain run comes to a dead end")


def check_texts(
    found: Exploration[Any], texts: Outputs, goals: Collection[int], all_runs: bool = False
) -> None:
    """Tries what the search says is printed on the way to the goals. Raises Contradiction.

    With `all_runs`, every run is said to come to a goal, and not only those that succeed.
    """
    for sample in found.samples if texts.exact else ():
        outcome, output = sample.outcome, sample.output
        if outcome == "success":
            is_allowed = output in texts
        else:
            is_allowed = not (output and (all_runs or found.should)) or texts.has_prefix(output)
        if not is_allowed:
            _refute(found, sample, f"it rules out the output {output[:200]!r} of a plain run")
    runs_end = any(sample.outcome != "unfinished" for sample in found.samples)
    if runs_end and found.graph.prints:
        # No plain run can refute a text that was invented, but a replay can.
        seen = {sample.output for sample in found.samples}
        unseen = [text for text in texts.shortest(len(seen) + 1)[0] if text not in seen]
        with suppress(LimitExceeded):
            for text in unseen[-1:]:
                replay_text(found, goals, text, _replay_budget(found))
