"""What `check` reports besides agreement: deadlock or divergence, and the file's assertions."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.cgr.formulas import Formula, demands, show_formula
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.proofs import provable
from chfcheck.languages.cgr.reader import Source
from chfcheck.languages.cgr.satisfaction import Outcome, meets, outcome
from chfcheck.languages.cgr.strategies import Strategy
from chfcheck.languages.common.bounds import for_at_most
from chfcheck.search.protocol import Claim

T = TypeVar("T")

_EVIDENCE = {
    "converges": "a fair run reaches weak head normal form",
    "deadlocks": "a fair run stops with every needed node waiting, as Mho does",
    "diverges": "a fair run comes back to an earlier graph, as Omega does",
}


def claims_of(
    source: Source, concurrent: Strategy, sequential: Strategy, max_states: int, seconds: float
) -> list[Claim]:
    # Any of the searches may be endless, and must leave time for the others.
    share = seconds / (1 + len(source.assertions))
    claims = [
        _logic_claim(source.graph, verb, formula, concurrent, max_states, share)
        for verb, formula in source.assertions
        if formula
    ]
    found: Outcome | None = _bounded(lambda: outcome(source.graph, sequential, max_states), share)
    endings = [verb for verb, formula in source.assertions if not formula]
    if found and found != "converges" and not endings:
        endings = [found]
    for verb in endings:
        reason = _EVIDENCE[found] if found else "no end and no repetition within the limits"
        claims.append(Claim(verb, found == verb if found else None, reason))
    return claims


def _logic_claim(
    graph: Graph, verb: str, formula: Formula, strategy: Strategy, max_states: int, seconds: float
) -> Claim:
    term = graph.as_term()
    statement = f"{verb} {show_formula(formula)}"
    by_proof = _bounded(lambda: provable(term, formula, max_states), seconds / 2)
    by_running: bool | None = True
    wanted = demands(formula)
    for demand in wanted:
        met = _bounded(
            partial(meets, term, demand, strategy, max_states), seconds / 2 / len(wanted)
        )
        if not met:
            by_running = met
        if met is False:
            break

    words = {True: "yes", False: "no", None: "undecided"}
    reason = f"satisfied? by running: {words[by_running]}; by proof: {words[by_proof]}"
    answers = {by_running, by_proof} - {None}
    if len(answers) == 2:
        return Claim(statement, False, f"{reason}; the two readings disagree")
    return Claim(statement, (verb == "satisfies") in answers if answers else None, reason)


def _bounded(search: Callable[[], T], seconds: float) -> T | None:
    try:
        with for_at_most(seconds):
            return search()
    except LimitExceeded:
        return None
