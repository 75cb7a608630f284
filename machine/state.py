"""States of the machines (Definitions 3.2, 3.3 and 3.5).

The heap H and the MVars M are the bindings and MVars of a store. A stack is `()` or a pair
`(top, rest)`, so that the paper's `#app(y):S` is the pattern `(AppFrame(y), S)`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeAlias, TypeVar, dataclass_transform

from calculus.machinery.errors import DefinitionError, Place
from calculus.machinery.nodes import Node, with_fields
from calculus.machinery.store import Effect, Rulebook, Store, Viewpoint, Writes
from calculus.primitives import Primitive
from calculus.processes import Actor, Component, Process
from calculus.processes import Thread as ProcessThread
from calculus.terms import (
    UNMASKED,
    Action,
    Alt,
    Bind,
    Catching,
    Expr,
    Lit,
    Masking,
    PutMVar,
    Running,
    Seq,
    TakeMVar,
    Throw,
    Var,
)


class Frame(Node):
    """An entry of a stack."""

    __slots__ = ()

    word: ClassVar[str] = ""
    """What follows the #. It is empty in a class that `frame` has not declared."""


F = TypeVar("F", bound=Frame)


@dataclass_transform(eq_default=False)
def frame(word: str, of: type[Expr] | None = None) -> Callable[[type[F]], type[F]]:
    """Declares the entries #word(…). Those `of` an action go on the IO-stack, and others on S."""

    def declare(plain: type[F]) -> type[F]:
        if not issubclass(plain, Frame) or (of and not getattr(of, "primitive", None)):
            raise DefinitionError(f"#{word} must be a `Frame`, and `of` a declared primitive")
        form = with_fields(plain)
        form.word, form.primitive = word, of.primitive if of else None
        return form

    return declare


Stack: TypeAlias = "tuple[()] | tuple[Frame, Stack]"


@frame("app")
class AppFrame(Frame):
    """#app(x)"""

    argument: Expr


@frame("seq", of=Seq)
class SeqFrame(Frame):
    """#seq(x)"""

    second: Expr


@frame("case")
class CaseFrame(Frame):
    """#case(alts)"""

    alternatives: tuple[Alt, ...]

    def parts(self) -> Sequence[Alt]:
        return self.alternatives

    def rebuild(self, parts: Sequence[Alt]) -> Self:
        return type(self)(tuple(parts), place=self.place)


@frame("heap")
class HeapFrame(Frame):
    """#heap(x)"""

    variable: Var


@frame(">>=", of=Bind)
class BindFrame(Frame):
    """#>>=(y)"""

    continuation: Expr


@frame("take", of=TakeMVar)
class TakeFrame(Frame):
    """#take"""


@frame("put", of=PutMVar)
class PutFrame(Frame):
    """#put(y)"""

    content: Expr


@frame("op")
class OpFrame(Frame):
    """#op(l1, …, lk, [], e, …) (an extension)"""

    operator: str
    evaluated: tuple[Lit, ...]
    waiting: tuple[Expr, ...]

    def parts(self) -> Sequence[Expr]:
        return self.evaluated + self.waiting

    def rebuild(self, parts: Sequence[Any]) -> Self:
        k = len(self.evaluated)
        return type(self)(self.operator, tuple(parts[:k]), tuple(parts[k:]), place=self.place)

    def label(self) -> object:
        return self.operator, len(self.evaluated)


@frame("catch", of=Catching)
class CatchFrame(Frame):
    """#catch(h) (an extension)"""

    handler: Expr


@frame("mask", of=Masking)
class MaskFrame(Frame):
    """#mask(l) (an extension)"""

    level: Lit


@frame("id", of=Running)
class IdFrame(Frame):
    """#id(t), at the bottom of the IO-stack (an extension)"""

    identity: Var


def level_in(IO: Stack) -> int:
    return next((int(f.level.value) for f in entries(IO) if isinstance(f, MaskFrame)), UNMASKED)


@dataclass(slots=True, eq=False)
class Suspended(Expr):
    """⟨e, S⟩: what is left in the heap of a thunk that was interrupted (an extension)."""

    control: Expr
    frames: tuple[Frame, ...]

    def parts(self) -> Sequence[Any]:
        return (self.control, *self.frames)

    def rebuild(self, parts: Sequence[Any]) -> Self:
        return type(self)(parts[0], tuple(parts[1:]), place=self.place)


