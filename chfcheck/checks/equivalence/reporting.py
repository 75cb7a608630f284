"""From the result of a search to report data."""

from __future__ import annotations

from collections.abc import Callable

from calculus.notation.printer import show_module, show_type
from calculus.processes import Module
from chfcheck.checks.equivalence.pairs import Pair
from chfcheck.checks.equivalence.search import Result, Settings, Witness, find_context
from chfcheck.checks.equivalence.verdicts import Failure
from chfcheck.languages.chf.variants.variant import STANDARD
from reports.equivalence import Comparison, OutputDifference, Plugged, Refuted, Verdict
from reports.terminal_text import printable
from reports.trace.data import Trace

NAMES = ("A", "B")

_HOLE = "[·]"
_WIDTH = 92


def compare(
    pair: Pair,
    settings: Settings,
    progress: Callable[[Result], None] | None = None,
    traces_of: Callable[[Pair, Witness, Settings], list[Trace]] | None = None,
) -> Comparison:
    result, variant = find_context(pair, settings, progress), settings.rules
    witness, output = result.witness, result.output
    variant_name = None if variant is STANDARD else variant.name
    traces = traces_of(pair, witness, settings) if witness and traces_of else []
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
        context=witness.context.show(_HOLE, _WIDTH) if witness else None,
        programs=_plugged(pair, witness, variant_name) if witness else (),
        fails=_refuted(witness) if witness else (),
        traces=traces,
        bugs=[*result.bugs, *[bug for trace in traces for bug in trace.bugs]],
        output_difference=OutputDifference(
            output.context.show(_HOLE, _WIDTH), output.text, NAMES[not output.by_left]
        )
        if output and not witness
        else None,
        notes=[
            f"Only one of the two introduces {name}, so no context mentioned it."
            for name in pair.unmatched
        ],
    )


def _refuted(witness: Witness) -> list[Refuted]:
    sides: dict[Failure, list[str]] = {}
    for side, verdicts in witness.verdicts.items():
        for failure in verdicts.failures:
            sides.setdefault(failure, []).append(side)
    return [
        Refuted(convergence, NAMES[not left_converges], NAMES[left_converges], on)
        for (convergence, left_converges), on in sides.items()
    ]


def _plugged(pair: Pair, witness: Witness, variant: str | None) -> list[Plugged]:
    programs = []
    for index, (name, module) in enumerate(zip(NAMES, witness.context.programs(pair), strict=True)):
        verdicts = {side: Verdict(*both[index]) for side, both in witness.verdicts.items()}
        source = _file(name, module, verdicts[witness.sides[0]], variant)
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
