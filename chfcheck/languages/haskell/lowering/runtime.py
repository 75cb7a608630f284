"""What a program needs of GHC's runtime beyond CHF. Only a program that can tell pays for it."""

from collections.abc import Iterator, Mapping
from enum import Enum
from typing import NamedTuple

from calculus.terms import FALSE, Expr, Lit
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.entities import Binding

MAIN_THREAD = 1

# The MVars that all threads share, with what they hold at the start.
SHARED: dict[str, Expr] = {"lastThread": Lit(MAIN_THREAD), "isUnbuffered": FALSE}


class Output(Enum):
    """What one step writes. The values are constructors of the library."""

    WHOLE = "WholeStrings"
    CHARACTERS = "Characters"
    SWITCHED = "AsLastSet"


class Runtime(NamedTuple):
    numbers_threads: bool = False
    """Whether every action is a function of the number of the thread that runs it."""
    output: Output = Output.WHOLE


def runtime_for(main: Binding, reached: Mapping[str, set[s.Use]]) -> Runtime:
    """Given the uses of the library's names that `main` reaches."""
    numbers_threads = "myThreadId" in reached or "threadNumber" in reached
    if "NoBuffering" not in reached or "hSetBuffering" not in reached:
        return Runtime(numbers_threads)
    opening = dict(_opening_settings(main.body))
    if not reached["hSetBuffering"] <= opening.keys():
        return Runtime(numbers_threads, Output.SWITCHED)
    modes = [mode for handle, mode in opening.values() if handle == "stdout"]
    is_unbuffered = modes[-1:] == ["NoBuffering"]
    return Runtime(numbers_threads, Output.CHARACTERS if is_unbuffered else Output.WHOLE)


def _library_name(e: s.Expr) -> str:
    return e.variable.name if isinstance(e, s.Use) and e.variable.place is None else ""


def _opening_settings(e: s.Expr | None) -> Iterator[tuple[s.Use, tuple[str, str]]]:
    """The statements `hSetBuffering handle Mode` with which a `do` block starts."""
    while True:
        match e:
            case s.Let(_, body) | s.Match([], [s.Clause(_, body)]):
                e = body
            case s.Apply(then, [s.Apply(s.Use() as use, [handle, mode]), rest]) if (
                _library_name(then) == ">>"
                and _library_name(use) == "hSetBuffering"
                and _library_name(handle) in ("stdout", "stderr", "stdin")
                and _library_name(mode) in ("NoBuffering", "LineBuffering")
            ):
                yield use, (_library_name(handle), _library_name(mode))
                e = rest
            case _:
                return
