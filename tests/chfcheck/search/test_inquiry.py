"""Easy answers, verdicts without outputs, and what is said when there is no answer."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import chfcheck
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.tuning import Tuning, tuned
from reports.conformance.wording import remarks
from tests.commands import chfcheck as command
from tests.programs import saved
from tests.soundness.answers import Budget, answer_of
from tests.soundness.cases import forms_of
from tests.soundness.faults.planting import Edit, planted

WORKLOADS = Path(__file__).parents[2] / "benchmarks" / "workloads"
IMPORTS = "import Control.Concurrent; import Control.Monad; import Data.IORef\n"


def checked(text, **options):
    return chfcheck.check(chfcheck.load("a.hs", text=IMPORTS + text), **options)


def workload(name, size):
    text = (WORKLOADS / f"{name}.hs").read_text().replace("size = 3", f"size = {size}")
    return chfcheck.load("a.hs", text=text)


def verdicts(report):
    return [(side.may, side.should) for side in report.sides]


def test_a_deadlock_among_a_hundred_philosophers_needs_no_search():
    report = chfcheck.check(workload("philosophers", 100), max_states=20, reduce="full")
    assert verdicts(report) == [(True, False)] * 2
    assert report.passed
    assert "93 more threads cannot go on" in report.sides[0].why


def test_a_deadlock_is_found_beside_an_endless_counter():
    text = """main = do
  count <- newMVar (0 :: Integer)
  [a, b] <- replicateM 2 (newMVar ())
  forkIO $ forever $ modifyMVar_ count (\\n -> return $! n + 1)
  forkIO $ withMVar a $ \\_ -> withMVar b $ \\_ -> return ()
  withMVar b $ \\_ -> withMVar a $ \\_ -> readMVar count >>= \\n -> print (n >= 0)
"""
    assert verdicts(checked(text, max_states=100, reduce="full")) == [(True, False)] * 2


def test_under_a_variant_a_run_of_its_own_rules_is_an_answer():
    text = (WORKLOADS / "philosophers.hs").read_text().replace("size = 3", "size = 8")
    program = chfcheck.load("a.hs", text=text, variant="enter-keeps-binding")
    assert verdicts(chfcheck.check(program, max_states=20)) == [(True, False)] * 2


@pytest.mark.parametrize(
    "loop",
    [
        "forever (takeMVar box >>= print)",
        "let go n = takeMVar box >>= \\x -> print (n + x) >> go (n + 1) in go 0",
        "forM_ [1 ..] $ \\i -> takeMVar box >>= print . (+ i)",
        'mapM_ (\\(i, c) -> takeMVar box >>= print . (,) c . (+ i)) (zip [1 ..] (cycle "ab"))',
        "takeMVar box >>= \\x -> if x > 0 then forever (takeMVar box) else return ()",
    ],
)
def test_a_main_with_no_way_to_return_cannot_finish(loop):
    text = f"main = newEmptyMVar >>= \\box -> forkIO (mapM_ (putMVar box) [1 ..]) >> ({loop})"
    report = checked(text, max_states=100, reduce="full", on="chf", spot_runs=0)
    assert verdicts(report) == [(False, False)]
    assert report.passed


def test_a_result_that_never_ends_is_still_compared():
    text = "data Stream = More Int Stream\nletrec ones = More 1 ones in return ones"
    program = chfcheck.load("a.chf", text=text)
    found = [chfcheck.check(program, results=True, reduce=x) for x in ("private", "full")]
    assert found[0].sides[0].results == found[1].sides[0].results


def test_the_order_of_output_costs_no_verdict():
    report = chfcheck.check(workload("printers", 12), max_states=300, reduce="full")
    assert verdicts(report) == [(True, True)] * 2
    assert report.undecided
    assert not report.outputs_compared


def test_without_outputs_the_verdict_is_all_that_is_needed():
    report = chfcheck.check(workload("printers", 32), outputs=False, max_states=300)
    assert verdicts(report) == [(True, True)] * 2
    assert report.passed
    assert remarks(report) == []


@pytest.mark.parametrize(
    "spin",
    [
        "let go n = readIORef up >>= \\b -> unless b (go (n + 1)) in go 0",
        "newMVar 0 >>= \\tries -> let go = modifyMVar_ tries (return . (+ 1)) >> readIORef up"
        " >>= \\b -> unless b go in go",
    ],
)
def test_a_count_that_nothing_reads_costs_no_verdict(spin):
    text = f"main = newIORef False >>= \\up -> forkIO (writeIORef up True) >> ({spin}) >> print 1"
    report = checked(text, reduce="full")
    assert verdicts(report) == [(True, True)] * 2
    assert report.outputs_compared
    assert report.sides[0].outputs.listed == ("1\n",)


def test_a_count_that_is_read_is_not_forgotten():
    text = """main = do
  up <- newIORef False
  forkIO (writeIORef up True)
  let go n = readIORef up >>= \\b -> unless (b || n == 90) (go (n + 1))
  go 0
