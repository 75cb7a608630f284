"""Haskell's types, constraints and schemes, all compared by identity; and unification."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from chfcheck.languages.haskell.entities import Class

LARGEST_TYPE = 10_000


class TypeTooLarge(Exception):
    """Whoever knows the place turns this into an InputError."""

    message = f"a type here grows past the limit of {LARGEST_TYPE:,} parts"


class Type:
    size = 1


@dataclass(eq=False)
class Constant(Type):
    name: str


class Applied(Type):
    def __init__(self, function: Type, argument: Type) -> None:
        self.function = function
        self.argument = argument
        self.size = function.size + argument.size
        if self.size > LARGEST_TYPE:
            raise TypeTooLarge


@dataclass(eq=False)
class Rigid(Type):
    """A variable that was written in a signature. It may not leave the level of that signature."""

    name: str
    level: int = 0


@dataclass(eq=False)
class Unknown(Type):
    """A type yet to be inferred. Its level counts the `let`s around its outermost use."""

    level: int
    solution: Type | None = field(default=None, repr=False)


class Constraint(NamedTuple):
    of: Class
    type: Type


class Scheme(NamedTuple):
    """∀ variables. context ⇒ type"""

    variables: tuple[Type, ...]
    context: tuple[Constraint, ...]
    type: Type


ARROW = Constant("->")


def monomorphic(t: Type) -> Scheme:
    return Scheme((), (), t)


def apply(head: Type, *arguments: Type) -> Type:
    for argument in arguments:
        head = Applied(head, argument)
    return head


def function(parameters: Sequence[Type], result: Type) -> Type:
    for parameter in reversed(parameters):
        result = Applied(Applied(ARROW, parameter), result)
    return result


def solved(t: Type) -> Type:
    """The type itself, or the solution of an unknown that has one."""
    end = t
    while type(end) is Unknown and end.solution is not None:
        end = end.solution
    while type(t) is Unknown and t.solution is not None:
        t.solution, t = end, t.solution
    return end


def spine(t: Type) -> tuple[Type, list[Type]]:
    """T and [a, b] for T a b."""
    arguments = []
    while type(t := solved(t)) is Applied:
        arguments.append(t.argument)
        t = t.function
    return t, arguments[::-1]


def as_function(t: Type) -> tuple[Type, Type] | None:
    head, arguments = spine(t)
    return (arguments[0], arguments[1]) if head is ARROW and len(arguments) == 2 else None


def substitute(t: Type, types: Mapping[Type, Type]) -> Type:
    t = solved(t)
    if type(t) is Applied:
        return Applied(substitute(t.function, types), substitute(t.argument, types))
    return types.get(t, t)


def leaves(t: Type) -> list[Type]:
    """The constants and variables of a type, from left to right, with repeats."""
    found, pending = [], [t]
    while pending:
        t = solved(pending.pop())
        if type(t) is Applied:
            pending += (t.argument, t.function)
        else:
            found.append(t)
        if len(found) > LARGEST_TYPE:
            raise TypeTooLarge
    return found


def same(a: Type, b: Type) -> bool:
    a, b = solved(a), solved(b)
    if a is not b and type(a) is Applied and type(b) is Applied:
        return same(a.function, b.function) and same(a.argument, b.argument)
    return a is b


def matches(pattern: Type, t: Type, found: dict[Type, Type]) -> bool:
    """Whether t is an instance of the pattern, whose variables are then in `found`."""
    t = solved(t)
    if type(pattern) is Rigid:
        return same(found.setdefault(pattern, t), t)
    if type(pattern) is Applied and type(t) is Applied:
        return matches(pattern.function, t.function, found) and matches(
            pattern.argument, t.argument, found
        )
    return pattern is t


class Mismatch(Exception):
    """The types cannot be made equal. `reason` says why, unless they plainly differ."""

    def __init__(self, reason: str = "") -> None:
        self.reason = reason


def unify(left: Type, right: Type) -> None:
    pending = [(left, right)]
    for _ in range(2 * LARGEST_TYPE):
        if not pending:
            return
        a, b = pending.pop()
        a, b = solved(a), solved(b)
        if a is b:
            continue
        if type(a) is Unknown:
            _solve(a, b)
        elif type(b) is Unknown:
            _solve(b, a)
        elif type(a) is Applied and type(b) is Applied:
            pending += ((a.argument, b.argument), (a.function, b.function))
        else:
            rigid = next((t for t in (a, b) if type(t) is Rigid), None)
            raise Mismatch(f"by its signature, `{rigid.name}` may be any type" if rigid else "")
    raise TypeTooLarge


def _solve(unknown: Unknown, t: Type) -> None:
    for leaf in leaves(t):
        if leaf is unknown:
            raise Mismatch("the type would have to be infinite")
        if type(leaf) is Unknown:
            leaf.level = min(leaf.level, unknown.level)
        elif type(leaf) is Rigid and leaf.level > unknown.level:
            raise Mismatch(f"by its signature, `{leaf.name}` may be any type")
    unknown.solution = t


class TypePrinter:
    """Shows types as GHC does, with the same name for an unknown throughout one message."""

    _LONGEST = 200

    def __init__(self, as_written: bool = True) -> None:
        """If not as written, then as `typeOf` shows them."""
        self._as_written = as_written
        self._unknowns: dict[Type, str] = {}

    def show(self, t: Type, precedence: int = 0) -> str:
        text = self._show(substitute(t, {}), precedence)
        return text if len(text) <= self._LONGEST else text[: self._LONGEST] + "..."

    def constraint(self, constraint: Constraint) -> str:
        return f"{constraint.of.name} {self.show(constraint.type, 2)}"

    def _show(self, t: Type, precedence: int) -> str:
        head, arguments = spine(t)
        if isinstance(head, Constant | Rigid):
            name = head.name
        else:
            name = self._unknowns.setdefault(head, f"t{len(self._unknowns)}")
        if name == "[]" and len(arguments) == 1:
            element = self._show(arguments[0], 0)
            return "String" if element == "Char" and self._as_written else f"[{element}]"
        if name.startswith("(,") and len(arguments) == len(name) - 1:
            comma, inner = (", ", 0) if self._as_written else (",", 2)
            return "(" + comma.join([self._show(a, inner) for a in arguments]) + ")"
        if head is ARROW and len(arguments) == 2:
            text = f"{self._show(arguments[0], 1)} -> {self._show(arguments[1], 0)}"
            return f"({text})" if precedence else text
        text = " ".join(["(->)" if head is ARROW else name, *[self._show(a, 2) for a in arguments]])
        return f"({text})" if arguments and precedence > 1 else text
