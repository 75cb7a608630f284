"""The runs that show how a context tells two fragments apart."""

from dataclasses import replace

from chfcheck.checks.equivalence.pairs import Pair
from chfcheck.checks.equivalence.reporting import NAMES
from chfcheck.checks.equivalence.search import Settings, Witness
from chfcheck.explain.traces import trace_program
from chfcheck.languages.chf.program import ChfProgram
from reports.trace.data import Trace

_SECONDS_FOR_A_TRACE = 10.0


def traces_of(pair: Pair, witness: Witness, settings: Settings) -> list[Trace]:
    """How the one program finishes, if that is what the other cannot; and how the other fails."""
    side = witness.sides[0]
    convergence, left_converges = witness.verdicts[side].failures[0]
    goals = [("success", not left_converges)] if convergence == "may" else []
    limits = replace(settings.limits, timeout=min(settings.limits.timeout, _SECONDS_FOR_A_TRACE))
    modules, traces = witness.context.programs(pair), []
    for goal, index in [*goals, ("doom", left_converges)]:
        program, title = ChfProgram(modules[index], settings.rules), f"With {NAMES[index]}"
        traces.append(
            trace_program(program, goal, on=side, reduce=settings.reduce, limits=limits, path=title)
        )
    return traces
