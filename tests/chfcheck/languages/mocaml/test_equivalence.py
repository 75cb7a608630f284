"""Partition refinement against the definition, and the explanations."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chfcheck.languages import mocaml
from chfcheck.languages.mocaml.bisimilarity import Partition
from tests.chfcheck.languages.cgr.helpers import seeded
from tests.chfcheck.languages.mocaml.helpers import DEADLOCK, relations

STATES = range(7)
EDGES = st.lists(
    st.tuples(st.sampled_from([None, None, "a", "b"]), st.sampled_from(STATES)), max_size=2
)
GRAPHS = st.lists(EDGES, min_size=len(STATES), max_size=len(STATES))


def weakly(edges, p, label):
    def silently(states):
        more = states | {q for r in states for a, q in edges[r] if a is None}
        return states if more == states else silently(more)

    before = silently({p})
    return silently({q for r in before for a, q in edges[r] if a == label}) if label else before


def by_definition(edges):
    """The largest relation that meets Definition 4.1.5."""
    related = set(product(STATES, STATES))

    def follows(p, q):
        return all(any((r, s) in related for s in weakly(edges, q, a)) for a, r in edges[p])

    while broken := {(p, q) for p, q in related if not (follows(p, q) and follows(q, p))}:
        related -= broken
    return related


@seeded(150)
@given(GRAPHS)
def test_the_partition_is_weak_bisimilarity_and_each_game_is_won(edges):
    partition, related = Partition(edges), by_definition(edges)
    for pair in product(STATES, STATES):
        assert (partition.block(pair[0]) == partition.block(pair[1])) == (pair in related)
        if pair not in related:
            position = list(pair)
            for mover, label, target, answer, _ in partition.game(*pair):
                assert target in weakly(edges, position[mover], label)
                answers = weakly(edges, position[1 - mover], label)
                assert not any((target, other) in related for other in answers)
                assert answer in answers if answers else answer is None
                position[mover], position[1 - mover] = target, answer
            assert answer is None


def either(e1, e2):
    """A silent choice."""
    race = "fork (live unit) (live unit)"
    return rf"({race} >>= \r. case r of left p => {e1} | right p => {e2})"


def compare(first, second, **limits):
    return mocaml.bisimulation(mocaml.load(first), mocaml.load(second), **limits)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("left unit", "right unit", (True, False)),
        (r"\x. x", r"(\f. f) (\y : unit. y)", (True, True)),
        (rf"\x. {DEADLOCK} >>= x", rf"\x. {DEADLOCK}", (True, False)),
        ('comp "a" unit', 'comp "b" unit', (False, False)),
        ('comp "unit" unit', "comp unit", (False, False)),
        ('comp "" unit', "unit", (False, False)),
        (r"comp (\x. x)", r"comp (\y. y)", (True, True)),
        (r'fix (\x. comp "a" x)', r'fix (\x. comp "a" comp "a" x)', (True, True)),
        (either("ret unit", DEADLOCK), "ret unit", (True, False)),
    ],
)
def test_the_two_relations(first, second, expected):
    assert relations(first, second) == relations(second, first) == expected


def test_a_difference_in_effects_is_explained_by_a_trace():
    weak, _ = compare('comp "a" comp "b" unit', 'comp "a" comp "c" unit').relations
    assert weak.explanation == (
        'the first does "a" and becomes comp "b" unit',
        'the second follows, with its only answer, and becomes comp "c" unit',
        'the first does "b", which the second cannot',
    )


def test_equal_traces_with_different_moments_of_choice_are_told_apart():
    b, c = 'comp "b" ret unit', 'comp "c" ret unit'
    weak, _ = compare(
        f'comp "a" {either(b, c)}', either(f'comp "a" {b}', f'comp "a" {c}')
    ).relations
    assert weak.holds is False
    assert weak.explanation[-1].endswith("cannot")


def test_a_difference_in_values_names_the_value():
    _, by_value = compare("ret left unit", "ret right unit").relations
    assert by_value.explanation == ("the first ends as live (left unit), which the second cannot",)


def test_value_equality_as_printed_is_not_transitive():
    def as_printed(first, second):
        return "as printed" in compare(first, second).relations[1].explanation[-1]

    assert as_printed("left unit", DEADLOCK)
    assert as_printed(DEADLOCK, "right unit")
    assert not as_printed("left unit", "right unit")
    assert as_printed(either("ret left unit", DEADLOCK), either("ret right unit", DEADLOCK))
    late = f'comp "a" {DEADLOCK}'
    assert not as_printed(either("ret left unit", late), either("ret right unit", late))


def test_an_endless_graph_is_undecided():
    endless = r"fix (\x : unit. (\y. y) x)"
    comparison = compare(endless, "unit", max_states=40)
    assert [relation.holds for relation in comparison.relations] == [None, None]
    assert comparison.holds is None
