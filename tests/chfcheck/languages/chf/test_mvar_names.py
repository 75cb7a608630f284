"""`check` and `trace` name MVars, and waits for them, in words that are in the user's file."""

import re

import pytest

import chfcheck
from tests.searching import on_both_sides

IMPORTS = "".join(
    f"import Control.{name}; " for name in ("Concurrent", "Concurrent.Async", "Concurrent.STM")
)

RECORD = """data Account = Account { balance :: MVar Int }
open = Account <$> newEmptyMVar
main = do
  alice <- open
  bob <- open
  takeMVar (balance bob)"""
HELPER = """newLock = do { m <- newEmptyMVar; return (Just m) }
main = do
  db <- newLock
  cache <- newLock
  mapM_ takeMVar cache"""
PATTERN = "main = do\n  [a, b] <- replicateM 2 newEmptyMVar\n  putMVar a b' >> takeMVar b\nb' = 'x'"
ASYNC = "main = do\n  outcome <- newEmptyMVar\n  job <- async (takeMVar outcome)\n  wait job"
JOBS = "main = newEmptyMVar >>= \\v -> mapM async [takeMVar v] >>= mapM_ wait"
TCHAN = """main = do
  news <- newBroadcastTChanIO
  atomically (writeTChan news 'a')
  mine <- atomically (dupTChan news)
  atomically (readTChan mine)"""
SEMAPHORE = "main = do\n  seats <- newQSem 1\n  forkIO (waitQSem seats)\n  waitQSem seats"
SERVER = """main = do
  inbox <- newEmptyMVar
  replicateM_ 3 $ do
    reply <- newEmptyMVar
    putMVar inbox reply"""
WORKERS = """main = do
  gate <- newEmptyMVar
  forM_ "ab" $ \\_ -> do { worker <- forkIO (takeMVar gate); return worker }
  takeMVar gate"""

TOLD = {
    "workers": (WORKERS, "worker#2 waits to take from the empty MVar gate", "main forks worker#2"),
    "record": (
        RECORD,
        "MVar bob#1 (made on line 3, by way of line 6), in takeMVar (balance bob) on line 7",
        "main waits in takeMVar (balance bob) for bob#1, which was never filled",
    ),
    "helper": (
        HELPER,
        "MVar m#2 (made on line 2, by way of line 5), on line 6",
        "m#2 is made on line 2, by way of line 5.",
    ),
    "pattern": (PATTERN, "MVar [a,b]#2 (made on line 3)", "[a,b]#1 and [a,b]#2 are made, in that"),
    "async": (ASYNC, "main waits in wait job, on line 5", "job waits for outcome, which was"),
    "jobs": (JOBS, "main waits for thread 1, in wait", "main waits for thread 1, in wait"),
    "tchan": (TCHAN, "main waits in atomically (readTChan mine)", "main atomically writes news"),
    "semaphore": (SEMAPHORE, "waits in waitQSem seats", "instead, main goes on in waitQSem seats."),
    "server": (SERVER, "the full MVar inbox, on line 6", "main puts reply#1 into inbox"),
}


def loaded(text):
    return chfcheck.load("a.hs", text=f"{IMPORTS}import Control.Monad\n{text}")


def traced(text):
    trace = chfcheck.trace(loaded(text), to="doom", reduce="private")
    return " ".join(trace.render().split())


@pytest.mark.parametrize("name", TOLD)
def test_no_name_is_one_that_the_user_cannot_find(name):
    text, in_check, in_trace = TOLD[name]
    why, trace = "; ".join(chfcheck.check(loaded(text), on="ciom1").sides[0].why), traced(text)
    assert in_check in why
    assert in_trace in trace
    assert not re.search(r"\bmvar|\w'\d", why + trace)


@on_both_sides
def test_making_an_empty_mvar_again_is_not_told_as_a_take(side):
    text = "main = forever $ do\n  v <- newEmptyMVar\n  forkIO (putMVar v ())\n  takeMVar v"
    (run,) = chfcheck.trace(loaded(text), to="doom", on=side, reduce="full").runs
    assert {row.line for row in run.rows if row.kind == "take"} == {5}


def test_a_call_on_a_parameter_says_which_mvar_it_is():
    text = "twice m = withMVar m $ \\_ -> takeMVar m\nmain = do { lock <- newMVar (); twice lock }"
    assert "main calls withMVar m, on lock" in traced(text)


def test_a_job_that_is_waited_for_is_part_of_a_cycle():
    text = "main = do\n  m <- newMVar ()\n  job <- async (takeMVar m)\n  takeMVar m >> wait job"
    assert "Cycle of waiting: main → job → main" in traced(text)


def test_a_parameter_that_is_spelt_like_an_mvar_gets_no_number():
    (run,) = chfcheck.trace(loaded(SERVER), to="doom").runs
    terms = ["".join(s.text for s in part.term) for at in run.snapshots() for part in at.parts]
    assert any("λreply." in term for term in terms)
    assert not any("λreply#" in term for term in terms)
