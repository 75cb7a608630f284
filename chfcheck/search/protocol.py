"""All that the explorer, the traces and the reports know of a semantics.

A `Program` is a loaded file. It offers a `Semantics` for each side that is compared. A semantics
takes plain steps on states that people can read, and offers a `Space`: the same behaviour with
equal states identified and, at the higher levels, with many schedules left out.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar, runtime_checkable

from chfcheck.search.limits import Limits

S = TypeVar("S")
S_co = TypeVar("S_co", covariant=True)
S_contra = TypeVar("S_contra", contravariant=True)
K = TypeVar("K", bound=Hashable)

Level = Literal["none", "private", "full"]

Heard = Literal["none", "successful", "all"]
"""The runs whose output a space has to tell. The verdicts are the same for each."""


@dataclass(frozen=True, slots=True)
class Step(Generic[S]):
    """One use of one rule, and the state after it."""

    thread: str
    rule: str
    state: S
    output: str = ""
    copies_variable: bool = False
    """Such a step does not count towards the length of a run."""
    detail: Any = None
    """The semantics' own record of what happened."""


class Obstacle(NamedTuple):
    """Why a thread has no step."""

    thread: str
    reason: str
    """Completes a sentence that starts with the thread: "waits to take from the empty MVar a"."""
    kind: str = "stuck"
    """In CHF: a verb for an MVar, such as take; or future, thunk, throw, retry, transaction,
    black hole, error, exception or stuck."""
    subject: str = ""
    """The name that the thread waits for."""
    awaits: str = ""
    """For an MVar: that it be "filled", or "emptied"."""
    words: str = ""
    """What the thread waits to do with that MVar: "take from"."""
    read: tuple[str, ...] = ()
    """The MVars of a transaction that retries."""
    line: int = 0
    """Where an exception that has ended main was thrown, if that is known."""

    @property
    def sentence(self) -> str:
        return f"{self.thread} {self.reason}" + f", thrown at line {self.line}" * bool(self.line)


class Event(NamedTuple):
    """A step that other threads, or the user, can see."""

    kind: str
    """A verb for an MVar, such as take, or fail; output, fork, end, success or step; transaction;
    guard, for a handler or a mask that comes or goes; or one of THROWS."""
    subject: str = ""
    """The MVar, the new thread, the thread that is hit, or the ThreadId of one that is missed."""
    value: Any = None
    """What goes into the MVar or comes out of it, or the exception."""
    output: str = ""
    words: str = ""
    """Those that a primitive declares: "takes {} from"."""
    change: str = ""
    """Whether the MVar was "taken", or "filled", or "written" by a transaction, or not changed."""
    parts: tuple[Event, ...] = ()
    """A read or a write for each further MVar or ThreadId that the step depends on."""
    level: int = 0
    """Of masking, in the thread that is forked or hit."""
    handlers: tuple[int, ...] = ()
    """The line of each handler of the thread that is hit, or 0. The last gets the exception."""

    @property
    def mvar(self) -> str:
        return self.subject if self.words else ""

    @property
    def resources(self) -> list[tuple[str, str]]:
        """Events of two threads can change places unless they share one, or one hits the other."""
        mvars = [self.mvar] if self.mvar else [part.subject for part in self.parts]
        return [("mvar", x) for x in mvars] + [("output", "")] * bool(self.output)

    @property
    def target(self) -> str:
        """The other thread that the step starts or hits."""
        return self.subject if self.kind in ("fork", "throw") else ""


THROWS = ("raise", "pass", "throw", "miss")
"""An exception goes to the thread itself, on from a handler of the library's, to another thread, or
to one that has ended."""


class Move(NamedTuple):
    """A step that a thread can take now."""

    thread: str
    rule: str
    output: str
    copies_variable: bool
    detail: Any


class Runner(Protocol[S_co]):
    """The plain rules, taken step by step from some state."""

    @property
    def effort(self) -> int:
        """The work done so far, in units of about one step of CHF."""

    @property
    def threads(self) -> Sequence[str]:
        """Among them are all that can step."""

    @property
    def is_successful(self) -> bool: ...

    def options(self, thread: str) -> Sequence[Move]:
        """In a fixed order. A thread that has none keeps none until `take` names it."""

    def synchronises(self, move: Move) -> bool:
        """Of one of the latest options: whether its order among others' steps could show."""

    def take(self, move: Move) -> Sequence[str]:
        """Takes one of the latest options. Returns the threads that it starts or may wake."""

    def state(self) -> S_co: ...


How = Literal["synchronised", "blocked", "expired"]


class Played(NamedTuple):
    how: How
    output: str = ""
    stirred: Sequence[str] = ()
    """The threads that it has started or may have woken."""


class Player(Protocol):
    """A run in which a scheduler has a say only at synchronisations, and after a time."""

    @property
    def effort(self) -> int: ...

    @property
    def threads(self) -> Sequence[str]:
        """Those at the start."""

    @property
    def is_successful(self) -> bool: ...

    def play(self, thread: str, until: int, chance: Random) -> Played:
        """Runs the thread through its next synchronisation, or until the effort is so much."""


