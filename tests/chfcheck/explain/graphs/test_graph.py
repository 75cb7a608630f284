"""What `graph` says of states and edges, held against `check` and the plain rules."""

from collections import Counter

import pytest

from chfcheck.explain.graphs.building import without_forced_states
from chfcheck.languages.loading import Source, load_source
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from reports.graph.data import Edge, Node, StateGraph
from tests.commands import EXAMPLES, chfcheck

VERDICTS = {
    "successful": (True, True),
    "safe": (True, True),
    "at-risk": (True, False),
    "doomed": (False, False),
}


def graph(name, *options, code=0):
    result = chfcheck("graph", EXAMPLES / name, "--format", "json", *options)
    assert result.code == code, result.err
    return result.json


def calculus(text):
    return load_source(Source("state.chf", text)).program.semantics("chf")


def test_folded_the_race_for_one_token_is_a_single_choice():
    found = graph("one_token.chf", "--fold")
    states = found["states"]
    assert states[0]["outlook"] == "at-risk"
    assert {
        (edge["source"], edge["thread"], edge["event"], states[edge["target"]]["outlook"])
        for edge in found["transitions"]
    } == {(0, "main", "takes token", "successful"), (0, "thread", "takes token", "doomed")}
    assert [state["why"] for state in states if state["why"]] == [["main waits for token"]]


def test_the_philosophers_are_doomed_by_whoever_takes_the_second_fork_of_the_other():
    found = graph("two_philosophers.chf", "--fold")
    fatal = {(edge["thread"], edge["event"]) for edge in found["transitions"] if edge["fatal"]}
    assert fatal == {("a", "takes left"), ("b", "takes right")}


def test_a_loop_that_is_folded_away_is_still_named():
    whys = [state["why"] for state in graph("livelock.chf", "--fold")["states"]]
    assert ["main loops for ever"] in whys


@pytest.mark.parametrize("reduce", ["none", "private", "full"])
@pytest.mark.parametrize(
    "name", ["one_token.chf", "output_race.chf", "variable_cycle.chf", "report_example.chf"]
)
def test_the_graph_is_the_one_that_check_searches(name, reduce):
    checked = chfcheck("check", EXAMPLES / name, "--reduce", reduce, "--format", "json", "--jobs=1")
    for side in ("chf", "ciom1"):
        found, told = graph(name, "--on", side, "--reduce", reduce), checked.json["programs"][0]
        assert len(found["states"]) == told[side]["states"]
        assert len(found["transitions"]) == told[side]["transitions"]
        assert VERDICTS[found["states"][0]["outlook"]] == (told[side]["may"], told[side]["should"])


@pytest.mark.parametrize(
    ("name", "reduce"),
    [
        ("one_token.chf", "none"),
        ("livelock.chf", "private"),
        ("two_philosophers.chf", "private"),
        ("two_philosophers.chf", "full"),
    ],
)
def test_each_state_read_back_as_a_program_has_the_verdict_of_its_outlook(name, reduce):
    for state in graph(name, "--reduce", reduce)["states"]:
        found = explore(calculus(state["state"]).space("private"), Limits())
        assert (found.may, found.should) == VERDICTS[state["outlook"]], state


@pytest.mark.parametrize("name", ["one_token.chf", "output_race.chf", "shared_thunk.chf"])
def test_each_edge_is_a_step_of_its_thread_by_its_rule(name):
    found = graph(name)
    programs = [calculus(state["state"]) for state in found["states"]]
    for edge in found["transitions"]:
        source = programs[edge["source"]]
        state, step = source.start(), None
        while step is None or step.copies_variable:
            (step,) = [step for step in source.steps(state) if step.thread == edge["thread"]]
            state = step.state
        assert (step.rule, step.output, 1) == (edge["rule"], edge["output"], edge["steps"])
        assert source.key(state) == source.key(programs[edge["target"]].start())


def test_a_search_cut_short_claims_nothing_that_the_whole_graph_denies():
    whole = graph("two_philosophers.chf", "--fold")["states"]
    seen = Counter()
    for most in range(1, len(whole)):
        part = graph("two_philosophers.chf", "--fold", "--max-states", most, code=3)
        assert (part["complete"], part["limit"]) == (False, "states")
        for state, truth in zip(part["states"], whole, strict=False):
            assert state["outlook"] in (truth["outlook"], "undecided", "unexplored")
            seen[state["outlook"]] += 1
    assert seen.keys() >= {"undecided", "unexplored", "doomed"}


def test_an_endless_local_computation_is_a_line_that_ends_unexplored():
    counter = r"letrec count = \n. if n < 0 then return () else count (n + 1) in count 0"
    options = ["--reduce", "full", "--max-states", 3, "--format", "aut"]
    result = chfcheck("graph", "-", *options, stdin=counter)
    assert result.code == 3
    assert result.out.splitlines()[2:] == ['(1, "local", 2)', '(2, "unexplored", 2)']


def test_a_variant_changes_the_graph():
    states = graph("one_token.chf", "--variant", "tmvar-stays-full")["states"]
    assert {state["outlook"] for state in states} == {"safe", "successful"}


def test_rules_that_cannot_copy_a_variable_are_searched_plainly():
    """Without (cp) for variables, the name that λtoken binds never leads to the MVar."""
    found = graph("one_token.chf", "--variant", "cp-skips-variables")
    assert {state["outlook"] for state in found["states"]} == {"doomed"}


def test_haskell_threads_are_numbered():
    edges = graph("haskell/Philosophers.hs", "--fold")["transitions"]
    assert {edge["thread"] for edge in edges} == {"main", "thread 1", "thread 2", "thread 3"}


@pytest.mark.parametrize(
    ("edges", "kept", "folded"),
    [
        ([(0, 1, ""), (1, 2, ""), (2, 3, "")], "03", [(0, 1, "", 3)]),
        ([(0, 1, ""), (1, 2, "x"), (2, 3, "")], "013", [(0, 1, "", 1), (1, 2, "x", 2)]),
        ([(0, 1, ""), (1, 2, ""), (2, 3, ""), (3, 2, "")], "02", [(0, 1, "", 2), (1, 1, "", 2)]),
        ([(0, 1, ""), (1, 2, ""), (2, 3, ""), (3, 0, "")], "0", [(0, 0, "", 4)]),
        ([(0, 1, ""), (0, 2, ""), (1, 3, ""), (2, 3, "")], "03", [(0, 1, "", 2)]),
    ],
    ids=["chain", "output", "lasso", "ring", "diamond"],
)
def test_folding_skips_the_states_whose_only_step_is_silent(edges, kept, folded):
    whole = StateGraph(
        path="",
        on="",
        reduce="none",
        nodes=[Node("safe", str(number)) for number in range(4)],
        edges=[Edge(source, target, "t", "r", output=text) for source, target, text in edges],
        limit=None,
    )
    found = without_forced_states(whole)
    assert "".join(node.state for node in found.nodes) == kept
    assert [(edge.source, edge.target, edge.output, edge.steps) for edge in found.edges] == folded
