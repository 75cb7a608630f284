"""An expression with the outer part of a deep evaluation context set aside.

Otherwise each step of a long chain of binds would walk and copy the whole chain. Both semantics
see only the innermost frames. The frames set aside just pass a step on, with its label and its
selection, and none of them is a running fork.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.common.bounds import SIZE
from chfcheck.languages.mocaml.terms import Bind, Case, Comp, Live, Term

FRAMES_KEPT = 8
LARGEST_EXPRESSION = 1_000_000


@dataclass(slots=True, eq=False)
class Hole(Term):
    pass


@dataclass(slots=True, eq=False)
class Context(Term):
    """A frame with a hole, inside further frames."""

    frame: Term
    outer: Context | None

    def parts(self) -> Sequence[Term]:
        return (self.frame, self.outer) if self.outer else (self.frame,)


class Focused(NamedTuple):
    """Equal expressions are cut at the same place, so `==` is that of the whole."""

    term: Term
    context: Context | None

    def whole(self) -> Term:
        term, context = self
        while context:
            term, context = _plugged(context.frame, term), context.outer
        return term


def focus(term: Term, context: Context | None = None) -> Focused:
    """The term in this context, cut again at FRAMES_KEPT frames from where it steps."""
    # Substitution shares what it copies, so a loop can double the text at no cost in memory.
    if term.size + (context.size if context else 0) > LARGEST_EXPRESSION:
        raise LimitExceeded(SIZE)
    while context and (term.is_value or _depth(term) < FRAMES_KEPT):
        term, context = _plugged(context.frame, term), context.outer
    for _ in range(_depth(term) - FRAMES_KEPT):
        inner = _operand(term)
        assert inner
        term, context = inner, Context(_plugged(term, Hole()), context)
    return Focused(term, context)


def _depth(term: Term) -> int:
    depth = 0
    while inner := _operand(term):
        term, depth = inner, depth + 1
    return depth


def _operand(term: Term) -> Term | None:
    """The part whose steps are the term's only steps."""
    path = _path(term)
    for index in path:
        term = term.parts()[index]
    return term if path else None


def _plugged(term: Term, operand: Term) -> Term:
    index, *deeper = _path(term)
    return term.with_part(index, Live(operand) if deeper else operand)


def _path(term: Term) -> tuple[int, ...]:
    match term:
        case Bind(Live(inner), _):
            return () if inner.is_value else (0, 0)
        case Bind(first, _) | Case(first, _, _):
            return () if first.is_value else (0,)
        case Comp() | Term(is_value=True):
            return ()
    return tuple([i for i, part in enumerate(term.parts()) if not part.is_value][:1])
