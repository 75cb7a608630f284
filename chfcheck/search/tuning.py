"""Every threshold and fuel of the search, and a switch for each reduction.

They trade time against states. No verdict depends on them: with other values a question may be
left undecided, but never gets another answer. All count steps or states, and none seconds, so a
search is the same on any machine.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True, slots=True)
class Tuning:
    """Each number is at least 1."""

    # The reductions. All but the first belong to `full`.
    loop_detection: bool = True
    shared_constants: bool = True
    copied_continuations: bool = True
    data_apart: bool = True
    early_evaluation: bool = True
    forgetting: bool = True
    folded_continuations: bool = True
    batched_output: bool = True
    stubborn_sets: bool = True
    lookahead: bool = True
    uses_of_fields: bool = True
    shared_reads: bool = True
    commuting_sections: bool = True
    latches: bool = True
    endless_main: bool = True
    forced_moves: bool = True
    symmetry: bool = True
    slicing: bool = True
    dead_waiters: bool = True
    """A thread that waits for what no other can reach is dead."""
    leaps: bool = True
    """CIOM3 takes the steps of a local run without reading back each."""

    # States
    deep_context: int = 48
    """A context with more frames is stored as a flat list."""
    crowd: int = 12
    """More threads than this are sorted once for a key, and not anew at each choice."""

    # Loops
    loop_checkpoint: int = 96
    """The step of a local run at which its state is first remembered."""
    loop_watch: int = 48
    """For how many steps after a checkpoint the states are compared with it."""
    loop_largest_state: int = 250

    # `private`
    private_fuel: int = 256
    """A thread with private steps for ever gives way after about this many."""
    forks_at_once: int = 16
    cells_per_refuelling: int = 32

    # `full`
    local_fuel: int = 2000
    local_fuel_per_name: int = 4
    """Fuel grows with the closure, or capturing it after each run would take quadratic time."""
    leap_steps_per_step: int = 128
    """So many steps of a leap use up one unit of fuel."""
    replay_steps_before_leap: int = 2000
    shallow_context: int = 16
    """Continuations are copied only in a context that is no deeper."""
    early_fuel: int = 200
    early_fuel_per_name: int = 16
    values_before_forgetting: int = 64
    """And a search must be as deep, before one that forgets those values is tried."""
    lookahead_points: int = 32
    """A look ahead visits so many points, whatever it costs."""
    lookahead_steps: int = 60_000
    """All looks ahead may take so many steps, and twice those of the search itself."""
    returning_fuel: int = 4000
    """For proofs that main cannot return, with half of the steps of the search itself."""
    forced_moves_at_once: int = 32
    patience: int = 256
    """After putting main's set off for this many moves and more, a path must try all of it."""
    busy_run_moves: int = 128
    """What a local run that uses up its fuel counts for, against the patience."""

    # `auto`
    trial_states: int = 1000
    trial_effort: int = 15_000

    # The interludes of a search
    first_interlude: int = 8000
    """In effort. Each of the others comes after twice as much as the one before."""
    first_scout_steps: int = 4000
    effort_per_scout_step: int = 64
    """At each interlude the scouts get one more step for so much."""
    effort_before_giving_up: int = 30_000
    """A shorter search is always left to finish."""
    least_depth_for_growth: int = 12
    steps_for_growth: int = 12_000

    # Spot runs
    spot_steps: int = 1600
    """What they may always take, on one side."""
    effort_per_spot_step: int = 8
    """They get one more step for so much of the search's own work."""
    effort_per_replayed_step: int = 48
    """Likewise for the replay of a success or an output that no spot run has shown."""
    run_steps_per_effort: int = 4
    """Bounds the replay to a doomed state, and each of the runs that `--spot-runs` asks for."""
    most_spot_runs: int = 40
    most_scouts: int = 1000
    """Spot runs on CIOM3."""
    scout_steps_per_effort: int = 48
    scout_steps_when_undecided: int = 10_000
    """Their budget for a success or a dead end that a search has stopped short of."""
    least_steps_for_scouts: int = 400
    """With a smaller budget, compiling the program is not worth while."""
    spot_time_slice: int = 100
    """The fewest steps after which a thread that does not block gives way."""
    spot_steps_in_doubt: int = 40_000
    """Stands in for `spot_steps` once an answer under the standard rules has been disputed."""
    spot_steps_in_bulk: int = 100
    """And for each of the many small programs of `fuzz` and `equiv`."""

    # The end of a run that cannot succeed
    longest_ending: int = 3000
    ending_steps_compared: int = 200
    """After these, only some states of an ending are compared: a large key is dear."""

    # `run`
    run_smallest_heap_collected: int = 4000
    run_time_slice: int = 20_000
    """On CIOM3, the steps after which a thread without an event gives way."""
    run_patience: int = 10_000_000
    """For how many steps of CIOM3 `run` holds back output that a race could still change."""
    run_steps_after_main: int = 500_000
    """And for how many it waits to see that what the other threads do is no race."""
    run_steps_between_attempts: int = 10_000
    """After a race, CIOM1 takes at least so many before CIOM3 tries again."""
    run_most_threads_ordered: int = 5000
    run_short_failure: int = 20_000
    """A failing run of fewer steps is made again on CIOM1, whose names `trace` shares."""
    run_loop_checkpoint: int = 500
    run_loop_states: int = 2000
    """The most that it explores to prove that the run is futile."""

    # `trace`
    trace_trial_states: int = 20_000
    trace_trial_effort: int = 60_000
    """With the states: what `auto` spends on a shortest run, before it reduces the search."""
    trace_first_bound: int = 4000
    trace_move_fuel: int = 5000
    """For a thread's steps up to its next event."""
    trace_ending_fuel: int = 40_000


_tuning: ContextVar[Tuning] = ContextVar("tuning", default=Tuning())  # noqa: B039

tuning = _tuning.get
"""The record that is in force."""


@contextmanager
def tuned(record: Tuning) -> Iterator[None]:
    """A space must be made, explored and replayed under one record."""
    token = _tuning.set(record)
    try:
        yield
    finally:
        _tuning.reset(token)


def in_doubt(is_so: bool = True) -> AbstractContextManager[None]:
    record = tuning()
    return tuned(replace(record, spot_steps=record.spot_steps_in_doubt) if is_so else record)


def in_bulk() -> AbstractContextManager[None]:
    steps = tuning().spot_steps_in_bulk
    return tuned(
        replace(
            tuning(), spot_steps=steps, first_scout_steps=steps, scout_steps_when_undecided=steps
        )
    )
