"""Races with exceptions, kills and transactions. Their outputs are reasoned out."""

import pytest

from calculus.terms import ForkIO, Future, is_basic
from calculus.typecheck.inference import check_module
from chfcheck.languages.haskell.lowering.runtime import Need
from chfcheck.languages.haskell.reading.modules import library
from chfcheck.languages.haskell.types import TypePrinter
from tests.chfcheck.languages.haskell import ghc
from tests.chfcheck.languages.haskell.helpers import IMPORTS, load, output, saved
from tests.commands import check, verdicts

HEAD = f"""{IMPORTS}import Control.Concurrent.Async; import Control.Concurrent.STM
import Control.Exception; import System.Exit; import System.IO.Unsafe; import System.Timeout
anyway action handler = action `catch` \\(SomeException _) -> handler
never = forever (threadDelay 1000000) :: IO ()
{{-# NOINLINE lock #-}}
lock = unsafePerformIO (newMVar 'a')
"""

SHOULD, MAY, NEVER = (True, True), (True, False), (False, False)

# The statements of each main, its verdict, and all that it can print, with - for nothing.
RACES = {
    "ExitSuccess is success": ('putStr "a"; exitSuccess; putStr "b"', SHOULD, "a"),
    "ExitFailure is not": ('exitWith (ExitFailure 1) `finally` putStr "a"', NEVER, ""),
    "an exit ends only its thread": (
        'd <- newEmptyMVar; forkIO (exitSuccess `finally` putMVar d ()); takeMVar d; putStr "a"',
        SHOULD,
        "a",
    ),
    "ExitSuccess thrown at main": (
        'me <- myThreadId; forkIO (throwTo me ExitSuccess); never `finally` putStr "a"',
        SHOULD,
        "- a",
    ),
    "a failed match puts the value back": (
        "forkIO (modifyMVar_ lock (\\'b' -> return 'c')); readMVar lock >>= putChar",
        SHOULD,
        "a",
    ),
    "so does a division": (
        "m <- newMVar 0; forkIO (withMVar m (\\n -> print (1 `div` n))); "
        "readMVar m >>= putStr . show",
        SHOULD,
        "0",
    ),
    "a kill before the handler, in it, or after it": (
        't <- forkIO (anyway (putStr "a") (putStr "h") >> putStr "b"); killThread t; putStr "m"',
        SHOULD,
        "m am abm hm mh hbm hmb mhb ahm amh ahbm ahmb amhb",
    ),
    "a taker whose MVar is filled is not hit": (
        "m <- newEmptyMVar; t <- mask_ (forkIO (takeMVar m >>= putChar)); putMVar m 'a'; "
        'killThread t; putStr "m"',
        SHOULD,
        "am",
    ),
    "a masked thread is hit at a delay, and not at output or yield": (
        't <- mask_ (forkIO (putStr "a" >> yield >> putStr "b" >> threadDelay 1 >> putStr "c")); '
        "killThread t",
        SHOULD,
        "ab abc",
    ),
    "a masked thread never waits for an IORef": (
        "r <- newIORef 0; forkIO (writeIORef r 1); "
        't <- mask_ (forkIO (writeIORef r 2 >> readIORef r >> putStr "a")); killThread t',
        SHOULD,
        "a",
    ),
    "a kill never leaves an IORef empty": (
        "r <- newIORef 0; t <- forkIO (writeIORef r 1 >> "
        "atomicModifyIORef' r (\\n -> (n + 1, ()))); "
        "killThread t; readIORef r >>= putStr . show",
        SHOULD,
        "0 1 2",
    ),
    "nor the count of threads": (
        "t <- forkIO (void (forkIO (return ()))); killThread t; u <- forkIO (return ()); "
        "putStr (show (t == u))",
        SHOULD,
        "False",
    ),
    "a fork whose id is dropped inherits the mask": (
        'm <- newEmptyMVar; mask_ (forkIO (myThreadId >>= putMVar m >> putStr "a") >> return ()); '
        "takeMVar m >>= killThread",
        SHOULD,
        "a",
    ),
    "a thrower that is hit withdraws": (
        "go <- newEmptyMVar; d <- newEmptyMVar; "
        "t <- uninterruptibleMask_ (forkIOWithUnmask (\\u -> takeMVar go >> u (putMVar d ()))); "
        "k <- forkIO (killThread t); killThread k; putMVar go (); takeMVar d",
        SHOULD,
        "-",
    ),
    "a handler is masked": (
        'd <- newEmptyMVar; t <- forkIO (anyway (throwIO Overflow) (putMVar d () >> putStr "a")); '
        "takeMVar d; killThread t",
        SHOULD,
        "a",
    ),
    "a killed writer leaves a Chan whole": (
        "c <- newChan; t <- forkIO (writeChan c 'a'); killThread t; writeChan c 'b'; "
        "readChan c >>= putChar",
        SHOULD,
        "a b",
    ),
    "a killed waiter takes no unit": (
        's <- newQSem 0; t <- forkIO (bracket_ (waitQSem s) (signalQSem s) (putStr "a")); '
        "signalQSem s; killThread t; waitQSem s",
        SHOULD,
        "- a",
    ),
    "nor any quantity": (
        's <- newQSemN 1; t <- forkIO (bracket_ (waitQSemN s 2) (signalQSemN s 2) (putStr "a")); '
        "forkIO (signalQSemN s 1); killThread t; waitQSemN s 2",
        SHOULD,
        "- a",
    ),
    "a timeout can fire after the last effect": (
        'timeout 10 (putStr "a") >>= putStr . maybe "n" (const "j")',
        SHOULD,
        "n an aj",
    ),
    "each timeout knows its own": (
        'timeout 10 (timeout 10 never >> putStr "i") >>= putStr . maybe "n" (const "j")',
        SHOULD,
        "n in ij",
    ),
    "a timeout cannot break a mask": (
        'uninterruptibleMask_ (timeout 1 (threadDelay 100)) >>= putStr . maybe "n" (const "j")',
        SHOULD,
        "j",
    ),
    "a handler can swallow a timeout": ("timeout 10 (anyway never never)", MAY, "-"),
    "orElse prefers its first branch": (
        "v <- newTVarIO False; forkIO (atomically (writeTVar v True)); "
        "atomically (('a' <$ (readTVar v >>= check)) `orElse` (readTVar v >>= \\b -> "
        "return (if b then 'x' else 'b'))) >>= putChar",
        SHOULD,
        "a b",
    ),
    "catchSTM catches no kill": (
        "t <- mask_ (forkIO (atomically (retry `catchSTM` \\(SomeException _) -> return ()) >> "
        'putStr "a")); killThread t',
        SHOULD,
        "-",
    ),
    "a retry that nobody ends is a deadlock": ("anyway (atomically retry) (return ())", NEVER, ""),
    "a full TBQueue makes its writer wait": (
        "q <- newTBQueueIO 1; "
        'forkIO (forM_ "ab" (\\c -> atomically (writeTBQueue q c) >> putChar c)); '
        'putStr "m"; atomically (readTBQueue q)',
        SHOULD,
        "m am ma amb mab",
    ),
    "the loser of a race has cleaned up": (
        'race_ (return ()) (never `finally` putStr "c"); putStr "m"',
        SHOULD,
        "m cm",
    ),
    "a failure cancels the other side": (
        'anyway (concurrently_ (putStr "a" >> never) (throwIO Overflow)) (putStr "m")',
        SHOULD,
        "m am",
    ),
    "so does one that nobody threw": (
        "forkFinally (mapConcurrently_ id [never, head []]) (\\_ -> void (takeMVar lock)); "
        "putMVar lock 'b'",
        SHOULD,
        "-",
    ),
    "a killed race kills both sides": (
        't <- async (race_ (putStr "a") (putStr "b")); cancel t; putStr "m"',
        SHOULD,
        "m am bm abm bam",
    ),
    "mapConcurrently keeps the order of results": (
        'mapConcurrently (\\c -> putChar c >> return c) "ab" >>= putStr',
        SHOULD,
        "abab baab",
    ),
    "a link brings main down": ('async (throwIO Overflow) >>= link; putStr "a"', MAY, "a"),
}


