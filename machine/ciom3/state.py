"""States of CIOM3. The heap is Python's, so what nothing points to is gone.

A thread is a triple (rule, x, S): the rule to apply next, what that works on, and one stack for the
paper's S and I. A rule is a function from (x, S) to the next triple.

    in the docstrings   here
    (e, E, S)           (the code of e, E, S)
    (p, S)              (enter, p, S)
    (v, S)              (S[0], v, S), since an entry starts with the rule that takes it off

An environment E is a tuple of cells p, and E[0] is the innermost. An entry ends with the stack
under it. A value v is a literal, an MVar, or a pair of a head and a tuple of cells.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn, TypeAlias, cast

from calculus.terms import UNIT, UNMASKED, Expr

Value: TypeAlias = Any
Stack: TypeAlias = Any
Env: TypeAlias = "tuple[Cell, ...]"
Scope: TypeAlias = tuple[str, ...]
"""What the places of an environment are called in the source. No rule sees it."""
Next: TypeAlias = "tuple[Rule, Any, Stack]"
Rule: TypeAlias = "Callable[[Any, Stack], Next]"


class Cell:
    """p ↦ v, a thunk p ↦ (e, E), an alias p ↦ q, or a black hole.

    Without a `value`, it has a `code`. That is None in a black hole, whose `env` is the thread if
    it is a future. There is no constructor, as calling one would cost as much as a rule.
    """

    __slots__ = ("code", "env", "value")

    value: Value | None
    code: Any
    env: Any


ALIAS = "alias"
"""The `code` of p ↦ q, whose `env` is q."""


def holding(v: Value) -> Cell:
    p = Cell()
    p.value = v
    return p


def delayed(code: Any, env: Any) -> Cell:
    p = Cell()
    p.value, p.code, p.env = None, code, env
    return p


def end_of_aliases(p: Cell) -> Cell:
    """A cycle ends at one of its members."""
    if p.value is None and p.code is ALIAS and p.env.value is not None:
        return p.env  # type: ignore[no-any-return]
    seen = set()
    while p.value is None and p.code is ALIAS and p not in seen:
        seen.add(p)
        p = p.env
    return p


TRUE: Value = "True", ()
FALSE: Value = "False", ()
THE_UNIT = holding((UNIT.name, ()))
"""What the atom () points to."""


class MVar:
    __slots__ = ("content", "hint", "note")

    def __init__(self, content: Any, hint: str) -> None:
        self.content, self.hint = content, hint
        self.note: Any = None
        """For whoever runs the threads. No rule looks at it."""


class ThreadId(MVar):
    """Its content is the thread, until that ends."""

    __slots__ = ()


class Thread:
    """Its `level` and `identity` repeat what its stack says, to save a search."""

    __slots__ = ("future", "hint", "identity", "is_main", "level", "rule", "stack", "x")

    def __init__(self, start: Next, hint: str, is_main: bool = False) -> None:
        self.rule: Any
        """None once it has ended."""
        self.rule, self.x, self.stack = start
        self.hint, self.is_main = hint, is_main
        self.level = UNMASKED
        self.identity: ThreadId | None = None
        self.future = delayed(None, self)


class Source(NamedTuple):
    """What some code was compiled from, for the read-back."""

    term: Expr
    scope: Scope
    hole: int | None = None
    """For the rule of an entry: the part of the term whose value it waits for."""
    compile: Callable[[], Rule] | None = None
    """For code that only stands in until it is first run."""


def compiled_from(source: Source, code: Rule) -> Rule:
    vars(code)["source"] = source
    return code


def source_of(code: Rule) -> Source | None:
    return getattr(code, "source", None)


def compiled(rule: Rule) -> Rule:
    source = source_of(rule)
    return source.compile() if source and source.compile else rule


class Pause(Exception):
    """The thread cannot go on by itself: it is at an event, is blocked, or is stuck."""


class Step:
    """What an event is given. It notes what others could see, for whoever runs the threads."""

    __slots__ = ("hit", "output", "read", "spawned", "thread", "written")

    def __init__(self, thread: Thread) -> None:
        self.thread, self.output = thread, ""
        self.read: list[MVar | Cell | Thread] = []
        """If the rule does not apply, it will not until one of these changes."""
        self.written: list[tuple[MVar, Any]] = []
        """Each with what it held before."""
        self.spawned: Thread | None = None
        self.hit: Thread | None = None

    def content(self, m: MVar) -> Any:
        self.read.append(m)
        return m.content

    def write(self, m: MVar, content: Any) -> None:
        self.written.append((m, m.content))
        m.content = content


class Event:
    """A rule that has to do with MVars, guards, threads or the output, and may not apply.

    Threads run up to these on their own, so this is where a scheduler has a say.
    """

    def __init__(self, apply: Callable[[Step, Any, Stack], Next | None]) -> None:
        self.apply, self.__name__, self.__doc__ = apply, apply.__name__, apply.__doc__
        self.waits: Callable[[Step, Any], bool] | None = None
        """For a rule that can be blocked on MVars other than its operand: whether it is."""

    def __call__(self, x: Any, S: Stack) -> NoReturn:
        raise Pause


ENDED = cast(Next, (None, None, None))


def above_bottom(S: Stack) -> tuple[list[Any], Stack]:
    """The entries from the top down, each without the stack under it; and the bottom."""
    entries = []
    while S[-1]:
        entries.append(S[:-1])
        S = S[-1]
    return entries, S


def pushed(entries: list[Any], S: Stack) -> Stack:
    """With the first on top."""
    for entry in reversed(entries):
        S = (*entry, S)
    return S
