"""What a program needs of GHC's runtime beyond CHF. Only a program that can tell pays for it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from calculus.terms import FALSE, Expr, Lit, Prim
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.entities import Binding

MAIN_THREAD = 1
NO_CONTENT = "empty"
"""The error for a value that no run looks at, such as that which `newEmptyMVar` takes out."""

_DIVISIONS = ("div", "mod", "quot", "rem", "div64", "quot64")

# The MVars that all threads share, with what they hold at the start.
SHARED: dict[str, Expr] = {"lastThread": Lit(MAIN_THREAD), "isUnbuffered": FALSE}


class Output(Enum):
    """What one step writes. The values are constructors of the library."""

    WHOLE = "WholeStrings"
    CHARACTERS = "Characters"
    SWITCHED = "AsLastSet"


class Need(Enum):
    """With one of these, the library's `prefix'name` takes the place of its `name`."""

    KILLS = "kill"
    """A thread can be thrown to, or asks for its mask."""
    GUARDS = "safe"
    """An exception can leave an action that has to clean up."""
    TYPES = "typed"
    """A handler can tell what was thrown."""
    CHOICE = "choice"
    """A transaction uses `orElse`."""
    POLLS = "poll"
    """The outcome of an `async` is looked for without waiting."""


class Runtime(NamedTuple):
    numbers_threads: bool = False
    """Whether every action is a function of the number of the thread that runs it."""
    output: Output = Output.WHOLE
    needs: frozenset[Need] = frozenset()
    has_exceptions: bool = False
    """Whether CHF's own names for exceptions and threads are taken."""
    exits: bool = False
    """Whether ExitSuccess may leave main."""

    def names_for(self, name: str) -> list[str]:
        """The definitions that would take the place of the library's, the best first."""
        return [f"{need.value}'{name}" for need in Need if need in self.needs]


@dataclass
class Reached:
    """What `main` reaches of the library."""

    uses: dict[str, set[s.Use]] = field(default_factory=dict)
    operations: set[str] = field(default_factory=set)
    opens_packets: bool = False


def runtime_for(main: Binding, reached: Reached, before: Runtime) -> Runtime:
    """Given what is reached with the runtime `before`, none of whose needs is given up."""
    uses, operations = reached.uses, reached.operations
    kills = not operations.isdisjoint(("throwTo", "maskLevel"))
    throws = not operations.isdisjoint(("throw", "catch", "packet"))
    found = {
        Need.KILLS: kills,
        Need.GUARDS: kills or "raise" in uses,
        Need.TYPES: reached.opens_packets,
        Need.CHOICE: "orElse" in uses,
        Need.POLLS: "poll" in uses or "pollSTM" in uses,
    }
    needs = before.needs | {need for need in Need if found[need]}
    return Runtime(
        "threadNumber" in operations or ("myThreadId" in operations and Need.KILLS not in needs),
        _output(main, uses),
        needs,
        before.has_exceptions or throws or kills or reached.opens_packets,
        before.exits or ("ExitSuccess" in uses and Need.GUARDS in needs),
    )


def may_fail(e: Expr) -> bool:
    """Whether an operator in it may have no value."""
    for node in e.walk():
        match node:
            case Prim("error", (Lit(message),)) if message == NO_CONTENT:
                continue
            case Prim("error" | "chr"):
                return True
            case Prim(operator, (_, divisor)) if operator in _DIVISIONS:
                if not isinstance(divisor, Lit) or divisor.value in (0, -1):
                    return True
    return False


def _output(main: Binding, uses: Mapping[str, set[s.Use]]) -> Output:
    if "NoBuffering" not in uses or "hSetBuffering" not in uses:
        return Output.WHOLE
    opening = dict(_opening_settings(main.body))
    if not uses["hSetBuffering"] <= opening.keys():
        return Output.SWITCHED
    modes = [mode for handle, mode in opening.values() if handle == "stdout"]
    return Output.CHARACTERS if modes[-1:] == ["NoBuffering"] else Output.WHOLE


def _opening_settings(e: s.Expr | None) -> Iterator[tuple[s.Use, tuple[str, str]]]:
    """The statements `hSetBuffering handle Mode` with which a `do` block starts."""
    while True:
        match e:
            case s.Let(_, body) | s.Match([], [s.Clause(_, body)]):
                e = body
            case s.Apply(then, [s.Apply(s.Use() as use, [handle, mode]), rest]) if (
                s.library_name(then) == ">>"
                and s.library_name(use) == "hSetBuffering"
                and s.library_name(handle) in ("stdout", "stderr", "stdin")
                and s.library_name(mode) in ("NoBuffering", "LineBuffering")
            ):
                yield use, (s.library_name(handle), s.library_name(mode))
                e = rest
            case _:
                return
