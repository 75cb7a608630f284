"""`--results` on programs with exceptions."""

import pytest

from tests.commands import check
from tests.programs import saved


@pytest.mark.parametrize(
    ("text", "results"),
    [
        (r'catch (error "a") (\e. return e)', ['Failure "a"']),
        ("data Exception = Failure String | Stop\ncatch (throw Stop) return", ["Stop"]),
        (r"forkIO (return ()) >>= \t. return (Pair t 1)", ["Pair <ThreadId> 1"]),
        ("data ThreadId = ThreadId Int\nreturn (ThreadId 1)", ["ThreadId 1"]),
        ('masked (return (Pair 1 (error "a")))', ["Pair 1 ⊥"]),
        (r"myThreadId >> maskLevel", ["0"]),
        # Hit in its printer, main would seem to have returned ⊥ or Pair 1 ⊥.
        (r'myThreadId >>= \t. future (throwTo t (Failure "a")) >> return (Pair 1 2)', ["Pair 1 2"]),
        ('atomically (putStr "a") >> return 1', []),
    ],
)
def test_the_results_are(scratch, text, results):
    _, [program] = check(saved("p.chf", text), "--results")
    assert [program[side]["results"] for side in program["sides"]] == [results] * 2
