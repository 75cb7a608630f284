"""From the result of a search to report data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from calculus.module import Module
from calculus.notation.printer import show_module, show_type
from chfcheck.chf.program import ChfProgram
from chfcheck.equivalence.pairs import Pair
from chfcheck.equivalence.results import Hit, Result
from chfcheck.equivalence.search import find_context
from chfcheck.equivalence.settings import Settings
from chfcheck.equivalence.verdicts import Failure
from chfcheck.variant import STANDARD
from reports.equivalence.data import Comparison, OutputDifference, Plugged, Refuted, Verdict
from reports.terminal_text import printable
from reports.trace.data import Trace

NAMES = ("A", "B")

_HOLE = "[·]"
_WIDTH = 92
_SECONDS_FOR_A_TRACE = 10.0


def compare(
    pair: Pair,
    settings: Settings,
    progress: Callable[[Result], None] | None = None,
    traced: bool = True,
) -> Comparison:
    result, variant = find_context(pair, settings, progress), settings.rules
    hit, output = result.hit, result.output
    variant_name = None if variant is STANDARD else variant.name
    traces = _traces(pair, hit, settings) if hit and traced else []
    return Comparison(
        status=result.status,
        type=show_type(pair.type) if pair.type else None,
        names={x: show_type(t) for x, t in {**pair.offers, **pair.needs}.items()},
        variant=variant_name,
        seed=settings.seed,
        tried=result.tried,
        undecided=result.undecided,
        size=result.largest,
        stopped=result.stopped,
        seconds=round(result.seconds, 3),
        context=hit.context.show(_HOLE, _WIDTH) if hit else None,
        programs=_plugged(pair, hit, variant_name) if hit else (),
        fails=_refuted(hit) if hit else (),
        traces=traces,
        bugs=[*result.bugs, *[bug for trace in traces for bug in trace.bugs]],
        output_difference=OutputDifference(
            output.context.show(_HOLE, _WIDTH), output.text, NAMES[not output.by_left]
        )
        if output and not hit
        else None,
        notes=[
            f"Only one of the two introduces {name}, so no context mentioned it."
            for name in pair.unmatched
        ],
    )


def _refuted(hit: Hit) -> list[Refuted]:
    sides: dict[Failure, list[str]] = {}
    for side, verdicts in hit.verdicts.items():
        for failure in verdicts.failures:
            sides.setdefault(failure, []).append(side)
    return [
        Refuted(convergence, NAMES[not left_converges], NAMES[left_converges], on)
        for (convergence, left_converges), on in sides.items()
    ]


def _traces(pair: Pair, hit: Hit, settings: Settings) -> list[Trace]:
    """How the one program finishes, if that is what the other cannot; and how the other fails."""
    from chfcheck.tracing import trace_program

    side = hit.sides[0]
    convergence, left_converges = hit.verdicts[side].failures[0]
    goals = [("success", not left_converges)] if convergence == "may" else []
    limits = replace(settings.limits, timeout=min(settings.limits.timeout, _SECONDS_FOR_A_TRACE))
    modules, traces = hit.context.programs(pair), []
    for goal, index in [*goals, ("doom", left_converges)]:
        program, title = ChfProgram(modules[index], settings.rules), f"With {NAMES[index]}"
        traces.append(
            trace_program(program, goal, on=side, reduce=settings.reduce, limits=limits, path=title)
        )
    return traces


def _plugged(pair: Pair, hit: Hit, variant: str | None) -> list[Plugged]:
    programs = []
    for index, (name, module) in enumerate(zip(NAMES, hit.context.programs(pair), strict=True)):
        verdicts = {side: Verdict(*both[index]) for side, both in hit.verdicts.items()}
        source = _file(name, module, verdicts[hit.sides[0]], variant)
        programs.append(Plugged(name, source, verdicts))
    return programs


def _file(name: str, module: Module, verdict: Verdict, variant: str | None) -> str:
    under = f", under the variant {printable(variant)}" if variant else ""
    is_decided = verdict.may is not None and verdict.should is not None
    return (
        f"-- {name} in a context that tells it from the other{under}.\n"
        f"-- {'expect:' if is_decided else 'Within the limits:'} {verdict}\n"
        f"{show_module(module, width=_WIDTH)}\n"
    )
