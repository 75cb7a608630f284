"""What names stand for. The library's entities are filled in only when they are first needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from calculus.machinery.errors import Place
from chfcheck.languages.haskell.types import (
    Constant,
    Constraint,
    Rigid,
    Scheme,
    Type,
    apply,
    function,
    matches,
    spine,
)

if TYPE_CHECKING:
    from chfcheck.languages.haskell.syntax import Expr


class Fixity(NamedTuple):
    associativity: str = "infixl"
    precedence: int = 9


DEFAULT_FIXITY = Fixity()


@dataclass(eq=False, repr=False)
class Variable:
    """Any name of a value. One of this very class is bound by a pattern."""

    name: str
    place: Place | None = None
    fixity: Fixity = DEFAULT_FIXITY
    scheme: Scheme | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class Binding(Variable):
    """A name with equations."""

    read: Callable[[], Expr]
    has_signature: bool = False
    has_parameters: bool = False
    is_global: bool = False
    body: Expr | None = None
    """What `read` gave, once its types are inferred."""
    field_of: Data | None = None
    """The type of which this is a record selector."""


@dataclass(eq=False, repr=False, kw_only=True)
class Foreign(Variable):
    """What the library takes from CHF, by `foreign import prim "operation"`."""

    operation: str


@dataclass(eq=False, repr=False, kw_only=True)
class Method(Variable):
    """The first variable of its scheme is that of the class."""

    of: Class
    default: Binding | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class Constructor(Variable):
    of: Data
    fields: tuple[Type, ...] = ()
    strict: frozenset[int] = frozenset()
    labels: tuple[str, ...] = ()
    is_infix: bool = False
    builder: Variable | None = None
    """The function that it stands for in an expression, if it hides a type."""

    def __post_init__(self) -> None:
        parameters = self.of.parameters
        self.scheme = Scheme(parameters, (), function(self.fields, apply(self.of, *parameters)))


@dataclass(eq=False, repr=False)
class Data(Constant):
    """A `data` or `newtype`. The library's primitive types have no constructors."""

    parameters: tuple[Rigid, ...]
    read: Callable[[Data], list[Constructor]]
    is_newtype: bool = False
    place: Place | None = None

    @cached_property
    def constructors(self) -> list[Constructor]:
        return self.read(self)


class Synonym(NamedTuple):
    parameters: tuple[Rigid, ...]
    type: Type
    place: Place | None


@dataclass(eq=False, repr=False)
class Class:
    name: str
    variable: Rigid
    superclasses: tuple[Class, ...]
    method_names: tuple[str, ...]
    method: Callable[[str], Method]
    place: Place | None = None

    def implies(self, other: Class) -> bool:
        return self is other or any([parent.implies(other) for parent in self.superclasses])  # noqa: C419


@dataclass(eq=False, repr=False)
class Instance:
    of: Class
    variables: tuple[Type, ...]
    context: list[Constraint]
    head: Type
    place: Place | None
    equations: Callable[[], dict[str, Callable[[], Expr]]] = dict
    """How to read each method that it defines."""
    needs: list[Type] | None = None
    """For a derived instance, the types whose own instances decide its context."""
    representation: Type | None = None
    """For an instance that a newtype inherits, the type that has it."""
    bindings: dict[str, Binding] = field(default_factory=dict)

    @cached_property
    def readers(self) -> dict[str, Callable[[], Expr]]:
        return self.equations()

    @cached_property
    def constructor(self) -> Type:
        """The T of `instance C (T a)`, or the variable of `instance C a`."""
        return spine(self.head)[0]

    def match(self, t: Type) -> dict[Type, Type] | None:
        found: dict[Type, Type] = {}
        return found if matches(self.head, t, found) else None


def _list_constructors(data: Data) -> list[Constructor]:
    fields = (data.parameters[0], apply(data, *data.parameters))
    cons = Constructor(":", fixity=Fixity("infixr", 5), of=data, fields=fields, is_infix=True)
    return [Constructor("[]", of=data), cons]


LIST = Data("[]", (Rigid("a"),), _list_constructors)
NIL, CONS = LIST.constructors


@cache
def tuple_type(width: int) -> Data:
    name = "(" + "," * (width - 1) + ")"
    parameters = tuple([Rigid(f"a{i + 1}") for i in range(width)])
    return Data(name, parameters, lambda data: [Constructor(name, of=data, fields=parameters)])


def is_tuple(t: Type) -> bool:
    return isinstance(t, Data) and t.name.startswith("(,")


UNIT = tuple_type(0)