class Scout(Player, Protocol):
    """A player on quicker rules than a semantics' own. What it finds proves nothing by itself."""

    @property
    def steps(self) -> int: ...

    def replay(self, most_steps: float) -> tuple[Runner[Any], Sequence[Move]]:
        """The run so far on the semantics' own rules. Raises ReplayError."""


Halt = Literal["blocked", "loops", "unfinished"]


class History(Runner[S], Protocol[S]):
    """A runner that keeps its steps, and can take them back."""

    steps: list[Step[S]]
    born: list[str]
    """Every thread so far, in the order of creation."""

    @property
    def is_aborted(self) -> bool:
        """Whether an exception has ended main. The rules go on, but a program would not."""

    def event_of(self, step: Step[S]) -> Event | None:
        """Of a step that could be taken now."""

    def follow(self, step: Step[S]) -> Event | None:
        """Takes a step that was found in an equal state."""

    def advance(self, thread: str, fuel: int, chooses: bool = True) -> Event | Halt:
        """Runs the thread through its next event.

        If it `chooses`, it takes the first option, and lets a masked thread that it throws to go
        on to where that blocks.
        """

    def rewind(self, length: int) -> None:
        """Takes back all but the first `length` steps."""

    def value_of(self, event: Event) -> str:
        """As far as it has been computed by now. Empty if that says nothing."""

    def owner_of(self, identity: str) -> str:
        """The thread that had this ThreadId. Empty if it ended before these steps."""

    def key(self, names_mvars: bool = True) -> Hashable:
        """Equal for equal states of this run, in which threads keep their names."""


class Contradiction(Exception):
    """What a search found does not hold: chfcheck has a bug, or changed rules break the level."""


class ReplayError(Contradiction):
    """A path of a space is no run of the plain rules."""


class StartAgain(Exception):
    """A space has found one of its assumptions false, and dropped it. Its edges so far are void."""


class Space(Protocol[K]):
    """A graph whose edges are labelled with the text that they print."""

    @property
    def level(self) -> Level: ...

    def start(self) -> K: ...

    def successors(self, state: K) -> Iterable[tuple[str, K]]:
        """In a fixed order. Never asked of a successful state."""

    def is_successful(self, state: K) -> bool: ...

    def replay(self, path: Iterable[tuple[str, K]]) -> Iterator[Step[Any]]:
        """The plain steps that a path of edges from the start stands for."""


@runtime_checkable
class Metered(Protocol):
    """A space whose edges may each stand for many steps."""

    @property
    def effort(self) -> int:
        """The work done so far, in units of about one step of the rules."""


@runtime_checkable
class Racing(Protocol):
    @property
    def races_to_print(self) -> int:
        """How often so far the order of output has been a reason to try another thread."""


@runtime_checkable
class Forgetting(Protocol[K]):
    def forgetting(self) -> Space[K] | None:
        """A space without the values that have kept changing in this one, as far as none is needed.

        It has the same verdicts and outputs.
        """


class Semantics(Protocol[S]):
    """One program under one set of rules."""

    @property
    def name(self) -> str:
        """As in `--on`, and as the key of this side in JSON."""

    @property
    def standard(self) -> bool:
        """Whether the rules are known to obey what the `levels` assume, as unchanged ones do."""

    @property
    def levels(self) -> Sequence[Level]:
        """The levels that `space` offers, from the plainest up."""

    def start(self) -> S: ...

    def steps(self, state: S) -> Sequence[Step[S]]:
        """In a fixed order. A successful state has none."""

    def runner(self, state: S) -> Runner[S]:
        """Takes the same steps, in place where that is quicker."""

    def is_successful(self, state: S) -> bool: ...

    def obstacles(self, state: S) -> Sequence[Obstacle]:
        """One for each thread that has no step."""

    def show(self, state: S, unicode: bool = False) -> str: ...

    def key(self, state: S) -> Hashable:
        """Equal only for states that behave alike, such as those that differ in their names."""

    def space(self, level: Level) -> Space[Any]: ...


class Program(Protocol):
    """A loaded file, under the standard rules or a variant of them."""

    @property
    def sides(self) -> Sequence[str]:
        """The semantics that must agree on it."""

    @property
    def runs_on(self) -> str:
        """The semantics that `run` uses unless it is told otherwise."""

    def semantics(self, name: str) -> Semantics[Any]:
        """One of the sides, or another that `run --on` knows. Raises InputError for the rest."""


# What a program may be able to do besides


@runtime_checkable
class Returning(Protocol):
    """A program whose main returns a value that can be compared."""

    def printing_its_result(self) -> Program:
        """One that prints that value, lazily, and nothing else."""

    def show_result(self, output: str) -> str: ...