def source(body):
    return f"{HEAD}main = do {{ {body} }}\n"


def outputs(name):
    return {text.strip("-") for text in RACES[name][2].split()}


@pytest.mark.parametrize("name", RACES)
def test_a_race_has_its_verdict_and_outputs(name, tmp_path):
    body, verdict, _ = RACES[name]
    check_module(load(source(body)).program.module)
    [report] = check(*saved(tmp_path, [source(body)]))[1]
    assert verdicts(report) == [verdict, verdict]
    assert set(report["chf"]["outputs"]) == set(report["ciom1"]["outputs"]) == outputs(name)


def test_ghc_prints_nothing_else(tmp_path):
    names = [name for name, (_, verdict, _) in RACES.items() if verdict == SHOULD]
    built = ghc.Threaded([source(RACES[name][0]) for name in names], tmp_path)
    for index, name in enumerate(names):
        assert {built.output(index, run) for run in range(20)} <= outputs(name), name


def nodes(body):
    return list(load(source(body)).program.module.process.components["main"].walk())


def test_a_program_in_which_nothing_throws_pays_nothing():
    body = (
        "forkIO (mask_ (modifyMVar_ lock return)); concurrently (withMVar lock putChar) (print 1)"
    )
    assert is_basic(nodes(body))


def test_only_a_thread_whose_id_is_used_has_one():
    body = "replicateM_ 2 (forkIO never); job <- async never; cancel job"
    forks = {type(node): node.place for node in nodes(body) if isinstance(node, ForkIO | Future)}
    assert (forks[Future].label, forks[ForkIO].label) == ("", "job")


