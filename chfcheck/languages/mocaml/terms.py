"""Expressions and values of MOCaml (Appendix A).

e ::= x | unit | λx:T.e | e e | fix e | {e, e} | proj1 e | proj2 e | left e | right e
      case e of left x ⇒ e | right x ⇒ e | comp e | live e | ret e | e >>= e | fork e e
v ::= unit | λx:T.e | live e | left v | right v | {v, v}
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from calculus.machinery.nodes import Node
from chfcheck.languages.mocaml.types import Type


@dataclass(slots=True, eq=False)
class Term(Node):
    """`==` ignores bound names and their types."""

    is_value: bool = field(init=False, repr=False)
    size: int = field(init=False, repr=False)

    def __post_init__(self) -> None:
        parts = self.parts()
        self.size = 1 + sum([part.size for part in parts])
        self.is_value = isinstance(self, (Unit, Lam, Live)) or (
            isinstance(self, (Left, Right, Pair)) and all(part.is_value for part in parts)
        )


@dataclass(slots=True, eq=False)
class Var(Term):
    name: str

    def parts(self) -> Sequence[Term]:
        return ()

    def free(self) -> tuple[str, ...]:
        return (self.name,)

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        return terms.get(self.name, self)


@dataclass(slots=True, eq=False)
class Unit(Term):
    pass


@dataclass(slots=True, eq=False)
class Lam(Term):
    parameter: str
    body: Term
    annotation: Type | None = None

    def parts(self) -> Sequence[Term]:
        return (self.body,)

    def binders(self) -> tuple[str, ...]:
        return (self.parameter,)

    def rebuild(self, parts: Sequence[Term]) -> Self:
        return type(self)(self.parameter, parts[0], self.annotation, place=self.place)

    def substitute(self, terms: Mapping[str, Node]) -> Any:
        """As in the thesis, nothing is renamed. Programs are closed, so nothing is captured."""
        inner = {x: terms[x] for x in self.free() if x in terms}
        return self.rebuild([self.body.substitute(inner)]) if inner else self

    def given(self, argument: Term) -> Term:
        """{argument/x}e"""
        body: Term = self.body.substitute({self.parameter: argument})
        return body


@dataclass(slots=True, eq=False)
class App(Term):
    function: Term
    argument: Term


@dataclass(slots=True, eq=False)
class Fix(Term):
    function: Term


@dataclass(slots=True, eq=False)
class Pair(Term):
    first: Term
    second: Term


@dataclass(slots=True, eq=False)
class Proj1(Term):
    pair: Term


@dataclass(slots=True, eq=False)
class Proj2(Term):
    pair: Term


@dataclass(slots=True, eq=False)
class Left(Term):
    content: Term


@dataclass(slots=True, eq=False)
class Right(Term):
    content: Term


@dataclass(slots=True, eq=False)
class Case(Term):
    """A branch x ⇒ e is held as λx.e."""

    scrutinee: Term
    if_left: Lam
    if_right: Lam


@dataclass(slots=True, eq=False)
class Comp(Term):
    """A placeholder for an outside computation that gives this result."""

    result: Term
    text: str | None = None
    """An extension: what the computation prints, as in Listing 3.3."""

    def parts(self) -> Sequence[Term]:
        return (self.result,)

    def rebuild(self, parts: Sequence[Term]) -> Self:
        return type(self)(parts[0], self.text, place=self.place)

    def label(self) -> object:
        return self.text


@dataclass(slots=True, eq=False)
class Live(Term):
    content: Term


@dataclass(slots=True, eq=False)
class Ret(Term):
    result: Term


@dataclass(slots=True, eq=False)
class Bind(Term):
    action: Term
    continuation: Term


@dataclass(slots=True, eq=False)
class Fork(Term):
    left: Term
    right: Term


PREFIXES: Mapping[str, type[Fix | Proj1 | Proj2 | Left | Right | Comp | Live | Ret]] = {
    "fix": Fix,
    "proj1": Proj1,
    "proj2": Proj2,
    "left": Left,
    "right": Right,
    "comp": Comp,
    "live": Live,
    "ret": Ret,
}
"""The forms that are a keyword and one operand."""
