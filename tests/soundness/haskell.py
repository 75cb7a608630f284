"""Small concurrent Haskell programs, and their padding at the level of the source."""

import re

from tests.soundness.padding import amounts

_HEADER = """import Control.Concurrent
import Control.Monad
import Data.IORef

finish :: IO ()
finish = return ()

signal :: MVar Int -> IO ()
signal m = putMVar m 1

main :: IO ()
main = do
"""

# How each shared object is made, and what a thread may do with it. A pad may go at each @.
_OBJECTS = {
    "cell <- newMVar (0 :: Int)": [
        "takeMVar cell >>= \\n -> @(putMVar cell (1 - n))",
        "modifyMVar_ cell (\\n -> return (@(n + 1)))",
        'readMVar cell >>= \\n -> when (n > 0) (@(putStr "up"))',
        "void (takeMVar cell)",
        'withMVar cell (\\_ -> @(putStr "in"))',
    ],
    "done <- newEmptyMVar :: IO (MVar Int)": ["signal done", "signal done", "void (takeMVar done)"],
    "inbox <- newMVar finish": ["join (readMVar inbox)", 'void (swapMVar inbox (@(putStr "x")))'],
    "box <- newMVar () >>= newMVar": [
        "readMVar box >>= \\m -> @(takeMVar m)",
        "takeMVar box >>= \\m -> @(putMVar m ())",
    ],
    "ref <- newIORef False": [
        "modifyIORef ref not",
        'readIORef ref >>= \\b -> @(putStr (if b then "t" else "f"))',
    ],
    "chan <- newChan :: IO (Chan String)": ['writeChan chan (@("m"))', "readChan chan >>= putStr"],
}
_ANYWHERE = ['putStr "a"', 'putStrLn "b"', "finish"]

# Each is an Int that is not negative, with about how many steps it takes for each unit of n.
_WORK = {
    "foldl min 1 [1 .. {n}]": 35,
    "sum [1 .. {n}]": 35,
    "head (reverse [0 .. {n}])": 30,
    "foldr (+) 0 (replicate {n} 1)": 25,
    "iterate id 1 !! {n}": 25,
    "let go k = if k == (0 :: Int) then 0 else go (k - 1) in go {n}": 10,
}


def haskell_script(chance):
    """A program with a mark, @, before each expression that may be padded."""
    objects = chance.sample(list(_OBJECTS), chance.choice([1, 1, 2]))
    actions = [action for made in objects for action in _OBJECTS[made]] * 2 + _ANYWHERE

    def some(lengths):
        return [f"@({action})" for action in chance.choices(actions, k=chance.choice(lengths))]

    lines = list(objects)
    for _ in range(chance.choice([1, 1, 2])):
        fork = f"forkIO (do {{ {'; '.join(some([1, 1, 2]))} }})"
        lines.append(f"replicateM_ 2 ({fork})" if chance.random() < 0.15 else fork)
    return _HEADER + "".join(f"  {line}\n" for line in [*lines, *some([1, 2])])


def unpadded(marked):
    return marked.replace("@", "")


def padded(marked, chance, scale):
    marks = [mark.start() for mark in re.finditer("@", marked)]
    pads = {chance.choice(marks): _pad(chance, steps) for steps in amounts(chance, scale)}
    return re.sub("@", lambda mark: pads.get(mark.start(), ""), marked)


def _pad(chance, steps):
    """A function that does some work, and then gives its argument back."""
    if chance.random() < 0.2:
        length = min(steps, 150)
        chain = "".join(f"x{i} = x{i + 1}; " for i in range(length))
        return f"seq (let {{ {chain}x{length} = () }} in x0) "
    work, cost = chance.choice(list(_WORK.items()))
    use = chance.choice(["x", "x * x * x", "x * x + x"])
    return f"seq (let x = ({work.format(n=steps // cost)}) :: Int in {use}) "
