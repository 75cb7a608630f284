"""Compiling a simplified term, once, to the rule that applies to it.

Each case is given a term and its scope, works out the indices, and returns the rule. Below, i is
the index of a variable, and E|e is E trimmed to the variables that are free in e.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import reduce
from operator import is_, itemgetter
from typing import Any

from calculus import terms
from calculus.datatypes import FAILURE
from calculus.machinery.nodes import Node
from calculus.machinery.table import Table
from calculus.operators import OPERATORS, failure
from calculus.terms import Action, App, Case, Con, Expr, Lam, Letrec, Lit, Prim, SameMVar, Var
from machine.ciom3.actions import operation_of
from machine.ciom3.evaluation import Body, Function, enter, is_functional, takeApp, takeSeq
from machine.ciom3.exceptions import unwind
from machine.ciom3.state import (
    ALIAS,
    FALSE,
    THE_UNIT,
    TRUE,
    Cell,
    Env,
    Next,
    Pause,
    Rule,
    Scope,
    Source,
    Stack,
    Value,
    compiled_from,
    holding,
)

Picker = Callable[[Env], Env]
Reader = Callable[[Env], Value]
Strict = Prim | SameMVar

_DEEPEST_PEEK = 4


class Compiler:
    def __init__(self, cases: Cases, throws: bool) -> None:
        """Unless it `throws`, an operator without a value is stuck."""
        self.cases, self.throws = cases, throws

    def code(self, e: Expr, scope: Scope) -> Rule:
        case = self.cases[_CASE_OF.get(type(e), "value")]
        return compiled_from(Source(e, scope), case(self, e, scope))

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
        """⟦e⟧E, for operators on variables and literals. That is None where it needs a thunk."""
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


def variable(c: Compiler, e: Var, scope: Scope) -> Rule:
    i = c.index(e, scope)

    def lookUp(E: Env, S: Stack) -> Next:
        """(i, E, S)  →  (E[i], S)"""
        if (v := E[i].value) is None:
            return enter, E[i], S
        return S[0], v, S

    return lookUp


def value(c: Compiler, e: Expr, scope: Scope) -> Rule:
    literal = e.value if isinstance(e, Lit) else None
    head, pick = c.closure(e, scope) if literal is None else (None, picker(()))

    def close(E: Env, S: Stack) -> Next:
        """(λx.e, E, S)  →  ((λx.e, E|λx.e), S)

        Likewise c i1…in gives (c, E[i1]…E[in]), for a constructor or a monadic operator c.
        """
        return S[0], (head, pick(E)) if literal is None else literal, S

    return close


def application(c: Compiler, e: App, scope: Scope) -> Rule:
    f: Expr = e
    arguments = []
    while isinstance(f, App):
        arguments.append(f.argument)
        f = f.function
    pick, n = c.atoms(arguments, scope), len(arguments)
    if not isinstance(f, Var):
        code = c.code(f, scope)

        def pushApp(E: Env, S: Stack) -> Next:
            """(e i1…in, E, S)  →  (e, E, #app(E[i1]…E[in]):S)"""
            return code, E, (takeApp, pick(E), S)

        return pushApp
    i = c.index(f, scope)

    def call(E: Env, S: Stack) -> Next:
        """(H ∪ {E[i] ↦ (λx1…xn.e, E′)}, i i1…in, E, S)  →  (H, e, E[in]…E[i1]:E′, S)

        For anything else in E[i], it goes on to (E[i], #app(E[i1]…E[in]):S).
        """
        if (v := E[i].value) is not None and (function := v[0]).arity == n:
            return function.body.code, pick(E) + v[1], S
        return enter, E[i], (takeApp, pick(E), S)

    return call


def seq(c: Compiler, e: terms.Seq, scope: Scope) -> Rule:
    first, peek, pick = c.code(e.first, scope), c.peek(e.first, scope), c.atoms([e.second], scope)

    def pushSeq(E: Env, S: Stack) -> Next:
        """(seq e i, E, S)  →  (e, E, #seq(E[i]):S)

        If ⟦e⟧E is known, it goes on to (E[i], S).
        """
        if peek and (v := peek(E)) is not None and is_functional(v):
            return enter, pick(E)[0], S
        return first, E, (takeSeq, pick(E)[0], S)

    return pushSeq


def case(c: Compiler, e: Case, scope: Scope) -> Rule:
    scrutinee, peek = c.code(e.scrutinee, scope), c.peek(e.scrutinee, scope)
    kept, trim = c.trimmed(e.alternatives, scope)
    branch, bodies = branching(c, e, kept)

    def pushAlts(E: Env, S: Stack) -> Next:
        """(case e of alts, E, S)  →  (e, E, #case(alts, E|alts):S)

        If ⟦e⟧E is known, it goes on as (branch) does.
        """
        if peek and (v := peek(E)) is not None and (body := bodies.get(v[0])):
            return body.code, v[1] + trim(E), S
        return scrutinee, E, (branch, trim(E), S)

    return pushAlts


def alternatives(c: Compiler, e: Case, scope: Scope) -> dict[str, Body]:
    """Each finds the constructor's arguments in front of the environment."""
    first_wins = reversed(e.alternatives)
    return {sys.intern(a.constructor): c.body(a.body, a.variables + scope) for a in first_wins}


def branching(c: Compiler, e: Case, scope: Scope) -> tuple[Rule, dict[str, Body]]:
    bodies = c.cases["alternatives"](c, e, scope)

    def branch(v: Value, S: Stack) -> Next:
        """((c, p1…pn), #case(… (c x1…xn → e) …, E):S)  →  (e, p1…pn:E, S)"""
        if body := bodies.get(v[0]):
            return body.code, v[1] + S[1], S[2]
        raise Pause

    return compiled_from(Source(e, scope, 0), branch), bodies


def letrec(c: Compiler, e: Letrec, scope: Scope) -> Rule:
    e = _gathered(e)
    within = e.binders() + scope
    fills = list(enumerate([c.cases["binding"](c, bound, within) for _, bound in e.bindings]))
    body = c.code(e.body, within)

    def mkBinds(E: Env, S: Stack) -> Next:
        """(H, letrec e1, …, en in e, E, S)  →  (H ∪ {pi ↦ (ei, E′|ei)}, e, E′, S), and e's step

        E′ is p1…pn:E, with fresh cells. A value is closed at once, and a variable makes an alias.
        """
        for _ in fills:
            E = (Cell(),) + E  # noqa: RUF005
        for i, fill in fills:
            fill(E[i], E)
        return body(E, S)

    return mkBinds


def _gathered(e: Letrec) -> Letrec:
    """σ gives each argument of a call its own letrec, as in letrec y in (letrec x in f x) y."""
    bindings, arguments, f = list(e.bindings), list[Expr](), e.body
    taken = {*e.binders(), *[x for _, bound in bindings for x in bound.free()]}
    while True:
        if isinstance(f, App):
            arguments.append(f.argument)
            taken.update(f.argument.free())
            f = f.function
        elif isinstance(f, Letrec) and arguments and taken.isdisjoint(f.binders()):
            bindings += f.bindings
            taken.update(f.binders(), *[bound.free() for _, bound in f.bindings])
            f = f.body
        else:
            break
    return Letrec(tuple(bindings), reduce(App, reversed(arguments), f))


def binding(c: Compiler, e: Expr, scope: Scope) -> Callable[[Cell, Env], None]:
    """How (mkBinds) fills a cell."""
    if isinstance(e, Var):
        i = c.index(e, scope)

        def alias(p: Cell, E: Env) -> None:
            p.value, p.code, p.env = None, ALIAS, E[i]

        return alias
    if isinstance(e, Lit):

        def literal(p: Cell, E: Env) -> None:
            p.value = e.value

        return literal
    if isinstance(e, Lam | Con | Action):
        head, pick = c.closure(e, scope)

        def closure(p: Cell, E: Env) -> None:
            p.value = head, pick(E)

        return closure
    kept, trim = c.trimmed([e], scope)
    body = c.body(e, kept)

    def thunk(p: Cell, E: Env) -> None:
        p.value, p.code, p.env = None, body.code, trim(E)

    return thunk


def throw(c: Compiler, e: terms.Throw, scope: Scope) -> Rule:
    pick = c.atoms([e.exception], scope)

    def startThrow(E: Env, S: Stack) -> Next:
        """(throw i, E, S)  →  (throw E[i], S)"""
        return unwind, (pick(E)[0], e.place), S

    return startThrow


def operator(c: Compiler, e: Strict, scope: Scope) -> Rule:
    first, peek = c.code(e.parts()[0], scope), c.peek(e, scope)
    kept, trim = c.trimmed(e.parts()[1:], scope)
    then = awaiting(c, e, kept, 0)

    def pushOp(E: Env, S: Stack) -> Next:
        """(op(e, es), E, S)  →  (e, E, #op([], es, E|es):S)

        If ⟦op(e, es)⟧E is known, it goes on to that value. sameMVar counts as an operator.
        """
        if peek and (v := peek(E)) is not None:
            return S[0], v, S
        return first, E, (then, (), trim(E), S)

    return pushOp


def awaiting(c: Compiler, e: Strict, scope: Scope, k: int) -> Rule:
    """The rule of the entry that waits for operand k."""
    if waiting := e.parts()[k + 1 :]:
        operand = c.code(waiting[0], scope)
        kept, trim = c.trimmed(waiting[1:], scope)
        then = awaiting(c, e, kept, k + 1)

        def nextOp(v: Value, S: Stack) -> Next:
            """(v, #op(vs, [], e, es, E):S)  →  (e, E, #op(vs, v, [], es, E|es):S)"""
            _, vs, E, S = S
            return operand, E, (then, (*vs, v), trim(E), S)

        return compiled_from(Source(e, scope, k), nextOp)
    name, compute = e.operator if isinstance(e, Prim) else "", _function_of(e)

    def takeOp(v: Value, S: Stack) -> Next:
        """(v, #op(vs, []):S)  →  (op(vs, v), S)

        Where that has no value, it goes on to (throw p, S), with p ↦ Failure t, and t says why.
        """
        _, vs, _, S = S
        if (result := compute(*vs, v)) is not None:
            return S[0], result, S
        if not c.throws:
            raise Pause
        why = holding(failure(name, [*vs, v]))
        return unwind, (holding((FAILURE.name, (why,))), e.place), S

    return compiled_from(Source(e, scope, k), takeOp)


def _function_of(e: Strict) -> Callable[..., Value]:
    if isinstance(e, Prim) and OPERATORS[e.operator].result != "Bool":
        return OPERATORS[e.operator].compute
    holds = OPERATORS[e.operator].compute if isinstance(e, Prim) else is_
    return lambda v, w: TRUE if holds(v, w) else FALSE


def _computing(c: Compiler, e: Prim, scope: Scope, readers: list[Any]) -> Reader:
    """The commonest forms are written out, since each call of a reader costs."""
    f = _function_of(e)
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


Cases = Table[Callable[..., Any]]

CASES: Cases = Table(
    index=index,
    trim=trim,
    variable=variable,
    value=value,
    application=application,
    seq=seq,
    case=case,
    alternatives=alternatives,
    letrec=letrec,
    binding=binding,
    throw=throw,
    operator=operator,
)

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