def test_a_future_that_threw_throws_at_whoever_needs_it():
    body = 'x <- future (throwIO Overflow); putStr "a"; anyway (print (x + 1)) (putStr "b")'
    assert output(source(body)) == "ab"


def test_a_bound_thread_can_unmask():
    body = (
        "m <- newEmptyMVar; mask_ (forkOSWithUnmask (\\u -> u getMaskingState >>= putMVar m)); "
        "takeMVar m >>= print"
    )
    assert output(source(body)) == "Unmasked\n"


def test_the_names_of_chf_stay_clear_of_the_programs():
    text = """import qualified Control.Concurrent as C; import qualified Control.Exception as E
data Exception = Failure ThreadId deriving Show
data ThreadId = ThreadId deriving Show
instance E.Exception Exception
main = (C.myThreadId >>= (`C.throwTo` Failure ThreadId)) `E.catch` \\e@(Failure _) -> print e
"""
    check_module(load(text).program.module)
    assert output(text) == "Failure ThreadId\n"


@pytest.mark.parametrize("name", ["BlockedIndefinitelyOnMVar", "BlockedIndefinitelyOnSTM"])
def test_a_handler_for_a_deadlock_gets_a_warning(name):
    [warning] = load(source(f"never `catch` \\{name} -> return ()")).warnings
    assert f"a deadlock does not throw `{name}`" in warning.message
    assert warning.place.line == HEAD.count("\n") + 1


def test_what_takes_the_place_of_a_definition_has_its_signature():
    def signature(name):
        variables, context, t = library().values.get(name).scheme
        show = TypePrinter()
        return [*map(show.show, variables), *map(show.constraint, context), show.show(t)]

    prefixes = tuple(f"{need.value}'" for need in Need)
    names = [name for name in library().values if name.startswith(prefixes)]
    assert len(names) > 20
    assert [name for name in names if signature(name) != signature(name.partition("'")[2])] == []
