"""Leftmost-outermost tree reduction of closed λ-terms with P, which shares no rule with graphs.

β     (λx.M) N N1…Nn  →  M[N/x] N1…Nn
P     P M N N1…Nn     →  I N1…Nn            M or N is an abstraction
      P M N N1…Nn     →  P M′ N′ N1…Nn      M → M′ and N → N′
"""

from __future__ import annotations

from dataclasses import dataclass

from calculus.terms import App, Expr, Lam
from chfcheck.languages.cgr.terms import IDENTITY, Apply, Fork, Parallel, Rec


@dataclass(slots=True, eq=False)
class Arguments(Expr):
    first: Expr
    rest: Expr


@dataclass(slots=True, eq=False)
class NoArguments(Expr):
    pass


@dataclass(slots=True, eq=False)
class Spine(Expr):
    """M N1…Nn with the head M on top, so that a step does not have to dig for it."""

    head: Expr
    arguments: Expr

    @property
    def is_whnf(self) -> bool:
        return type(self.head) is Lam and type(self.arguments) is NoArguments


def is_tree(term: Expr) -> bool:
    """Whether the term is in the lazy λ-calculus with P."""
    return not any(type(part) is Rec for part in term.walk())


def unwind(term: Expr, arguments: Expr | None = None) -> Spine:
    arguments = arguments or NoArguments()
    while isinstance(term, App | Apply):
        arguments = Arguments(term.argument, arguments)
        term = term.function
    if isinstance(term, Parallel | Fork):
        term = Parallel(unwind(term.left), unwind(term.right))
    return Spine(term, arguments)


def wind(spine: Spine) -> Expr:
    term, arguments = spine.head, spine.arguments
    match term:
        case Parallel(Spine() as m, Spine() as n):
            term = Parallel(wind(m), wind(n))
    while type(arguments) is Arguments:
        term, arguments = App(term, arguments.first), arguments.rest
    return term


def reduce(spine: Spine) -> tuple[str, Spine]:
    """The one step of a term that is not an abstraction: its rule and its result."""
    match spine:
        case Spine(Lam(x, m), Arguments(n, rest)):
            return "β", unwind(m.substitute({x: n}), rest)
        case Spine(Parallel(Spine() as m, Spine() as n), rest):
            if m.is_whnf or n.is_whnf:
                return "P", Spine(IDENTITY, rest)
            return "P-both", Spine(Parallel(reduce(m)[1], reduce(n)[1]), rest)
    raise AssertionError("a closed term is an abstraction or has a step")
