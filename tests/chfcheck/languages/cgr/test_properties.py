"""The results of §6 to §8, and the searches against each other."""

from itertools import combinations

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chfcheck.languages import cgr
from chfcheck.languages.cgr.axioms import View
from chfcheck.languages.cgr.congruence import congruent, fingerprint
from chfcheck.languages.cgr.graphs import unreferenced
from chfcheck.languages.cgr.semantics import GraphReduction
from tests.chfcheck.languages.cgr.helpers import (
    CONCURRENT,
    CONFLUENT,
    NODES,
    SEQUENTIAL,
    converges,
    declarations,
    declared,
    graph,
    seeded,
    successors,
    terms,
)

STRATEGIES = [CONCURRENT, CONFLUENT, SEQUENTIAL]


def search(space, limit=150):
    """Whether success is reachable, or None; and the path to the last state visited."""
    paths = {space.start(): []}
    pending = list(paths)
    for state in pending:
        if space.is_successful(state):
            return True, paths[state]
        if len(paths) > limit or len(getattr(space.state(state), "nodes", ())) > 300:
            return None, paths[state]
        for label, target in space.successors(state):
            if target not in paths:
                paths[target] = [*paths[state], (label, target)]
                pending.append(target)
    return False, paths[pending[-1]]


def agree(*verdicts):
    return len(set(verdicts) - {None}) <= 1


def in_one_step(d):
    return [d, *[after for _, after in successors(d, CONFLUENT)]]


@seeded(100)
@given(declarations(), st.lists(st.integers(0, 9), max_size=8))
def test_two_steps_of_the_confluent_strategy_meet_after_one_more(nodes, choices):
    d = declared(nodes, "c d")
    for choice in choices:
        options = in_one_step(d)
        d = options[choice % len(options)]
    for e, f in combinations(in_one_step(d)[1:5], 2):
        assert any(congruent(g, h) for g in in_one_step(e) for h in in_one_step(f))


@pytest.mark.parametrize(
    "text", ["nu z. (x := !x, y := ?I, z := !y)", r"x := !y \/ z, y := !I, z := ?I"]
)
def test_collection_and_fork_update_each_break_confluence(text):
    graphs = [graph(text)]
    for d in graphs:
        graphs += [after for _, after in successors(d)]
    ends = [d for d in graphs if not successors(d)]
    assert any(not congruent(d, e) for d, e in combinations(ends, 2))


@seeded(80)
@given(declarations(), st.sampled_from(NODES))
def test_convergence_is_independent_of_tagging(nodes, y):
    d = declared(nodes)
    verdicts = [search(GraphReduction(e, CONCURRENT).space("none"), 40)[0] for e in (d, d.tag(y))]
    assert agree(*verdicts, converges(d), converges(d.tag(y)))


@seeded(100)
@given(declarations(), terms(NODES, 2), st.permutations(NODES))
def test_a_pointer_to_a_term_is_as_good_as_a_copy(nodes, m, order):
    x, y = order[:2]
    copied = declared(nodes | {x: f"!{m}", y: f"!{m}"})
    shared = declared(nodes | {x: f"!{y}", y: f"!{m}"})
    assert agree(converges(copied), converges(shared))


@seeded(80)
@given(terms(depth=4, rec=False))
def test_every_side_and_level_agrees_with_tree_reduction(text):
    program = cgr.load(text)
    assert "tree" in program.sides
    sides = [program.semantics(name) for name in program.sides]
    assert agree(*[search(side.space(level), 60)[0] for side in sides for level in side.levels])


@seeded(60)
@given(declarations())
def test_a_path_of_either_level_replays_on_the_plain_rules(nodes):
    d = declared(nodes, "b c d")
    verdicts = []
    for strategy in STRATEGIES:
        side = GraphReduction(d, strategy)
        for level, limit in (("none", 40), ("full", 6)):
            space = side.space(level)
            verdict, path = search(space, limit)
            verdicts.append(verdict)
            state = d
            for step in space.replay(path):
                plain = [s for s in side.steps(state) if s.detail[:2] == step.detail[:2]]
                assert any(fingerprint(s.state) == fingerprint(step.state) for s in plain)
                state = step.state
            assert side.is_successful(state) == bool(verdict)
    assert agree(*verdicts)


def test_the_generated_graphs_converge_and_fail_to_in_fair_shares():
    verdicts = []

    @seeded(100)
    @given(declarations())
    def collect(nodes):
        verdicts.append(converges(declared(nodes)))

    collect()
    assert min(verdicts.count(True), verdicts.count(False)) >= 20
    assert verdicts.count(None) <= 10


@seeded(150)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=7, max_size=7))
def test_the_collector_finds_the_components_that_nothing_points_to(pointers):
    d = declared({f"n{i}": f"?n{a}@n{b}" for i, (a, b) in enumerate(pointers)}, "n1 n2 n3 n4 n5 n6")
    picture = networkx.DiGraph([(x, y) for x, cell in d.nodes.items() for y in cell.term.free()])
    components = networkx.condensation(picture)
    sources = [components.nodes[c]["members"] for c, n in components.in_degree if n == 0]
    expected = sorted(sorted(members) for members in sources if "n0" not in members)
    assert sorted(sorted(names) for names in unreferenced(d).values()) == expected


def steps_to_whnf(text, side):
    semantics = cgr.load(text).semantics(side)
    state, count = semantics.start(), 0
    while steps := semantics.steps(state):
        [step] = steps
        state, count = step.state, count + 1
    assert semantics.is_successful(state)
    return count


@pytest.mark.parametrize("n", range(9))
def test_sharing_turns_exponentially_many_steps_into_linearly_many(n):
    # A tree: T(n) = 2 T(n-1) + 2. A graph, for each Δ: BUILD, @UPD, BUILD, ∇TRAV, ∇UPD, @UPD,
    # ∇TRAV, ∇UPD, ∇UPD; or BUILD, @UPD, @TRAV, @UPD, ∇UPD if Δ is not encoded.
    assert steps_to_whnf(f"Delta^{n} I", "tree") == 2 ** (n + 1) - 2
    assert steps_to_whnf(f"Delta^{n} I", "sequential") == 9 * n
    assert steps_to_whnf(f"(\\x. x@x)^{n} I", "sequential") == 5 * n


def test_a_fair_run_is_not_starved_by_a_node_that_never_finishes():
    growing = r"(\x. x x x) (\x. x x x)"
    for text in (f"P ({growing}) (Delta^9 I)", f"P (Delta^9 I) ({growing})"):
        assert [converges(graph(text), strategy) for strategy in STRATEGIES] == [True] * 3


def test_the_sequential_strategy_drops_the_loser_of_a_race():
    d = graph("(P Omega (I I)) Mho")
    view = View(d)
    for count, move in enumerate(SEQUENTIAL.turns(d, d.names())):
        assert move[:2] in [plain[:2] for plain in SEQUENTIAL.moves(view)]
        view = View(view.graph.rewritten(move.rewrite))
        assert count < 100
    assert not SEQUENTIAL.moves(view)