@runtime_checkable
class Extended(Protocol):
    """A program that can be searched on more than its `sides`, if that is asked for."""

    @property
    def further_sides(self) -> Sequence[str]: ...

    def left_out(self, side: str) -> str:
        """A sentence that says why the variant rules out this side. Empty if it does not."""


class Claim(NamedTuple):
    """A statement about a program, besides the agreement of its sides."""

    statement: str
    holds: bool | None
    """False fails the check, and None leaves it undecided."""
    reason: str = ""
    """The evidence, the counterexample, or the limit that was hit."""


@runtime_checkable
class Claimant(Protocol):
    """A program with more for `check` to report than the verdicts of its sides."""

    def claims(self, max_states: int, seconds: float) -> Sequence[Claim]:
        """Each search stops at `max_states`, and all of them together after `seconds`."""


# What a semantics may be able to do besides


@runtime_checkable
class Normalising(Protocol[S]):
    """It simplifies its states, even at `none`, in a way that changed rules can see."""

    def verbatim(self) -> Semantics[S]:
        """The same without that. It is slow, and fewer of its loops are finite."""

    def without_garbage(self, state: S) -> S: ...


@runtime_checkable
class Muting(Protocol[S]):
    def hearing(self, heard: Heard) -> Semantics[S]:
        """The usual is "successful"."""


@runtime_checkable
class Growing(Protocol[S]):
    def growing(self, run: Sequence[Step[S]]) -> list[str]:
        """What grows all along a run from the start, with no sign of a bound."""


class Fired(NamedTuple):
    rules: Mapping[str, bool]
    """Each rule of the side, and whether it was seen to fire."""
    is_whole: bool
    """Whether every schedule was tried."""


@runtime_checkable
class Covering(Protocol):
    def rules_fired(self, limits: Limits) -> Fired | None: ...


class Deadlock(NamedTuple):
    run: Sequence[Step[Any]]
    obstacles: list[Obstacle]
    """Of the threads that wait for good at its end."""


@runtime_checkable
class Deadlocking(Protocol):
    def deadlock(self, limits: Limits, effort: float) -> Deadlock | None:
        """A run to where threads wait for each other, or none can step.

        None only if there is no such run. Raises LimitExceeded where that is left open.
        """


@runtime_checkable
class Restartable(Protocol[S]):
    """Its reduced searches can start from any plain state."""

    def starting_at(self, state: S) -> Semantics[S]: ...


def step_cost(semantics: Semantics[Any]) -> int:
    """What one of its plain steps counts for in a budget. It may say so in `step_cost`."""
    return getattr(semantics, "step_cost", 1)


@runtime_checkable
class Scouted(Protocol[S_contra]):
    def scouts_from(self, state: S_contra) -> Callable[[], Scout] | None:
        """None if there are none for that state, or under these rules."""


@runtime_checkable
class Eventful(Protocol[S]):
    """It tells the steps that matter to other threads from those that do not."""

    def history(self, state: S) -> History[S]: ...


@runtime_checkable
class Notated(Protocol[S_contra]):
    """It has more ways to write a state than `show`."""

    def as_file(self, state: S_contra, unicode: bool = False, restricts: bool = False) -> str:
        """As a valid program, if it is one."""

    def value(self, state: S_contra, unicode: bool) -> str | None:
        """What a successful run has to show, where it can print nothing."""


class Stride(NamedTuple):
    """Steps of a run, of which only the last may print. Only a single step need have names."""

    thread: str
    rule: str
    output: str
    steps: int


class Run(Protocol):
    """Iterating takes the steps, and may raise LimitExceeded. Afterwards there is an `outcome`."""

    outcome: str | None

    def __iter__(self) -> Iterator[Move | Step[Any] | Stride]: ...

    def state(self) -> Any: ...


@runtime_checkable
class SelfScheduling(Protocol):
    """Its schedulers are its own, and do not pick among `steps`."""

    def run(self, scheduler: str, seed: int, plain: bool) -> Run:
        """If it is `plain`, each state is the exact reduct of the one before, garbage and all."""


@runtime_checkable
class Hastening(Protocol):
    """A program with a quicker way to what a run on `runs_on` prints, and to how it ends."""

    def quick_run(self, scheduler: str, seed: int) -> Run: ...


@runtime_checkable
class Retraceable(Protocol):
    """A semantics whose `run` takes other steps than its `runner` does."""

    def retraced(self, scheduler: str, seed: int) -> Iterable[Move]:
        """That run, in the runner's steps."""


class Vertex(NamedTuple):
    """A node of a state that is itself a graph."""

    name: str
    label: str
    points_to: Sequence[str] = ()
    """The names of other vertices, in the order in which the label uses them."""
    active: bool = False
    """Drawn so that it stands out, like a node that is tagged for evaluation."""


@runtime_checkable
class Drawable(Protocol[S_contra]):
    """A semantics whose traces draw the state at each step."""

    def drawing(self, state: S_contra) -> Sequence[Vertex]:
        """The root comes first."""


class Entry(NamedTuple):
    """A rule or a variant, as `rules` lists it."""

    name: str
    text: str
