"""Compiling a simplified term, once, to the rule that applies to it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from operator import is_, itemgetter
from typing import Any

from calculus import terms
from calculus.machinery.nodes import Node
from calculus.machinery.table import Table
from calculus.operators import OPERATORS
from calculus.terms import App, Case, Con, Expr, Lam, Letrec, Lit, Prim, SameMVar, Var
from machine.ciom3.actions import operation_of
from machine.ciom3.evaluation import Body, Function
from machine.ciom3.state import (
    FALSE,
    THE_UNIT,
    TRUE,
    Env,
    Next,
    Rule,
    Scope,
    Source,
    Stack,
    Value,
    compiled_from,
)

Picker = Callable[[Env], Env]
Reader = Callable[[Env], Value]
Strict = Prim | SameMVar
Cases = Table[Callable[..., Any]]

_CASE_OF: dict[type[Expr], str] = {
    Var: "variable",
    App: "application",
    terms.Seq: "seq",
    Case: "case",
    Letrec: "letrec",
    terms.Throw: "throw",
    Prim: "operator",
    SameMVar: "operator",
}

_DEEPEST_PEEK = 4
_DEEPEST_AT_ONCE = 16
"""The rest waits until it is run, so that one step on a deep term compiles little of it."""


class Compiler:
    def __init__(self, cases: Cases, throws: bool) -> None:
        """Unless it `throws`, an operator without a value is stuck."""
        self.cases, self.throws = cases, throws
        self._depth = 0

    def code(self, e: Expr, scope: Scope) -> Rule:
        if self._depth >= _DEEPEST_AT_ONCE:
            return self.body(e, scope).code
        case = self.cases[_CASE_OF.get(type(e), "value")]
        self._depth += 1
        try:
            return compiled_from(Source(e, scope), case(self, e, scope))
        finally:
            self._depth -= 1

    def body(self, e: Expr, scope: Scope) -> Body:
        def compile() -> Rule:
            if body.code is first_run:
                body.code = self.code(e, scope)
            return body.code

        def first_run(E: Env, S: Stack) -> Next:
            return compile()(E, S)

        body = Body()
        body.code = compiled_from(Source(e, scope, compile=compile), first_run)
        return body

    def index(self, x: Var, scope: Scope) -> int:
        index: int = self.cases["index"](x.name, scope)
        return index

    def trimmed(self, parts: Sequence[Node], scope: Scope) -> tuple[Scope, Picker]:
        """The scope of E|parts, and how to get that from E."""
        kept: tuple[Scope, Picker] = self.cases["trim"](parts, scope)
        return kept

    def atoms(self, atoms: Sequence[Expr], scope: Scope) -> Picker:
        indices = [self.index(x, scope) if type(x) is Var else -1 for x in atoms]
        if -1 not in indices:
            return picker(indices)
        return lambda E: tuple([THE_UNIT if i < 0 else E[i] for i in indices])

    def closure(self, e: Expr, scope: Scope) -> tuple[Any, Picker]:
        """For a value that is no literal: its head, and how to get its cells."""
        if isinstance(e, Lam):
            kept, trim = self.trimmed([e], scope)
            return self.function(e, kept), trim
        head = sys.intern(e.name) if isinstance(e, Con) else operation_of(e)
        return head, self.atoms(e.parts(), scope)

    def function(self, e: Lam, scope: Scope) -> Function:
        within = (e.parameter, *scope)
        if not isinstance(e.body, Lam):
            return Function(e, scope, self.body(e.body, within), None)
        inner = self.function(e.body, within)
        return Function(e, scope, inner.body, inner)

    def peek(self, e: Expr, scope: Scope, depth: int = _DEEPEST_PEEK) -> Reader | None:
        """For operators on variables and literals: their value, or None where it needs a thunk."""
        match e:
            case Var():
                i = self.index(e, scope)
                return lambda E: E[i].value
            case Lit(literal):
                return lambda E: literal
            case Prim(operands=[_] | [_, _]) if depth:
                readers = [self.peek(operand, scope, depth - 1) for operand in e.operands]
                return None if None in readers else _computing(self, e, scope, readers)
        return None


def picker(indices: Sequence[int]) -> Picker:
    first = indices[0] if indices else 0
    if list(indices) == list(range(first, first + len(indices))):
        return itemgetter(slice(first, first + len(indices)))
    return itemgetter(*indices)


def index(name: str, scope: Scope) -> int:
    """The de Bruijn index: how many places lie before the innermost one of that name."""
    return scope.index(name)


def trim(parts: Sequence[Node], scope: Scope) -> tuple[Scope, Picker]:
    """E|e keeps the places of E that e uses, in their order."""
    indices = sorted({scope.index(x) for part in parts for x in part.free()})
    return tuple([scope[i] for i in indices]), picker(indices)


def function_of(e: Strict) -> Callable[..., Value]:
    if isinstance(e, Prim) and OPERATORS[e.operator].result != "Bool":
        return OPERATORS[e.operator].compute
    holds = OPERATORS[e.operator].compute if isinstance(e, Prim) else is_
    return lambda v, w: TRUE if holds(v, w) else FALSE


def _computing(c: Compiler, e: Prim, scope: Scope, readers: list[Any]) -> Reader:
    """The commonest forms are written out, since each call of a reader costs."""
    f = function_of(e)
    match e.operands, readers:
        case (Var() as x, Lit(w)), _:
            i = c.index(x, scope)
            return lambda E: None if (v := E[i].value) is None else f(v, w)
        case (Var() as x, Var() as y), _:
            i, j = c.index(x, scope), c.index(y, scope)
            return lambda E: (
                None if (v := E[i].value) is None or (u := E[j].value) is None else f(v, u)
            )
        case _, [only]:
            return lambda E: None if (v := only(E)) is None else f(v)
    left, right = readers
    return lambda E: None if (v := left(E)) is None or (u := right(E)) is None else f(v, u)
