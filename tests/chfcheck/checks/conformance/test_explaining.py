"""What `check` and `trace` say of a Haskell program's bad runs, and of deadlocks."""

import pytest

import chfcheck
from chfcheck.checks.fuzzing import generate
from chfcheck.explain.traces import doom
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.endings import ending_from
from chfcheck.search.explorer import explore
from chfcheck.search.limits import Limits
from chfcheck.search.witnesses import last_state, run_to
from reports.conformance.wording import remarks

IMPORTS = "import Control.Concurrent; import Control.Monad\n"

PHILOSOPHERS = """main = do
  forks <- replicateM 3 (newMVar ())
  forM_ [0 .. 2] $ \\i -> forkIO $ forever $ do
    let [l, r] = map (forks !!) (ORDER [i, (i + 1) `mod` 3])
    takeMVar l >> takeMVar r
    putMVar l () >> putMVar r ()
  forever (threadDelay 1000000)
"""
GREEDY = PHILOSOPHERS.replace("ORDER", "id")
ORDERED = PHILOSOPHERS.replace("ORDER", "(\\xs -> [minimum xs, maximum xs])")


def loaded(text):
    return chfcheck.load("a.hs", text=IMPORTS + text)


def said(text):
    return "\n".join(remarks(chfcheck.check(loaded(text), reduce="full")))


def test_a_wait_in_the_library_is_told_by_its_call_and_line():
    text = "main = do\n  queue <- newChan\n  writeChan queue 'a'\n  forever (readChan queue)"
    assert "main waits in readChan queue, on line 5" in said(text)


def test_an_mvar_of_a_list_is_told_by_its_number_and_where_it_was_made():
    text = "main = do\n  boxes <- replicateM 3 newEmptyMVar\n  takeMVar (boxes !! 1)"
    assert "the empty MVar boxes#2 (made on line 3), in takeMVar (boxes !! 1) on line 4" in said(
        text
    )
    shown = chfcheck.trace(loaded(text), to="doom").render()
    assert "main waits for boxes#2" in shown
    assert "boxes#1, boxes#2 and boxes#3 are made, in that order, on line 3" in shown


def test_a_loop_that_does_nothing_is_no_black_hole():
    report = chfcheck.check(loaded("main = forever yield"))
    assert [side.why for side in report.sides] == [("main loops for ever",)] * 2


def test_a_child_that_ends_is_not_said_to_loop():
    text = "main = forever $ newEmptyMVar >>= \\v -> forkIO (putMVar v ()) >> takeMVar v"
    assert "in a bad run, main loops for ever\n" in said(text)
    assert "main loops for ever" in chfcheck.trace(loaded(text), to="doom").render()


@pytest.mark.parametrize(
    ("body", "is_blamed"),
    [
        ("forever (threadDelay 1)", False),
        ("forkIO (return ()) >> threadDelay 1 >> takeMVar v >> takeMVar v", False),
        ("forkIO (threadDelay 1 >> void (takeMVar v)) >> takeMVar v", True),
        ("threadDelay 1 >> forkIO (takeMVar v) >> takeMVar v", False),
        ("forkIO (takeMVar v >> threadDelay 1) >> takeMVar v", False),
        ("forkIO (takeMVar v) >> threadDelay 1 >> tryReadMVar v >>= mapM_ (error [])", True),
    ],
)
def test_sleeping_is_blamed_only_where_a_race_can_be_won(body, is_blamed):
    text = f"main = newMVar () >>= \\v -> {body}"
    assert ("relies on sleeping" in said(text)) == is_blamed
    assert ("passes a threadDelay" in chfcheck.trace(loaded(text), to="doom").render()) == is_blamed


def test_endless_philosophers_are_said_to_deadlock_if_they_can():
    report = chfcheck.check(loaded(GREEDY), reduce="full")
    assert report.passed
    for side in report.sides:
        assert side.may is False
        assert [sentence[:14] for sentence in side.deadlock.why] == [
            f"thread {n} waits" for n in (1, 2, 3)
        ]
        assert not any("thread" in sentence and "loop" in sentence for sentence in side.why[:1])
    assert "no threads can deadlock" in said(ORDERED)


def test_a_trace_goes_to_a_deadlock_or_says_that_there_is_none():
    assert "Cycle of waiting: thread 1 → " in chfcheck.trace(loaded(GREEDY), to="deadlock").render()
    assert chfcheck.trace(loaded(ORDERED), to="deadlock").status == "none"


def test_a_program_that_never_ends_has_no_point_of_no_return(monkeypatch):
    asked = []
    decide = doom._decide
    monkeypatch.setattr(doom, "_decide", lambda *args: asked.append(args) or decide(*args))
    text = (
        "main = do\n  v <- newEmptyMVar\n  forkIO (forever (putMVar v ()))\n  forever (takeMVar v)"
    )
    (run,) = chfcheck.trace(loaded(text), to="doom", reduce="private").runs
    assert (run.turn, len(asked)) == (None, 1)
    assert "`--to deadlock`" in run.notes[-1]


def test_workers_can_deadlock_although_main_always_finishes():
    text = """main = do
  [a, b] <- replicateM 2 (newMVar ())
  forkIO (withMVar a (\\_ -> withMVar b return))
  forkIO (withMVar b (\\_ -> withMVar a return))
  putStrLn "bye"
"""
    assert chfcheck.trace(loaded(text), to="deadlock").status == "found"
    assert chfcheck.trace(loaded(text), to="doom").status == "none"


def test_idle_workers_do_not_wait_for_each_other():
    text = """main = do
  jobs <- newChan
  replicateM_ 2 (forkIO (forever (readChan jobs >>= print)))
  writeChan jobs 'a' >> forever yield
"""
    assert "no threads can deadlock" in said(text)


@pytest.mark.parametrize("side", ["chf", "ciom1"])
def test_no_dead_end_of_the_plainer_search_is_missed(side):
    dead_ends = 0
    for number in range(80):
        semantics = ChfProgram(generate(9, number, exceptions="never")).semantics(side)
        found = explore(semantics.space("private"), Limits(max_states=60))
        for state in [state for state in found.doomed if not found.graph.targets(state)][:1]:
            ending = ending_from(semantics, last_state(semantics, run_to(found, state)))
            if not ending.going_on and ending.obstacles[0].awaits:
                dead_ends += 1
                assert semantics.deadlock(Limits(), 50_000), number
    assert dead_ends > 8
