"""Loading and running Haskell programs that are given as text."""

import pytest

import chfcheck
from calculus.machinery.errors import InputError
from chfcheck.languages.chf.execution import Execution

IMPORTS = "import Control.Concurrent; import Control.Monad; import Data.IORef; import System.IO\n"


def load(text, name="Main.hs"):
    return chfcheck.load(name, text=text)


def run(text, name="Main.hs", on="ciom1"):
    """What the program prints, and whether main finishes."""
    execution = Execution(load(text, name).program.semantics(on), "round-robin", 0, plain=False)
    output = "".join(step.output for step in execution)
    return output, execution.outcome == "success"


def output(text, name="Main.hs", on="ciom1"):
    printed, finishes = run(text, name, on)
    assert finishes
    return printed


def refusal(text, name="Main.hs"):
    with pytest.raises(InputError) as caught:
        load(text, name)
    return caught.value


def saved(folder, programs):
    paths = [folder / f"P{number}.hs" for number, _ in enumerate(programs)]
    for path, text in zip(paths, programs, strict=True):
        path.write_text(text, encoding="utf-8")
    return paths
