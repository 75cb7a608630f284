"""Haskell without its sugar, and with each name resolved. Inference fills in the types."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.entities import UNIT, Binding, Constructor, Variable
from chfcheck.languages.haskell.refusals import Unsupported
from chfcheck.languages.haskell.types import Type


@dataclass(eq=False, repr=False)
class Expr:
    place: Place | None = field(default=None, kw_only=True)
    span: tuple[int, int] = field(default=(0, 0), kw_only=True)
    """The bytes of the source that it was read from."""


@dataclass(eq=False, repr=False)
class Use(Expr):
    variable: Variable
    types: Sequence[Type] | None = None
    """One for each variable of the scheme. None in a recursive call that keeps them as they are."""
    origin: str = ""
    """The sugar that this use stands for, in words for a message."""
    given: list[Type] = field(default_factory=list)
    """Its type applications."""
    through: Use | None = None
    """A function that inference has applied to it."""


@dataclass(eq=False, repr=False)
class Number(Expr):
    value: int | Fraction
    type: Type = UNIT


@dataclass(eq=False, repr=False)
class Text(Expr):
    """A string, or a character if the value is a `Char`."""

    value: str
    type: Type | None = None
    """Only a string under OverloadedStrings has one."""


@dataclass(eq=False, repr=False)
class Apply(Expr):
    function: Expr
    arguments: list[Expr]


@dataclass(eq=False, repr=False)
class Lambda(Expr):
    parameters: list[Variable]
    body: Expr


class Definition(NamedTuple):
    binding: Binding
    body: Expr


@dataclass(eq=False, repr=False)
class Let(Expr):
    groups: list[list[Definition]]
    """In the order of inference: a group uses earlier ones, and any binding with a signature."""
    body: Expr


class Failure(NamedTuple):
    """What goes wrong, for a trace, and as the exception that GHC throws."""

    text: str
    exception: str = ""
    """A constructor of the library, which takes the message."""
    message: str = ""


CANNOT_FAIL = Failure("")


class Clause(NamedTuple):
    patterns: list[Pattern]
    body: Expr


@dataclass(eq=False, repr=False)
class Match(Expr):
    """The first clause whose patterns match the subjects."""

    subjects: list[Expr]
    clauses: list[Clause]
    failure: Failure | None
    """The error if none does. A guard has none: the match around it tries its next clause."""


@dataclass(eq=False, repr=False)
class Refused(Expr):
    """Stands for a definition that is outside the subset."""

    reason: Unsupported


@dataclass(eq=False, repr=False)
class Pattern:
    """By itself, the wildcard."""

    place: Place | None = field(default=None, kw_only=True)


@dataclass(eq=False, repr=False)
class Named(Pattern):
    """x@p, and so x, which is x@_."""

    variable: Variable
    inner: Pattern


@dataclass(eq=False, repr=False)
class Constructed(Pattern):
    constructor: Constructor
    fields: list[Pattern]
    type: Type = UNIT


@dataclass(eq=False, repr=False)
class View(Pattern):
    """(f -> p), and so a literal k, which is ((== k) -> True)."""

    function: Expr
    inner: Pattern


@dataclass(eq=False, repr=False)
class Strict(Pattern):
    inner: Pattern
    type: Type = UNIT


@dataclass(eq=False, repr=False)
class Lazy(Pattern):
    inner: Pattern
    variables: list[Variable]
    failure: Failure


@dataclass(eq=False, repr=False)
class Typed(Pattern):
    inner: Pattern
    type: Type
    """Its type variables that were not in scope are unknowns."""


def call(function: Expr, *arguments: Expr) -> Expr:
    return Apply(function, list(arguments), place=function.place) if arguments else function


def library_name(e: Expr) -> str:
    return e.variable.name if isinstance(e, Use) and e.variable.place is None else ""


def can_fail(pattern: Pattern) -> bool:
    """Whether a `do` block needs `fail` for this pattern."""
    match pattern:
        case Constructed(constructor, fields):
            return len(constructor.of.constructors) > 1 or True in [can_fail(p) for p in fields]
        case Named(_, inner) | View(_, inner) | Strict(inner) | Typed(inner):
            return can_fail(inner)
    return False


def name_of(patterns: Sequence[Pattern], default: str = "x") -> str:
    """What the first of these patterns to name its subject calls it."""
    for pattern in patterns:
        while isinstance(pattern, Strict | Typed | Lazy):
            pattern = pattern.inner
        if isinstance(pattern, Named):
            return pattern.variable.name
    return default
