import pytest

from chfcheck.languages.source import stated_expectation
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from tests.commands import ROOT
from tests.searching import at_every_level, explored, on_both_sides

EXAMPLES = ROOT / "examples"


class Drawn:
    """A space given by its edges. States are letters; Z is the successful one."""

    level = "none"

    def __init__(self, edges):
        self.edges = edges

    def start(self):
        return "a"

    def successors(self, state):
        return [("", target) for target in self.edges.get(state, "")]

    def is_successful(self, state):
        return state == "Z"


@pytest.mark.parametrize(
    ("edges", "max_states", "may", "should"),
    [
        ({"a": "Z"}, 9, True, True),
        ({"a": "b", "b": "aZ"}, 9, True, True),
        ({"a": "bZ", "b": "b"}, 9, True, False),
        ({"a": "b", "b": "a"}, 9, False, False),
        ({}, 9, False, False),
        # The limit stops the search before it reaches d.
        ({"a": "b", "b": "c", "c": "d"}, 3, None, None),
        ({"a": "Zc", "c": "d"}, 3, True, None),
        ({"a": "bc", "c": "d"}, 3, None, False),
        ({"a": "bZc", "c": "d"}, 4, True, False),
        # A limit that the whole graph just meets cuts nothing off.
        ({"a": "b", "b": "aZ"}, 3, True, True),
    ],
)
def test_a_verdict_is_given_only_where_the_explored_part_proves_it(edges, max_states, may, should):
    found = explore(Drawn(edges), Limits(max_states=max_states))
    assert (found.may, found.should) == (may, should)
    assert len(found.graph) <= max_states


def test_with_no_time_nothing_is_decided():
    found = explore(Drawn({"a": "Z"}), Limits(timeout=0))
    assert (found.may, found.should, found.limit) == (None, None, "time")


@on_both_sides
@at_every_level
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.chf")), ids=lambda path: path.stem)
def test_every_example_gets_its_stated_verdict(path, side, level):
    text = path.read_text(encoding="utf-8")
    expected = stated_expectation(text)
    found = explored(text, side, level, max_states=20_000)
    if (side, level, found.limit) == ("ciom1", "none", "states"):
        assert found.may in (expected.may, None) and found.should in (expected.should, None)
    else:
        assert (found.may, found.should) == (expected.may, expected.should)


@pytest.mark.parametrize(
    ("name", "states"), [("two_philosophers", 285), ("race", 1825), ("spinlock", 7341)]
)
def test_the_calculus_has_as_many_states_as_the_redex_model(name, states):
    text = (EXAMPLES / f"{name}.chf").read_text(encoding="utf-8")
    assert len(explored(text, "chf", "none").graph) == states


COUNTER = "letrec count = \\n. seq n (return () >> count (n + 1)) in future (count 0) >> "


@on_both_sides
@pytest.mark.parametrize(("level", "max_states"), [("none", 3000), ("private", 30)])
@pytest.mark.parametrize(
    ("main", "may"), [("return ()", True), ("newMVar () >>= \\x. putMVar x ()", None)]
)
def test_a_thread_that_counts_for_ever_leaves_should_undecided(side, level, max_states, main, may):
    found = explored(COUNTER + main, side, level, max_states=max_states)
    assert (found.may, found.should, found.limit) == (may, None, "states")


@on_both_sides
@at_every_level
def test_an_integer_that_is_squared_for_ever_meets_a_limit(side, level):
    found = explored("letrec up = \\n. seq n (up (n * n)) in up 3 >> return ()", side, level)
    assert (found.may, found.should, found.limit) == (None, None, "integer size")
