"""Whatever a racy program prints under GHC's threaded runtime is among the outputs found."""

import pytest

from tests.chfcheck.languages.haskell import ghc
from tests.chfcheck.languages.haskell.helpers import IMPORTS, saved
from tests.commands import check

RUNS = 200
PATIENCE = 5000

HELPERS = """\
spawn action = do { done <- newEmptyMVar; forkIO (action >>= putMVar done); return (takeMVar done) }
together actions = mapM spawn actions >>= sequence
"""

# The statements of each main. None can deadlock.
RACES = {
    "late output": """
        forkIO (putStrLn "child")
        putStrLn "main"
    """,
    "woken by the last put": """
        go <- newEmptyMVar
        ready <- newEmptyMVar
        forkIO (putMVar ready () >> takeMVar go >> putStrLn "woken")
        takeMVar ready
        putMVar go ()
    """,
    "woken by the last take": """
        slot <- newMVar ()
        forkIO (putMVar slot () >> putStrLn "refilled")
        yield
        takeMVar slot
    """,
    "forked last": """
        putStrLn "main"
        forM_ "ab" (forkIO . putChar)
    """,
    "logging daemon": """
        inbox <- newChan
        forkIO (forever (readChan inbox >>= putStrLn))
        mapM_ (writeChan inbox) ["one", "two", "three"]
    """,
    "ticking daemon": """
        ticks <- newEmptyMVar
        forkIO (forever (putMVar ticks () >> putChar '.'))
        replicateM_ 2 (takeMVar ticks >> putChar 'm')
    """,
    "lost update": """
        counter <- newIORef (0 :: Int)
        let bump = do { n <- readIORef counter; yield; writeIORef counter (n + 1) }
        together [bump >> bump, bump]
        readIORef counter >>= print
    """,
    "order of updates": """
        total <- newMVar (1 :: Int)
        together [modifyMVar_ total (return . f) | f <- [(+ 1), (* 3), negate]]
        readMVar total >>= print
    """,
    "two writers": """
        items <- newChan
        forkIO (writeList2Chan items "ab")
        forkIO (writeList2Chan items "XY")
        replicateM 4 (readChan items) >>= putStrLn
    """,
    "two readers": """
        items <- newChan
        waits <- replicateM 2 (spawn (replicateM 2 (readChan items)))
        writeList2Chan items "abcd"
        sequence waits >>= putStrLn . unwords
    """,
    "semaphore": """
        room <- newQSem 2
        together [waitQSem room >> mapM_ putChar t >> signalQSem room | t <- ["aA", "bB", "c"]]
    """,
    "semaphore of quantities": """
        stock <- newQSemN 0
        forkIO (waitQSemN stock 2 >> putChar '2')
        forkIO (waitQSemN stock 1 >> putChar '1')
        signalQSemN stock 1
        putChar 'm'
        signalQSemN stock 2
    """,
    "unbuffered": """
        hSetBuffering stdout NoBuffering
        together [putStrLn "ab", print 12]
    """,
    "unbuffered and cut short": """
        hSetBuffering stdout NoBuffering
        forkIO (putStr "child")
        putStr "MA"
    """,
    "line buffered": """
        hSetBuffering stdout LineBuffering
        wait <- spawn (mapM_ putStrLn ["a", "b"])
        mapM_ print [1, 2]
        wait
    """,
    "sleepers": """
        together [threadDelay 100 >> putChar c | c <- "ab"]
        forkIO (putChar 'c')
        threadDelay 1
    """,
}


def source(name):
    return f"{IMPORTS}{HELPERS}main = do{RACES[name]}"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Gives a program's outputs, running it each time that one is asked for."""
    built = ghc.Threaded([source(name) for name in RACES], tmp_path_factory.mktemp("threaded"))
    return lambda name, count: (built.output(list(RACES).index(name), n) for n in range(count))


@pytest.mark.parametrize("name", RACES)
def test_every_output_of_ghc_is_found(name, runs, tmp_path):
    code, [report] = check(*saved(tmp_path, [source(name)]), "--expect", "should")
    assert (code, report["chf"]["outputs_complete"]) == (0, True)
    assert set(runs(name, RUNS)) - set(report["chf"]["outputs"]) == set()


@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("late output", {"main\n", "main\nchild\n"}),
        ("woken by the last put", {"", "woken\n"}),
        ("lost update", {"2\n", "3\n"}),
    ],
)
def test_the_runs_of_ghc_do_race(name, outputs, runs):
    """Otherwise the comparison would pass for nothing. A busy machine only needs more runs."""
    seen = set()
    for output in runs(name, PATIENCE):
        seen.add(output)
        if outputs <= seen:
            break
    assert outputs <= seen
