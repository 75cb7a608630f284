"""Other threads can run, and print, between main's last action and the exit."""

import pytest

from tests.chfcheck.languages.haskell.helpers import IMPORTS, saved
from tests.commands import check, chfcheck
from tests.searching import on_both_sides
from tests.tracing import traced

CHILD = 'forkIO (putStr "c")'
EITHER_SIDE = {"m", "cm", "mc"}

# By main's last action: its statements, and all that it can print.
ENDINGS = {
    "print": (f'{CHILD}; putStr "m"', EITHER_SIDE),
    "print, then return": (f'{CHILD}; putStr "m"; return ()', EITHER_SIDE),
    "print under a let": (
        "let {s = show 1}; forkIO (putStr s); putStr ('m' : s)",
        {"m1", "1m1", "m11"},
    ),
    "print in a branch": (
        f'{CHILD}; m <- newMVar True; b <- takeMVar m; when b (putStr "m")',
        EITHER_SIDE,
    ),
    "tail call": (f'{CHILD}; let {{go 0 = putStr "m"; go n = go (n - 1)}}; go 1', EITHER_SIDE),
    "put": ('m <- newEmptyMVar; forkIO (takeMVar m >> putStr "c"); putMVar m ()', {"", "c"}),
    "take": ('m <- newMVar (); forkIO (putMVar m () >> putStr "c"); takeMVar m', {"", "c"}),
    "write": ("c <- newChan; forkIO (readChan c >>= putChar); writeChan c 'c'", {"", "c"}),
    "fork": (f'putStr "m"; {CHILD}', {"m", "mc"}),
    "future": ('putStr "m"; future (putStr "c")', {"m", "mc"}),
    "fork of a fork": (f'putStr "m"; forkIO (void ({CHILD}))', {"m", "mc"}),
    "thread numbers": (f'myThreadId; {CHILD}; putStr "m"', EITHER_SIDE),
    "unbuffered": (
        "hSetBuffering stdout NoBuffering; forkIO (putStr \"ab\"); putChar 'm'",
        {"m", "am", "ma", "abm", "amb", "mab"},
    ),
    "unbuffered later": (
        'putStr "-"; hSetBuffering stdout NoBuffering; forkIO (putStr "ab"); putChar \'m\'',
        {"-m", "-am", "-ma", "-abm", "-amb", "-mab"},
    ),
}


def program(statements, folder):
    return saved(folder, [f"{IMPORTS}main = do {{ {statements} }}\n"])[0]


@pytest.mark.parametrize("level", ["private", "full"])
@pytest.mark.parametrize("ending", ENDINGS)
def test_another_thread_can_print_after_the_last_action(ending, level, tmp_path):
    statements, outputs = ENDINGS[ending]
    code, [report] = check(program(statements, tmp_path), "--expect", "should", "--reduce", level)
    assert code == 0
    assert set(report["chf"]["outputs"]) == set(report["ciom1"]["outputs"]) == outputs


def test_a_chf_program_ends_with_its_last_action(tmp_path):
    path = tmp_path / "late.chf"
    path.write_text('future (putStr "c") >> putStr "m"')
    assert check(path)[1][0]["chf"]["outputs"] == ["m", "cm"]


def test_the_exit_keeps_the_value_of_main(tmp_path):
    path = program(
        f"{CHILD}; m <- newMVar True; forkIO (void (swapMVar m False)); readMVar m", tmp_path
    )
    code, [report] = check(path, "--results")
    assert (code, set(report["chf"]["results"])) == (0, {"False", "True"})


@pytest.mark.parametrize(
    ("statements", "has_exit"),
    [
        (CHILD, True),
        ('m <- newMVar "m"; takeMVar m >>= putStr', False),
        ("m <- newEmptyMVar; forkIO (putMVar m ()); takeMVar m", False),
    ],
)
def test_only_a_program_that_forks_and_prints_pays_for_the_exit(statements, has_exit, tmp_path):
    core = chfcheck("translate", program(statements, tmp_path), "--to", "core")
    assert (core.code, "return exit" in core.out) == (0, has_exit)


@on_both_sides
def test_a_trace_shows_late_output_before_main_finishes(side):
    text = f'{IMPORTS}main = do\n  {CHILD}\n  putStr "m"\n'
    (run,) = traced(text, "Late.hs", output="mc", on=side).runs
    assert [(row.line, row.thread, row.text) for row in run.rows] == [
        (3, "main", "forks thread 1"),
        (4, "main", 'prints "m"'),
        (3, "thread 1", 'prints "c"'),
        (4, "main", "finishes"),
    ]
