"""Which waits are deadlocks."""

import pytest

import chfcheck
from chfcheck.search.limits import Limits
from tests.searching import on_both_sides

IMPORTS = "import Control.Concurrent; import Control.Concurrent.STM; import Control.Monad\n"
TICKING = 'forkIO (forever (putStrLn "tick")) >> '
ACQUIRE = "\nacquire lock = atomically (readTVar lock >>= check >> writeTVar lock False)"
ACQUIRE += "\nrelease lock = atomically (writeTVar lock True)"

# For each: main, and how many threads are in the deadlock.
PROGRAMS = {
    "main waits for an MVar of its own": ("newEmptyMVar >>= takeMVar", 1),
    "and after a worker has ended": (
        "newEmptyMVar >>= \\v -> forkIO (putMVar v ()) >> takeMVar v >> newEmptyMVar >>= takeMVar",
        1,
    ),
    "main retries for good": ("atomically retry", 1),
    "main parks itself while another works": (TICKING + "newEmptyMVar >>= takeMVar", 0),
    "main takes one lock twice while another works": (
        TICKING + "newMVar () >>= \\a -> withMVar a (\\_ -> withMVar a return)",
        1,
    ),
    "main fails": ('error "no"', 0),
    "main fails, and leaves a worker waiting": (
        'newEmptyMVar >>= \\v -> forkIO (takeMVar v) >> error "no"',
        0,
    ),
    "two deadlock before main fails": (
        """replicateM 2 (newMVar ()) >>= \\[a, b] -> work a b >> work b a >> error "no"
work l r = forkIO (withMVar l (\\_ -> withMVar r return))""",
        2,
    ),
    "workers are idle at one queue": (
        """newTQueueIO >>= \\q -> replicateM_ 2 (forkIO (forever (atomically (readTQueue q))))
  >> atomically (writeTQueue q ()) >> forever yield""",
        0,
    ),
    "transactions take locks in opposite orders": (
        """replicateM 2 (newTVarIO True) >>= \\[a, b] -> work a b >> work b a >> forever yield
work l r = forkIO (forever (acquire l >> acquire r >> release r >> release l))"""
        + ACQUIRE,
        2,
    ),
    "main counts for ever beside two that deadlock": (
        """replicateM 2 (newMVar ()) >>= \\[a, b] -> work a b >> work b a >> mapM_ print [1 ..]
work l r = forkIO (forever (withMVar l (\\_ -> withMVar r return)))""",
        2,
    ),
}


@on_both_sides
@pytest.mark.parametrize("situation", PROGRAMS)
def test_how_many_threads_deadlock(situation, side):
    main, count = PROGRAMS[situation]
    program = chfcheck.load("a.hs", text=f"{IMPORTS}main :: IO ()\nmain = {main}\n").program
    found = program.semantics(side).deadlock(Limits(), effort=30_000)
    assert (len(found.obstacles) if found else 0) == count
