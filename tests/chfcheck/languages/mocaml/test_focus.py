"""Setting outer frames aside changes no step."""

from itertools import islice
from unittest.mock import patch

import pytest
from hypothesis import given

from chfcheck.languages import mocaml
from chfcheck.languages.mocaml import focus
from chfcheck.languages.mocaml.reachable import reachable
from chfcheck.languages.mocaml.transitions import STANDARD, transitions
from tests.chfcheck.languages.cgr.helpers import seeded
from tests.chfcheck.languages.mocaml.helpers import EXPRESSIONS


@pytest.mark.parametrize("frames", [0, 1, 2])
@seeded(40)
@given(text=EXPRESSIONS)
def test_a_focused_expression_has_the_transitions_of_the_whole(frames, text):
    with patch.object(focus, "FRAMES_KEPT", frames):
        for state, moves, _ in islice(reachable(mocaml.load(text).term, STANDARD, 5000), 40):
            assert focus.focus(state.whole()) == state
            lifted = [t.to(focus.focus(t.result, state.context).whole()) for t in moves]
            assert lifted == transitions(state.whole(), STANDARD)


def test_a_step_of_a_long_chain_sees_a_short_expression():
    start = mocaml.load("ret unit" + " >>= ret" * 100).term
    sizes = [state.term.size for state, _, _ in reachable(start, STANDARD, 5000)]
    assert len(sizes) == 2 + 3 * 100
    assert max(sizes) < 6 * focus.FRAMES_KEPT
