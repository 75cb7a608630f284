"""Programs on which a normalisation could erase progress, or a made-up name meet the user's."""

import pytest

from chfcheck.languages.chf.results import show_result
from tests.commands import check, chfcheck, verdicts
from tests.programs import saved
from tests.searching import at_every_level, behaviour, on_both_sides

pytestmark = pytest.mark.usefixtures("scratch")


@on_both_sides
@pytest.mark.parametrize("level", ["private", "full"])
@pytest.mark.parametrize("length", [47, 95, 100, 145, 300])
def test_a_long_chain_of_variables_is_no_loop(side, level, length):
    chain = ", ".join(f"x{i} = x{i + 1}" for i in range(length))
    text = rf"""newMVar () >>= \m. future (takeMVar m) >>
                letrec {chain}, x{length} = () in seq x0 (takeMVar m)"""
    assert behaviour(text, side, level) == (True, False, [""])


@on_both_sides
@at_every_level
@pytest.mark.parametrize(
    "last", ["letrec u = () in return u", "seq (1 + 1) (return ())", r'(\x. x) (putStr "")']
)
def test_mains_last_step_may_lie_in_a_constant(side, level, last):
    text = rf"letrec end = ({last}) in newMVar () >>= \m. future (takeMVar m) >> takeMVar m >> end"
    assert behaviour(text, side, level) == (True, False, [""])


@on_both_sides
@at_every_level
@pytest.mark.parametrize("name", ["x'1'2", "x'1", "x'01", '#"<self>"', '#"<scout>"', '#"main"'])
def test_no_name_of_the_users_is_one_that_is_made_up(side, level, name):
    text = rf"""newMVar () >>= \m. letrec x = "a" in letrec x = "b" in letrec {name} = "c" in
                takeMVar m >> putStr x >> putStr {name}"""
    assert behaviour(text, side, level) == (True, True, ["bc"])


@pytest.mark.parametrize("level", ["none", "private", "full"])
@pytest.mark.parametrize("text", [r"a\64976b", r"\64976+", r"\64976\64976"])
def test_a_result_may_hold_any_character(level, text):
    path = saved("p.chf", f'return (Pair "{text}" 3)')
    code, [program] = check(path, "--results", "--reduce", level)
    assert (code, verdicts(program)) == (0, [(True, True)] * 2)
    assert program["chf"]["results"] == program["ciom1"]["results"] == [f'Pair "{text}" 3']


def test_the_words_of_a_result_keep_the_spelling_that_baselines_have():
    assert show_result("=\ufdd0C1 Just\ufdd0N3\ufdd0") == "Just 3"


@pytest.mark.parametrize("text", ["=", "=0", r"\0", r"\1"])
def test_what_a_fragment_prints_is_no_observation_of_equiv(text):
    printing = f'putStr "{text}" >> takeMVar m'
    assert chfcheck("equiv", "-e", printing, "takeMVar m", "--count", 25).code == 0
    assert chfcheck("equiv", "-e", printing, "readMVar m", "--count", 200).code == 1


@on_both_sides
@at_every_level
def test_a_process_that_starts_successful_prints_nothing(side, level):
    assert behaviour('main <== return (1 + 2) | job <== putStr "a"', side, level) == (
        True,
        True,
        [""],
    )


def test_a_haskell_variable_is_not_taken_for_a_numbered_thread():
    main = "do { thread <- newMVar (); forkIO (takeMVar thread); takeMVar thread }"
    text = f"import Control.Concurrent\nmain = {main}"
    told = chfcheck("trace", saved("P.hs", text), "--to", "doom").out
    assert "main forks thread 1" in told and "thread 1 takes thread_" in told
