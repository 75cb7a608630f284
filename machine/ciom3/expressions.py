"""The rules for expressions. Each case works out the indices of a term, and returns its rule.

Below, i is the index of a variable, and E|e is E trimmed to the variables that are free in e. A
variable that is evaluated is *known*, as is a literal, and an operator on what is known.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import reduce

from calculus import terms
from calculus.datatypes import FAILURE
from calculus.machinery.table import Table
from calculus.operators import failure
from calculus.terms import Action, App, Case, Con, Expr, Lam, Letrec, Lit, Prim, Var
from machine.ciom3.compiler import Cases, Compiler, Strict, function_of, index, picker, trim
from machine.ciom3.evaluation import Body, enter, is_functional, takeApp, takeSeq
from machine.ciom3.exceptions import unwind
from machine.ciom3.state import (
    ALIAS,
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

        If e is known in E, it goes on to (E[i], S).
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

        If e is known in E, it goes on as (branch) does.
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

        If op(e, es) is known in E, it goes on to that value. sameMVar counts as an operator.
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
    name, compute = e.operator if isinstance(e, Prim) else "", function_of(e)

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
