"""Programs mean here what they mean to GHC."""

import random
import re
import struct
from pathlib import Path

import pytest

from calculus.machinery import doubles
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.typecheck.inference import check_module
from chfcheck.languages.haskell.reading.imports import exports, known_modules, library_name
from chfcheck.languages.haskell.reading.modules import library
from tests.chfcheck.languages.haskell import ghc
from tests.chfcheck.languages.haskell.helpers import IMPORTS, load, output, run, saved
from tests.chfcheck.languages.haskell.test_input import ALL_AT_ONCE, READER
from tests.commands import EXAMPLES, ROOT, check, chfcheck, verdicts

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.hs"))
WIDE = sorted(Path(__file__).with_name("programs").glob("wide/*.hs"))
WORKLOADS = sorted((ROOT / "tests/benchmarks/workloads").glob("*.hs"))
SHIPPED = sorted((EXAMPLES / "haskell").glob("*.hs"))


def named(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@named(PROGRAMS)
def test_a_deterministic_program_prints_what_ghc_prints(path):
    expected = ghc.output_of(path)
    assert output(path.read_text("utf-8")).split("\n") == expected.split("\n")


@named(PROGRAMS)
def test_the_core_of_a_program_reads_back_well_typed(path):
    module = load(path.read_text("utf-8")).program.module
    again = read_module(show_module(module))
    check_module(again)
    assert show_module(again) == show_module(module)


@pytest.fixture(scope="module")
def ghc_outputs():
    return dict(zip(WIDE, ghc.outputs_of(WIDE), strict=True))


@named(WIDE)
def test_a_program_too_long_for_the_papers_machine_prints_what_ghc_prints(path, ghc_outputs):
    result = chfcheck("run", path)
    assert (result.code, result.out.split("\n")) == (0, ghc_outputs[path].split("\n"))


def test_the_programs_use_every_function_of_the_library():
    text = "".join(path.read_text("utf-8") for path in [*PROGRAMS, *WIDE, READER])
    text += " ".join(ALL_AT_ONCE)
    used = set(re.findall(r"[\w']+|[-!$%&*+./<=>?\\^|]+", text)) | {"\\\\", "."}
    supported = {
        name
        for module in known_modules()
        for name in exports(module).names
        if not name[0].isupper()
        and library_name(module, name, library().values) in library().values
    }
    # GHC's interpreter has no forkOS, and FAILING has the last.
    assert supported - used == {"forkOS", "forkOSWithUnmask", "errorWithoutStackTrace"}


FAILING = [
    'errorWithoutStackTrace "no"',
    "print (head [] :: Int)",
    "print ([1] !! 1)",
    "print (1 `div` 0)",
    "print (minBound `div` (-1 :: Int))",
    "print (2 ^ (-1))",
    "print (succ (maxBound :: Int))",
    "print (toEnum 2 :: Bool)",
    'print (read "x" :: Int)',
    "print (let f 0 = 0 in f 1)",
    "print (let x | False = 1 in x)",
    "print (let [x] = [1, 2] in x)",
    "print ((\\ ~(Just x) -> x) (Nothing :: Maybe Int))",
    "print (let f !_ = 1 in f undefined)",
    "print (let !x = undefined in 1)",
    "print (case S undefined of S _ -> 1)",
    "print (case undefined of () -> 1)",
    "print (field Other)",
    "print (field ((Other) {field = 1}))",
    "print (foldl' (\\_ x -> x) 0 [undefined, 1])",
    "print (Map.size (Map.singleton 1 undefined))",
    "print (length (force [undefined :: Int]))",
    "do { Just x <- return (Nothing :: Maybe Int); print x }",
    "evaluate undefined",
    "return $! undefined",
    "newIORef 0 >>= \\r -> modifyIORef' r (const undefined)",
    "newIORef 0 >>= \\r -> atomicModifyIORef r undefined",
    "newIORef 0 >>= \\r -> atomicModifyIORef' r (\\_ -> (undefined, ()))",
    "newQSem (-1)",
    "threadDelay undefined",
    'printf "%d" "text" :: IO ()',
    "guard False",
]
AROUND_A_FAILURE = """{-# LANGUAGE BangPatterns #-}
import Control.Concurrent; import Control.DeepSeq; import Control.Exception; import Control.Monad
import Data.IORef; import Data.List; import Text.Printf; import qualified Data.Map.Strict as Map
data S = S {field :: !Int} | Other
main = putStr "before" >> (%s) >> putStr "after"
"""


def test_what_throws_in_ghc_stops_the_thread_here(tmp_path):
    programs = [AROUND_A_FAILURE % action for action in FAILING]
    assert ghc.outputs_of(saved(tmp_path, programs)) == ["before"] * len(programs)
    assert [text for text in programs if run(text) != ("before", False)] == []


# Each program, with all that it can print.
RACES = {
    'm <- newEmptyMVar; forM_ "ab" (forkIO . putMVar m); replicateM 2 (takeMVar m) >>= putStr': (
        "ab ba"
    ),
    'both (putStr "ab") (putStr "X")': "abX Xab",
    'hSetBuffering stdout NoBuffering; both (putStr "ab") (putStr "X")': "abX aXb Xab",
    'putStr "-"; hSetBuffering stdout NoBuffering; both (putStr "ab") (putStr "X"); '
    'hSetBuffering stdout LineBuffering; both (putStr "cd") (putStr "Y")': (
        "-abXcdY -abXYcd -aXbcdY -aXbYcd -XabcdY -XabYcd"
    ),
    'both (threadDelay 1000 >> putStr "a") (yield >> putStr "b")': "ab ba",
    "r <- newIORef 0; join both (modifyIORef r succ); readIORef r >>= putStr . show": "1 2",
    "r <- newIORef 0; join both (atomicModifyIORef' r (\\n -> (n + 1, ()))); "
    "readIORef r >>= putStr . show": "2",
    "c <- newChan; both (writeList2Chan c \"ab\") (writeChan c 'X'); "
    "replicateM 3 (readChan c) >>= putStr": "abX aXb Xab",
    "s <- newQSem 1; let {say t = waitQSem s >> mapM_ putChar t >> signalQSem s}; "
    'both (say "ab") (say "XY")': "abXY XYab",
    "s <- newQSemN 3; let {say t = waitQSemN s 2 >> mapM_ putChar t >> signalQSemN s 2}; "
    'both (say "ab") (say "XY")': "abXY XYab",
    "m <- newMVar 'a'; both (readMVar m >>= putChar) (void (swapMVar m 'b'))": "a b",
}
BOTH = "both a b = do { done <- newEmptyMVar; forkIO (a >> putMVar done ()); b; takeMVar done }\n"


def test_a_race_has_all_of_its_outputs_and_ghc_shows_one(tmp_path):
    paths = saved(tmp_path, [f"{IMPORTS}{BOTH}main = do {{ {body} }}\n" for body in RACES])
    for path, seen, outputs in zip(paths, ghc.outputs_of(paths), RACES.values(), strict=True):
        code, [report] = check(path, "--expect", "should")
        assert (code, set(report["chf"]["outputs"])) == (0, set(outputs.split()))
        assert seen in outputs.split()


def at_size(size, path, folder):
    text = re.sub(r"(?m)^size = \d+", f"size = {size}", path.read_text("utf-8"))
    return saved(folder, [text])[0]


@named(WORKLOADS)
def test_a_workload_gets_its_verdict_and_runs_as_ghc_can(path, tmp_path):
    assert "-- expect:" in path.read_text("utf-8")
    assert check(at_size(2, path, tmp_path))[0] == 0
    # Three printers have more outputs than a report lists.
    larger = at_size(2 if path.stem == "printers" else 3, path, tmp_path)
    outputs = check(larger)[1][0]["ciom1"]["outputs"]
    assert chfcheck("run", larger).out in outputs
    assert ghc.outputs_of([larger])[0] in outputs


@named(SHIPPED)
def test_the_core_of_an_example_gets_the_same_verdicts(path, tmp_path):
    core = tmp_path / "core.chf"
    core.write_text(chfcheck("translate", path, "--to", "core").out, "utf-8")
    code, [haskell, translated] = check(path, core)
    assert code == 0
    assert verdicts(haskell) == verdicts(translated)
    assert haskell["chf"]["outputs"] == translated["chf"]["outputs"]


def test_ghc_runs_the_examples_to_an_output_that_was_found():
    # A deadlock would hang GHC's interpreter, and Logger's thread outlives its main.
    paths = [p for p in SHIPPED if "may, should" in p.read_text("utf-8")]
    paths = [p for p in paths if p.stem not in ("Futures", "Logger")]
    for path, seen in zip(paths, ghc.outputs_of(paths), strict=True):
        assert seen in check(path)[1][0]["chf"]["outputs"]


def test_doubles_are_shown_as_ghc_shows_them(tmp_path):
    rng = random.Random(1)
    patterns = [rng.getrandbits(64) for _ in range(150)]
    short = [rng.randrange(10**4) / 10 ** rng.randrange(6) for _ in range(150)]
    patterns += [struct.unpack("<Q", struct.pack("<d", x))[0] for x in short]
    program = f"""import GHC.Float; import Numeric
main = sequence_ [ putStrLn (unwords [show x, showFFloat (Just 2) x "", showEFloat (Just 1) x ""])
                 | x <- map castWord64ToDouble {patterns} ]
"""
    numbers = [struct.unpack("<d", struct.pack("<Q", bits))[0] for bits in patterns]
    styles = (("g", -1), ("f", 2), ("e", 1))
    shown = [" ".join(doubles.show(x, doubles.DOUBLE, *style) for style in styles) for x in numbers]
    assert shown == ghc.output_of(saved(tmp_path, [program])[0]).splitlines()
