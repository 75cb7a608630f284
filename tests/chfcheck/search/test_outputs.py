from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from chfcheck.search.graph import Graph
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import automaton, outputs_of
from tests.searching import at_every_level, explored, on_both_sides

GOAL = 3
edge_lists = st.lists(
    st.tuples(st.integers(0, 2), st.sampled_from(["", "a", "b", "ab"]), st.integers(0, GOAL)),
    max_size=7,
)
TEXTS = ["".join(letters) for n in range(6) for letters in product("ab", repeat=n)]


def language(edges):
    graph = Graph()
    for state in range(GOAL + 1):
        graph.add(state, 0, state == GOAL)
    for state in range(GOAL):
        graph.expand(state, [(text, target) for source, text, target in edges if source == state])
    return automaton(graph, [GOAL], 1000, exact=True)


def short_texts(edges):
    """By walking the graph, with no automaton."""
    reached = [(0, "")]
    for state, printed in reached:
        for source, text, target in edges:
            following = (target, printed + text)
            if source == state and len(printed + text) < 6 and following not in reached:
                reached.append(following)
    return [text for text in TEXTS if (GOAL, text) in reached]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(edge_lists)
def test_the_automaton_has_the_texts_of_the_paths_to_success(edges):
    outputs, expected = language(edges), short_texts(edges)
    assert [text for text in TEXTS if text in outputs] == expected
    listed, _ = outputs.shortest(5)
    assert [text for text in listed if len(text) < 6] == expected[:5]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(edge_lists, edge_lists)
def test_digests_are_equal_exactly_when_neither_language_has_a_text_of_its_own(edges, more):
    fewer, larger = language(edges), language(edges + more)
    assert fewer.not_in(larger) is None
    extra = larger.not_in(fewer)
    assert (extra is None) == (fewer.digest() == larger.digest())
    assert extra is None or (extra in larger and extra not in fewer)


def test_how_a_text_is_cut_into_steps_does_not_matter():
    whole = language([(0, "ab", 0), (0, "", GOAL)])
    pieces = language([(0, "a", 1), (1, "b", 2), (2, "ab", 2), (2, "", GOAL), (0, "", GOAL)])
    assert whole.digest() == pieces.digest()


@on_both_sides
@at_every_level
def test_a_thread_that_prints_for_ever_has_finitely_many_states_and_endless_outputs(side, level):
    found = explored('letrec go = putStr "ha" >> go in future go >> return ()', side, level)
    outputs = outputs_of(found, Limits())
    assert outputs.exact
    assert outputs.shortest(3) == (["", "ha", "haha"], True)
    assert "ha" * 500 in outputs
    assert "hah" not in outputs


@on_both_sides
def test_what_a_doomed_run_prints_is_no_output(side):
    program = 'main <== takeMVar t >> putStr "won" | w <== takeMVar t >> putStr "lost" | t m ()'
    assert outputs_of(explored(program, side, "none"), Limits()).shortest(9) == (["won"], False)


def test_an_automaton_over_the_limit_is_not_exact_and_holds_only_real_outputs():
    found = explored('future (putStr "abc") >> putStr "def"', "chf", "full")
    outputs = outputs_of(found, Limits(max_states=2))
    assert not outputs.exact
    assert outputs.shortest(9)[0] in (["def"], ["abcdef"])
