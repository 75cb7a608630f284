"""Each fault can still be planted, and the campaign still catches it."""

import pytest

from tests.soundness.campaign import examine
from tests.soundness.faults.catalogue import FAULTS, SEED
from tests.soundness.faults.trials import is_caught, is_flagged, trials_of


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_the_campaign_catches_the_fault(fault):
    """Planting fails if the text that an edit replaces is gone."""
    assert is_caught(fault, SEED, fault.caught_at), f"python -m tests.soundness.faults {fault.name}"


def test_those_programs_show_nothing_without_a_fault():
    for number in {fault.caught_at for fault in FAULTS}:
        assert examine(SEED, number).differences == []


def test_only_spot_runs_flag_an_answer_that_is_wrong_on_both_sides():
    (fault,) = [fault for fault in FAULTS if fault.name == "sliced-printer"]
    (trial,) = trials_of([fault], SEED, count=20, most_wrong=2)
    assert trial.caught_at == fault.caught_at
    assert any(is_flagged(fault, SEED, number) for number in trial.wrong)
    assert not any(is_flagged(fault, SEED, number, spot_runs=0) for number in trial.wrong)
