"""Traces of Haskell speak of the user's lines and of the user's calls."""

from tests.searching import on_both_sides
from tests.tracing import traced

IMPORTS = "import Control.Concurrent\nimport Control.Monad\n"
"""Two lines, so each program below starts at line 3."""

BANK = """\
main = do
  account1 <- newMVar 1
  account2 <- newMVar 2
  done <- newEmptyMVar
  forkIO (transfer account1 account2 >> putMVar done ())
  transfer account2 account1
  takeMVar done
transfer from to = do
  a <- takeMVar from
  b <- takeMVar to
  putMVar from b
  putMVar to (a :: Int)
"""


def haskell(text, **options):
    return traced(IMPORTS + text, "folder/Bank.hs", **options)


def lines(rows):
    return [(row.line, row.text) for row in rows if row.kind != "success"]


@on_both_sides
def test_a_wait_names_its_line_and_that_of_the_holder(side):
    text = haskell(BANK, to="doom", on=side).render()
    assert "Bank.hs:12  thread 1 waits for account2, last taken by main at line 11" in text
    assert "Bank.hs:12  main waits for account1, last taken by thread 1 at line 11" in text
    assert "takes done" not in text


@on_both_sides
def test_each_thread_has_its_place_in_the_last_state(side):
    (run,) = haskell(BANK, to="doom", on=side).runs
    assert run.snapshots()[-1].lines == {"main": 12, "thread 1": 12}
    assert [option.text for option in run.choices().crossings[0].options] == ["forks thread 1"]


@on_both_sides
def test_a_library_call_is_one_row_each_time_a_shared_action_is_run(side):
    program = """\
main = do
  items <- newChan
  replicateM_ 2 $ do
    writeChan items 'x'
    item <- readChan items
    putStrLn [item]
"""
    (run,) = haskell(program, on=side).runs
    once = [(6, "calls writeChan items 'x'"), (7, "calls readChan items"), (8, 'prints "x\\n"')]
    assert lines(run.rows) == 2 * once
    assert [row.kind for row in run.calls if row.line == 7] == 2 * ["take", "read", "put"]


@on_both_sides
def test_the_library_goes_on_after_a_function_of_the_users(side):
    program = """\
main = do
  counter <- newMVar 'a'
  modifyMVar_ counter $ \\c -> do
    putStr "in"
    return (succ c)
"""
    (run,) = haskell(program, on=side).runs
    assert lines(run.rows) == [
        (5, "calls modifyMVar_ counter"),
        (6, 'prints "in"'),
        (5, "goes on in modifyMVar_ counter"),
    ]


@on_both_sides
def test_a_wait_for_the_librarys_own_mvar_names_the_call(side):
    program = "main = do\n  items <- newChan\n  x <- readChan items\n  putStr x\n"
    (run,) = haskell(program, to="doom", on=side).runs
    assert lines(run.ending.reasons) == [(5, "waits in readChan items")]


@on_both_sides
def test_a_delay_on_the_way_to_doom_is_pointed_out(side):
    program = """\
main = do
  token <- newMVar ()
  forkIO $ do
    threadDelay 1000
    takeMVar token
  takeMVar token
"""
    (run,) = haskell(program, to="doom", on=side).runs
    assert run.notes[0].startswith("thread 1 passes a threadDelay at line 6.")
