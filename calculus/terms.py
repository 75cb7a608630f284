"""Expressions (Fig. 1a), and the extensions: literals, output, exceptions and more.

e ::= x | λx.e | e e | c e1…en | seq e e | letrec x1 = e1, …, xn = en in e | case e of alts | m
m ::= return e | e >>= e | future e | takeMVar e | newMVar e | putMVar e e
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.primitives import Primitives, primitive


class Expr(Node):
    __slots__ = ()


@dataclass(slots=True, eq=False)
class Var(Expr):
    name: str

    def parts(self) -> Sequence[Expr]:
        return ()

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return self

    def free(self) -> tuple[str, ...]:
        return (self.name,)

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        term = terms.get(self.name, self)
        if self.place and type(term) is Var and term is not self:
            return Var(term.name, place=self.place)
        return term


class Binder(Node):
    """A node that binds names, which substitution must neither replace nor capture."""

    __slots__ = ()

    def rebind(self, names: Sequence[str], parts: Sequence[Expr]) -> Self:
        """This node, at the same place, binding other names in other parts."""
        raise NotImplementedError

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return self.rebind(self.binders(), parts)

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        if not terms or not (inner := {x: terms[x] for x in self.free() if x in terms}):
            return self
        names = self.binders()
        arriving = {y for term in inner.values() for y in term.free()}
        if not arriving.isdisjoint(names):
            supply = Names([*arriving, *names, *self.free()])
            renaming = {x: supply.fresh(x) for x in names if x in arriving}
            names = tuple([renaming.get(x, x) for x in names])
            inner |= {x: Var(y) for x, y in renaming.items()}
        return self.rebind(names, [part.substitute(inner) for part in self.parts()])


@dataclass(slots=True, eq=False)
class Lam(Binder, Expr):
    parameter: str
    body: Expr

    def parts(self) -> Sequence[Expr]:
        return (self.body,)

    def binders(self) -> tuple[str, ...]:
        return (self.parameter,)

    def rebind(self, names: Sequence[str], parts: Sequence[Expr]) -> Self:
        return type(self)(names[0], parts[0], place=self.place)


@dataclass(slots=True, eq=False)
class App(Expr):
    function: Expr
    argument: Expr

    def parts(self) -> Sequence[Expr]:
        return self.function, self.argument

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(parts[0], parts[1], place=self.place)


@dataclass(slots=True, eq=False)
class Con(Expr):
    """A constructor with all of its arguments."""

    name: str
    arguments: tuple[Expr, ...] = ()

    def parts(self) -> Sequence[Expr]:
        return self.arguments

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(self.name, tuple(parts), place=self.place)

    def label(self) -> object:
        return self.name


@primitive("seq :: a -> b -> b", forces="first")
class Seq(Expr):
    first: Expr
    second: Expr


@dataclass(slots=True, eq=False)
class Letrec(Binder, Expr):
    bindings: tuple[tuple[str, Expr], ...]
    body: Expr

    def parts(self) -> Sequence[Expr]:
        return [*[e for _, e in self.bindings], self.body]

    def binders(self) -> tuple[str, ...]:
        return tuple([x for x, _ in self.bindings])

    def rebind(self, names: Sequence[str], parts: Sequence[Expr]) -> Self:
        return type(self)(tuple(zip(names, parts, strict=False)), parts[-1], place=self.place)


@dataclass(slots=True, eq=False)
class Alt(Binder):
    """c x1…xn → e"""

    constructor: str
    variables: tuple[str, ...]
    body: Expr

    def parts(self) -> Sequence[Expr]:
        return (self.body,)

    def binders(self) -> tuple[str, ...]:
        return self.variables

    def rebind(self, names: Sequence[str], parts: Sequence[Expr]) -> Self:
        return type(self)(self.constructor, tuple(names), parts[0], place=self.place)

    def label(self) -> object:
        return self.constructor


@dataclass(slots=True, eq=False)
class Case(Expr):
    scrutinee: Expr
    alternatives: tuple[Alt, ...]

    def parts(self) -> Sequence[Any]:
        return (self.scrutinee, *self.alternatives)

    def rebuild(self, parts: Sequence[Any]) -> Self:
        return type(self)(parts[0], tuple(parts[1:]), place=self.place)


class Action(Expr):
    """A monadic operator with all of its arguments."""

    __slots__ = ()


@primitive("return :: a -> IO a")
class Return(Action):
    result: Expr


@primitive(">>= :: IO a -> (a -> IO b) -> IO b")
class Bind(Action):
    action: Expr
    continuation: Expr


@primitive("future :: IO a -> IO a")
class Future(Action):
    action: Expr


@primitive("newMVar :: a -> IO (MVar a)")
class NewMVar(Action):
    content: Expr


@primitive("takeMVar :: MVar a -> IO a", forces="mvar", does="takes {} from", waits="take from")
class TakeMVar(Action):
    mvar: Expr


@primitive("putMVar :: MVar a -> a -> IO ()", forces="mvar", does="puts {} into", waits="put into")
class PutMVar(Action):
    mvar: Expr
    content: Expr


PAPER_ACTIONS = (Return, Bind, Future, NewMVar, TakeMVar, PutMVar)

# Extensions


@primitive("readMVar :: MVar a -> IO a", forces="mvar", does="reads {} from", waits="read")
class ReadMVar(Action):
    mvar: Expr


@primitive("putStr :: String -> IO ()", forces="text")
class PutStr(Action):
    text: Expr


class Char(str):
    """A character, as against a string of length one."""

    __slots__ = ()


Literal = int | float | Char | str

TYPE_OF_LITERAL = {int: "Int", float: "Double", Char: "Char", str: "String"}


@dataclass(slots=True, eq=False)
class Lit(Expr):
    """An Int, Double, Char or String. The rules treat it as a constructor with no arguments."""

    value: Literal

    def parts(self) -> Sequence[Expr]:
        return ()

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return self

    def free(self) -> tuple[str, ...]:
        return ()

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        return self

    def label(self) -> object:
        # As floats, 0.0 equals -0.0, and NaN differs from itself.
        value = self.value
        return type(value), value.hex() if isinstance(value, float) else value


@dataclass(slots=True, eq=False)
class Prim(Expr):
    """An operator of `calculus.operators`, strict in all of its operands from left to right."""

    operator: str
    operands: tuple[Expr, ...]

    def parts(self) -> Sequence[Expr]:
        return self.operands

    def rebuild(self, parts: Sequence[Expr]) -> Self:
        return type(self)(self.operator, tuple(parts), place=self.place)

    def label(self) -> object:
        return self.operator


def _declared_so_far() -> Primitives:
    forms = [form for form in globals().values() if isinstance(form, type)]
    return {f.primitive.name: f.primitive for f in forms if issubclass(f, Expr) and f.primitive}


BASIC_PRIMITIVES = _declared_so_far()
"""A program that has only these cannot tell an exception from a thread that is stuck."""

# Exceptions


@primitive("throw :: Exception -> a")
class Throw(Expr):
    exception: Expr


@primitive("catch :: IO a -> (Exception -> IO a) -> IO a")
class Catch(Action):
    action: Expr
    handler: Expr


UNMASKED, MASKED, UNINTERRUPTIBLE = 0, 1, 2


class Mask(Action):
    """Runs an action at a level of masking, whatever the level outside is."""

    __slots__ = ()
    level: ClassVar[int]


@primitive("unmasked :: IO a -> IO a")
class Unmasked(Mask):
    action: Expr
    level = UNMASKED


@primitive("masked :: IO a -> IO a")
class Masked(Mask):
    action: Expr
    level = MASKED


@primitive("uninterruptible :: IO a -> IO a")
class Uninterruptible(Mask):
    action: Expr
    level = UNINTERRUPTIBLE


@primitive("maskLevel :: IO Int")
class MaskLevel(Action):
    pass


@primitive("forkIO :: IO () -> IO ThreadId")
class ForkIO(Action):
    action: Expr


@primitive("myThreadId :: IO ThreadId")
class MyThreadId(Action):
    pass


@primitive("throwTo :: ThreadId -> Exception -> IO ()", forces="target")
class ThrowTo(Action):
    target: Expr
    exception: Expr


# Looking at MVars without waiting, and transactions


@primitive("tryTakeMVar :: MVar a -> IO (Maybe a)", forces="mvar", does="tries to take {} from")
class TryTakeMVar(Action):
    mvar: Expr


@primitive("tryPutMVar :: MVar a -> a -> IO Bool", forces="mvar", does="tries to put into")
class TryPutMVar(Action):
    mvar: Expr
    content: Expr


@primitive("tryReadMVar :: MVar a -> IO (Maybe a)", forces="mvar", does="tries to read {} from")
class TryReadMVar(Action):
    mvar: Expr


@primitive("sameMVar :: MVar a -> MVar a -> Bool", forces="left right")
class SameMVar(Expr):
    left: Expr
    right: Expr


@primitive("atomically :: IO a -> IO a")
class Atomically(Action):
    action: Expr


PRIMITIVES = _declared_so_far()
"""Those that a program can use. A variant may add to them."""


class Guard(Action):
    """What stands around an action while it runs. Only the rules make one.

    It differs from the `catch` or the mask that it came from, since a thread can be hit before
    that step as well as after it.
    """

    __slots__ = ()


@primitive("catching :: IO a -> (Exception -> IO a) -> IO a")
class Catching(Guard):
    action: Expr
    handler: Expr


@primitive("masking :: IO a -> Int -> IO a")
class Masking(Guard):
    action: Expr
    level: Lit


@primitive("running :: IO a -> ThreadId -> IO a")
class Running(Guard):
    """It is outermost, in a thread that has a ThreadId."""

    action: Expr
    identity: Var


UNIT = Con("()")
TRUE = Con("True")
FALSE = Con("False")

FUNCTIONAL_VALUES = (Lam, Con, Lit)
VALUES = (*FUNCTIONAL_VALUES, Action)


def is_basic(nodes: Iterable[Node]) -> bool:
    return all(
        node.primitive is None or node.primitive.name in BASIC_PRIMITIVES
        for root in nodes
        for node in root.walk()
    )


def is_unit(e: Node) -> bool:
    return type(e) is Con and e.name == UNIT.name


def is_atom(e: Node) -> bool:
    """What may be an argument in a simplified expression: a variable, or ()."""
    return type(e) is Var or is_unit(e)


def hint_of(e: Node, default: str) -> str:
    """A good name for the MVar or future that `e` makes."""
    return e.place.label if e.place and e.place.label.isidentifier() else default
