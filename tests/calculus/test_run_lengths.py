"""Proposition 2.6: (cp), (cpx), (gc) and (cpcxxL) lengthen no run to success or to doom.

A run has the lengths (m, n): n steps in all, of which m are not a (cp) that copies a variable.
States are identified up to ≡ alone, since the explorer takes this proposition for granted.
"""

import random
from collections import Counter, defaultdict
from itertools import islice

import networkx
import pytest

from calculus.congruence import congruent
from calculus.notation.reader import read_process
from calculus.reduction import CHF
from calculus.transformations import cpcxxL, cpx, gc, gcp
from chfcheck.checks.fuzzing import generate
from tests.generated import random_run

MOST_STATES = 40
CASES_OF_EACH = 60


def cp(process):
    return (after for step, after in CHF.reducts(process) if step.rule == "cp")


def graph_of(start):
    """The processes, and the steps with their m between their numbers. None if it is too large."""
    processes, alike = [], defaultdict(list)

    def number(process):
        bucket = alike[frozenset(Counter(c.shape() for c in process.components.values()).items())]
        if not (known := [n for n in bucket if congruent(processes[n], process)]):
            bucket.append(len(processes))
            processes.append(process)
        return (known or bucket)[-1]

    graph = networkx.MultiDiGraph()
    graph.add_node(number(start))
    for source, process in enumerate(processes):
        if source == MOST_STATES:
            return None
        for step, after in CHF.reducts(process):
            graph.add_edge(source, number(after), m=int(not CHF.copies_variable(step)))
    return processes, graph


def lengths(start):
    """Of the runs to a successful process, and of those to a must-divergent one."""
    if not (explored := graph_of(start)):
        return None
    processes, graph = explored
    successful = {n for n, p in enumerate(processes) if CHF.is_final(p.components["main"])}
    converging = successful.union(*[networkx.ancestors(graph, n) for n in successful])
    to_success, to_doom, layer = set(), set(), {(0, 0)}
    # A longer run has a cycle, and is no better than the run without it.
    for n in range(len(processes)):
        to_success |= {(m, n) for state, m in layer if state in successful}
        to_doom |= {(m, n) for state, m in layer if state not in converging}
        layer = {(t, m + cost) for s, m in layer for _, t, cost in graph.edges(s, data="m")}
    return to_success, to_doom


def is_no_longer(after, before, bounds_n=True):
    return all(
        any(m2 <= m and (n2 <= n or not bounds_n) for m2, n2 in new)
        for old, new in zip(before, after, strict=True)
        for m, n in old
    )


def cases(transformation):
    for number in range(1000):
        rng = random.Random(number)
        run = random_run(generate(26, number), number)
        options = [(p, q) for p in run[-16:-1] for q in islice(transformation(p), 4)]
        for p, q in rng.sample(options, min(len(options), 2)):
            if (before := lengths(p)) and (after := lengths(q)):
                yield number, before, after


@pytest.mark.parametrize("transformation", [cp, cpx, gc, cpcxxL])
def test_a_transformation_lengthens_no_run(transformation):
    tried = list(islice(cases(transformation), CASES_OF_EACH))
    for number, before, after in tried:
        assert is_no_longer(after, before, bounds_n=transformation is not cpcxxL), number
    assert len(tried) == CASES_OF_EACH
    assert sum(bool(to_success) for _, (to_success, _), _ in tried) >= CASES_OF_EACH // 3
    assert any(to_doom for _, (_, to_doom), _ in tried)


def test_copying_a_thunk_does_lengthen_one():
    p = read_process(r"nu x. main <== seq x (seq x (return ())) | x = seq () (seq () (\y. y))")
    assert [is_no_longer(lengths(q), lengths(p)) for q in gcp(p)] == [False, False]
