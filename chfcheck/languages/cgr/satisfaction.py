"""The operational reading of the logic: M ⊨ φ → ψ iff M converges, and M N ⊨ ψ for all N ⊨ φ.

Thanks to ∨, some term satisfies φ and nothing more. Application is monotone, so that one term
stands for all N.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Literal

from calculus.terms import App, Expr, Lam, Var
from chfcheck.languages.cgr.formulas import Demand, Formula, demands
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.spaces import FairRun
from chfcheck.languages.cgr.strategies import Strategy
from chfcheck.languages.cgr.terms import BLACK_HOLE, IDENTITY, Parallel, encode
from chfcheck.languages.common.bounds import admit

Outcome = Literal["converges", "deadlocks", "diverges"]


def outcome(graph: Graph, strategy: Strategy, max_states: int) -> Outcome:
    """How a fair run goes. Raises LimitExceeded if it neither ends nor repeats a graph."""
    run = FairRun(graph, strategy)
    state = run.start()
    seen: set[int] = set()
    while state not in seen:
        if run.is_successful(state):
            return "converges"
        seen.add(state)
        admit(len(seen), max_states)
        if not (edges := run.successors(state)):
            return "deadlocks"
        [(_, state)] = edges
    return "diverges"


def meets(term: Expr, demand: Demand, strategy: Strategy, max_states: int) -> bool:
    """M ⊨ φ1 → … → φn → γ"""
    return outcome(Graph.of(encode(_applied(term, demand))), strategy, max_states) == "converges"


@lru_cache(maxsize=1024)
def least(formula: Formula) -> Expr:
    """The closed term that satisfies the formula, and only what follows from it.

    After k arguments it converges iff they satisfy one of the formula's demands of length k.
    """
    wanted = demands(formula)
    term: Expr = BLACK_HOLE
    for k in range(max([len(demand) for demand in wanted], default=-1), -1, -1):
        guards = [
            _all([_test(Var(f"x{i}"), argument) for i, argument in enumerate(demand)])
            for demand in wanted
            if len(demand) == k
        ]
        term = _all([reduce(Parallel, guards), Lam(f"x{k}", term)])
    return term


def _test(term: Expr, formula: Formula) -> Expr:
    """I if the term satisfies the formula, and otherwise no result."""
    return _all([Parallel(_applied(term, demand), BLACK_HOLE) for demand in demands(formula)])


def _all(tests: Sequence[Expr]) -> Expr:
    """The last term, once each of the others has given I."""
    return reduce(App, tests) if tests else IDENTITY


def _applied(term: Expr, demand: Demand) -> Expr:
    return reduce(App, [least(argument) for argument in demand], term)
