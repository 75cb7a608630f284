"""The choices of a page that cannot hold them all, against those of one that can."""

import pytest

from chfcheck.explain.traces import neighbourhood
from chfcheck.explain.traces.choices import StepChoices
from tests.programs import COUNTING_WHILE_MAIN_CAN_FINISH, ONE_TOKEN, philosophers
from tests.tracing import example, traced


def choices_of(trace):
    return trace.runs[0].choices()


def paired(near, whole):
    """Each state that is held, with the one to which the same choices lead in the whole graph."""
    pairs = {0: 0}
    for number in (order := [0]):
        here, there = near.crossings[number], whole.crossings[pairs[number]]
        assert len(here.options) <= len(there.options)
        for mine, theirs in zip(here.options, there.options, strict=here.whole):
            assert (mine.thread, mine.target is None) == (theirs.thread, theirs.target is None)
            if mine.target is not None:
                order += [] if mine.target in pairs else [mine.target]
                assert pairs.setdefault(mine.target, theirs.target) == theirs.target
        yield here, there
    assert [pairs[number] for number in near.along] == list(whole.along)
    assert len(pairs) == len(near.crossings)


def can_be_steered_to(outlook, crossings):
    found = {n for n, crossing in enumerate(crossings) if crossing.outlook == outlook}
    steps = [(n, option.target) for n, each in enumerate(crossings) for option in each.options]
    while more := {source for source, target in steps if target in found} - found:
        found |= more
    return found


@pytest.mark.parametrize(
    ("make", "points"),
    [
        (lambda: traced(philosophers(3), to="doom"), 160),
        (lambda: example("two_philosophers.chf", to="doom", on="ciom3"), 60),
        (lambda: example("busy_wait.chf"), 60),
        (lambda: example("haskell/LostLock.hs", to="doom"), 200),
        (lambda: traced(ONE_TOKEN, to="doom", variant="put-mvar-overwrites"), 100),
        (lambda: example("mocaml/unlucky.moc", to="doom"), 100),
    ],
    ids=["philosophers", "ciom3", "spinning", "killing", "variant", "mocaml"],
)
def test_all_that_a_neighbourhood_says_is_true(monkeypatch, make, points):
    whole = choices_of(make())
    monkeypatch.setattr(neighbourhood, "_POINTS_OF_A_WHOLE_GRAPH", 1)
    monkeypatch.setattr(neighbourhood, "_POINTS_NEAR_A_RUN", points)
    near = choices_of(make())
    assert all(crossing.whole for crossing in whole.crossings)
    for here, there in paired(near, whole):
        assert here.outlook == there.outlook
    hopeful = {n for n, crossing in enumerate(near.crossings) if crossing.outlook != "doomed"}
    assert can_be_steered_to("successful", near.crossings) == hopeful


def test_most_outlooks_follow_from_those_of_their_neighbours(monkeypatch):
    searched, search = [], StepChoices.outlook
    monkeypatch.setattr(StepChoices, "outlook", lambda *at: searched.append(at) or search(*at))
    monkeypatch.setattr(neighbourhood, "_POINTS_OF_A_WHOLE_GRAPH", 1)
    monkeypatch.setattr(neighbourhood, "_SHARE_FOR_THE_REST", 0)
    crossings = choices_of(traced(philosophers(5), to="doom", reduce="full")).crossings
    at_risk = [crossing for crossing in crossings if crossing.outlook == "at-risk"]
    assert all(crossing.whole for crossing in at_risk)
    assert len(searched) < len(at_risk)


def test_what_no_brief_search_decides_is_called_undecided(monkeypatch):
    monkeypatch.setattr(neighbourhood, "_POINTS_OF_A_WHOLE_GRAPH", 20)
    monkeypatch.setattr(neighbourhood, "_POINTS_NEAR_A_RUN", 20)
    monkeypatch.setattr("chfcheck.explain.traces.choices._STATES_FOR_AN_OUTLOOK", 20)
    crossings, along = choices_of(traced(COUNTING_WHILE_MAIN_CAN_FINISH))
    assert {crossing.outlook for crossing in crossings} == {"undecided", "successful"}
    assert crossings[along[-1]].outlook == "successful"


def test_a_long_computation_costs_only_its_own_choice():
    counting = r"letrec up = \n. seq n (up (n + 1)) in future (up 0) >> putStr (show 1)"
    crossings, along = choices_of(traced(counting))
    forked = crossings[crossings[0].options[0].target]
    assert [option.target is None for option in forked.options] == [False, True]
    assert (forked.whole, crossings[along[-1]].outlook) == (False, "successful")


def test_under_a_variant_a_step_that_copies_a_variable_leads_on():
    crossings, along = choices_of(traced(ONE_TOKEN, variant="put-mvar-overwrites"))
    assert (crossings[0].outlook, crossings[along[-1]].outlook) == ("at-risk", "successful")
