"""What a simulation found, as plain data that can leave a worker."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from calculus.machinery.errors import InputError, LimitExceeded
from calculus.notation.printer import show_process
from calculus.processes import Components, Process
from chfcheck.checks.conformance.examination import problem_of
from chfcheck.checks.simulation.closures import simulate_all
from chfcheck.checks.simulation.search import Simulation
from chfcheck.host.jobs import report_progress
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.loading import Source, load_source
from chfcheck.search.limits import Limits
from chfcheck.search.watchdog import enforced
from machine.notation import show_state
from reports.simulation import Counterexample, Moved, Simulated, Taken
from translations.matching import Move
from translations.rho import Cases, unload


class Job(NamedTuple):
    source: Source
    variant: VariantSource | None
    limits: Limits


def simulate_source(job: Job) -> Simulated:
    source, variant, limits = job

    def progress(states: int) -> None:
        report_progress(f"{source.path}: {states:,} states")

    try:
        with source.blamed():
            program = load_source(source, variant, limits).chf("simulate")
            with enforced(limits):
                found = simulate_all(program, limits, limits.max_states / 4, progress)
            violation = describe(found)
    except LimitExceeded as exceeded:
        return Simulated(path=source.path, limit=exceeded.limit)
    except InputError as error:
        return Simulated(path=source.path, error=problem_of(error))
    return Simulated(
        path=source.path,
        states=found.states,
        machine_steps=found.machine_steps,
        calculus_steps=found.calculus_steps,
        closure_steps=found.closure_steps,
        left_out=program.left_out("ciom3"),
        limit=found.limit,
        violation=violation,
    )


def describe(found: Simulation) -> Counterexample | None:
    if (violation := found.violation) is None:
        return found.slip
    rho = violation.at.sides.rho
    return Counterexample(
        claim=violation.claim,
        message=violation.message,
        run=tuple([Taken(step.thread, step.rule) for step in found.run]),
        state=show_state(violation.at.state),
        image=_process(violation.at.image),
        step=_moved([violation.step], rho) if violation.step else None,
        answers=tuple([_moved(run, rho) for run in violation.answers]),
    )


def _moved(run: Sequence[Move], rho: Cases) -> Moved:
    last = run[-1]
    on_machine = last.side == "ciom1"
    return Moved(
        on=last.side,
        thread=last.thread,
        rules=tuple([move.rule for move in run]),
        output=last.output,
        state=show_state(last.after) if on_machine else _process(last.after),
        image=_process(unload(last.after, rho).components) if on_machine else None,
    )


def _process(components: Components) -> str:
    return show_process(Process(components)) if components else "(nothing)"
