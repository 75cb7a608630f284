"""All that the explorer, the traces and the reports know of a semantics.

A `Program` is a loaded file. It offers a `Semantics` for each side that is compared. A semantics
takes plain steps on states that people can read, and offers a `Space`: the same behaviour with
equal states identified and, at the higher levels, with many schedules left out.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar, runtime_checkable

S = TypeVar("S")
S_co = TypeVar("S_co", covariant=True)
S_contra = TypeVar("S_contra", contravariant=True)
K = TypeVar("K", bound=Hashable)

Level = Literal["none", "private", "full"]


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
    """In CHF: take, put, read, future, thunk, black hole, error or stuck."""
    subject: str = ""
    """The name that the thread waits for."""


class Move(NamedTuple):
    """A step that a thread can take now."""

    thread: str
    rule: str
    output: str
    copies_variable: bool
    synchronises: bool
    """Whether its order among the steps of other threads could show."""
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

    def take(self, move: Move) -> Sequence[str]:
        """Takes one of the latest options. Returns the threads that it starts or may wake."""

    def state(self) -> S_co: ...


class Contradiction(Exception):
    """What a search found does not hold: chfcheck has a bug, or changed rules break the level."""


class ReplayError(Contradiction):
    """A path of a space is no run of the plain rules."""


class Space(Protocol[K]):
    """A graph whose edges are labelled with the text that they print."""

    @property
    def level(self) -> Level: ...

    def start(self) -> K: ...

    def successors(self, state: K) -> Iterable[tuple[str, K]]:
        """In a fixed order. Never asked of a successful state."""

    def is_successful(self, state: K) -> bool: ...

    def size(self, state: K) -> int:
        """In any unit; it only serves to tell whether states keep growing."""

    def replay(self, path: Iterable[tuple[str, K]]) -> Iterator[Step[Any]]:
        """The plain steps that a path of edges from the start stands for."""


@runtime_checkable
class Metered(Protocol):
    """A space whose edges may each stand for many steps."""

    @property
    def effort(self) -> int:
        """The work done so far, in units of about one step of the rules."""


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

    def show(self, state: S) -> str: ...

    def key(self, state: S) -> Hashable:
        """Equal only for states that behave alike, such as those that differ in their names."""

    def space(self, level: Level) -> Space[Any]: ...


@runtime_checkable
class Normalising(Protocol):
    """A semantics that, even at `none`, simplifies states in a way that changed rules can see."""

    def verbatim(self) -> Semantics[Any]:
        """The same without that. It is slow, and fewer of its loops are finite."""


class Program(Protocol):
    """A loaded file, under the standard rules or a variant of them."""

    @property
    def sides(self) -> Sequence[str]:
        """The semantics that must agree on it."""

    def semantics(self, name: str) -> Semantics[Any]:
        """One of the sides, or another that `run --on` knows. Raises InputError for the rest."""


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


@runtime_checkable
class SelfScheduling(Protocol[S]):
    """A semantics whose schedulers are its own, and do not pick among `steps`."""

    def run(self, scheduler: str, seed: int) -> Iterator[Step[S]]:
        """The steps from the start, under "round-robin" or "random". There may be no end."""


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