"""
    semantics = chfcheck.load("a.hs", text=IMPORTS + text).program.semantics("chf")
    with tuned(replace(Tuning(), values_before_forgetting=8)):
        early = explore(semantics.space("full"), Limits(max_states=40))
        found = explore(early.space.forgetting(), Limits(max_states=400))
        assert (early.should, found.may, found.should) == (None, True, True)
        with planted([Edit(Workspace._open, "term.name.startswith(FORGOTTEN)", "False")]):
            assert explore(early.space.forgetting(), Limits(max_states=400)).should is False


GROWING = {
    "the MVar count (line 3)": "count <- newMVar 0\n  forkIO $ forever $ modifyMVar_ count"
    " (\\n -> return $! n + 1)\n  readMVar count >>= print . (>= 0)",
    "jobs (line 3)": "jobs <- newChan\n  forkIO $ forever $ writeChan jobs 'a' >> putStr \".\"\n"
    '  putStr "go" >> readChan jobs >>= print',
    "the variable tries (line 5)": "up <- newIORef False\n  forkIO (writeIORef up True)\n"
    "  let spin tries = readIORef up >>= \\b -> if b then print tries else spin (tries + 1)\n"
    "  spin 0",
}


@pytest.mark.parametrize("what", GROWING)
def test_what_grows_is_named_with_its_line(what):
    report = checked(f"main = do\n  {GROWING[what]}\n", max_states=250, reduce="full", spot_runs=0)
    assert [side.grows for side in report.sides] == [(what,)] * 2
    assert f"{what} keeps growing, so there may be no end" in " ".join(remarks(report))


@pytest.mark.parametrize(
    "rounds",
    ["replicateM_ 5000", "forM_ [1 .. 5000] . const", f"forM_ {json.dumps('x' * 900)} . const"],
)
def test_a_count_that_has_a_bound_is_not_said_to_be_endless(rounds):
    text = f"""main = do
  count <- newMVar 0
  forkIO $ {rounds} $ modifyMVar_ count (\\n -> return $! n + 1)
  readMVar count >>= print . (>= 0)
"""
    report = checked(text, max_states=150, reduce="full", spot_runs=0)
    assert [(side.limit, side.growing) for side in report.sides] == [("states", False)] * 2
    assert "a higher limit, or fewer threads or rounds would help" in " ".join(remarks(report))


def test_interludes_at_every_turn_change_no_answer():
    hasty = replace(Tuning(), first_interlude=1, effort_before_giving_up=1, first_scout_steps=200)
    answered = 0
    for number in range(25, 49):
        form = forms_of(7, number)["plain"]
        expected = answer_of(form, "chf", "private", Budget(300, 2000), replays=False)
        with tuned(hasty):
            program = chfcheck.load("a.chf", text=form.text)
            report = chfcheck.check(program, reduce="full", max_states=300)
        assert report.status != "error", number
        if expected.complete:
            assert verdicts(report) == [(expected.may, expected.should)] * 2, number
        answered += report.sides[0].limit == "answered"
    assert answered


def test_a_baseline_is_compared_on_what_both_checks_asked_for(scratch):
    path = saved("a.chf", 'putStr "a"')
    assert command("check", path, "--save-baseline", "with.json").code == 0
    assert command("check", path, "--save-baseline", "without.json", "--no-outputs").code == 0
    saved("a.chf", 'putStr "b"')
    assert command("check", path, "--baseline", "with.json").code == 1
    assert command("check", path, "--baseline", "with.json", "--no-outputs").code == 0
    assert command("check", path, "--baseline", "without.json").code == 0
    saved("a.chf", "newMVar () >>= \\full. putMVar full ()")
    assert command("check", path, "--baseline", "without.json", "--no-outputs").code == 1