def entries(stack: Stack) -> Iterator[Frame]:
    """From the top down."""
    while stack:
        top, stack = stack
        yield top


def stack_of(frames: Sequence[Frame], stack: Stack = ()) -> Stack:
    """The frames pushed onto the stack, with the first on top."""
    for top in reversed(frames):
        stack = top, stack
    return stack


@dataclass(slots=True, eq=False)
class Thread(Actor):
    """(x, e, S, I), without its name x."""

    control: Expr
    stack: Stack = ()
    io_stack: Stack = ()
    is_main: bool = False

    def parts(self) -> Sequence[Any]:
        return [self.control, *entries(self.stack), *entries(self.io_stack)]

    def rebuild(self, parts: Sequence[Any]) -> Self:
        end = 1 + len(list(entries(self.stack)))
        return type(self)(parts[0], stack_of(parts[1:end]), stack_of(parts[end:]), self.is_main)

    def label(self) -> object:
        return self.is_main, len(list(entries(self.stack)))

    def depth(self) -> int:
        return len(self.parts()) - 1


class State(Viewpoint):
    """(H, M, e, S, I) as one thread has it: what a rule of a machine is given."""

    __slots__ = ("control", "io_stack", "stack")

    def __init__(self, store: Store, name: str, thread: Thread, rules: Rulebook) -> None:
        self.store, self.thread, self.is_main, self.rules = store, name, thread.is_main, rules
        self.control, self.stack, self.io_stack = thread.control, thread.stack, thread.io_stack

    def to(self, e: Expr, S: Stack, heap: Writes | None = None) -> Effect:
        """A step of M1: the thread goes on with e and S, and the heap changes as given."""
        thread = Thread(e, S, self.io_stack, self.is_main)
        return Effect({self.thread: thread, **heap} if heap else {self.thread: thread})

    def to_io(self, e: Expr, IO: Stack, beside: Writes | None = None, output: str = "") -> Effect:
        """A monadic step: the thread goes on with e and IO, and other components change."""
        thread = Thread(e, self.stack, IO, self.is_main)
        return Effect({self.thread: thread, **beside} if beside else {self.thread: thread}, output)

    def completes(self, effect: Effect) -> tuple[Primitive, Sequence[Expr]] | None:
        if self.stack or isinstance(self.control, Throw):
            return None
        if self.io_stack and (primitive := self.io_stack[0].primitive) and primitive.forced:
            after = effect.writes.get(self.thread)
            stack = after.io_stack if isinstance(after, Thread) else ()
            goes_on = stack and stack[0].primitive is primitive
            # Of several forced operands, the control is the last, and the frame has the others.
            held, earlier = self.io_stack[0].parts(), len(primitive.forced) - 1
            return None if goes_on else (primitive, [*held[:earlier], self.control, *held])
        if isinstance(self.control, Action) and (primitive := self.control.primitive):
            return None if primitive.forced else (primitive, ())

    @property
    def place(self) -> Place | None:
        # An operation on an MVar or on the output is completed from its frame.
        if isinstance(self.control, Var | Lit) and not self.stack and self.io_stack:
            top = self.io_stack[0]
            if not isinstance(top, BindFrame | CatchFrame | MaskFrame | IdFrame):
                return top.place
        return self.control.place

    @property
    def pending(self) -> Primitive | None:
        if isinstance(self.control, Var) and (stack := self.stack or self.io_stack):
            return stack[0].primitive
        return self.control.primitive

    @property
    def identity(self) -> str | None:
        return next((f.identity.name for f in entries(self.io_stack) if type(f) is IdFrame), None)

    @property
    def level(self) -> int:
        return level_in(self.io_stack)


def load(simplified: Process) -> dict[str, Component]:
    """The start state: init(e) of Definition 3.6, for any simplified process."""
    return {
        name: Thread(c.expr, is_main=c.is_main) if isinstance(c, ProcessThread) else c
        for name, c in simplified.components.items()
    }
