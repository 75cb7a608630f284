"""Takes out the steps that only the translation put in, since each multiplies the states.

It reduces β-redexes and known cases, inlines what is used once and the library's small functions,
and applies the monad laws. It moves no computation under a λ and drops none that is needed. The
method is that of Peyton Jones and Marlow, "Secrets of the Glasgow Haskell Compiler inliner".
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from calculus.datatypes import read_type
from calculus.machinery.errors import Place
from calculus.machinery.names import Names
from calculus.operators import compute
from calculus.terms import (
    UNIT,
    Action,
    Alt,
    App,
    Bind,
    Case,
    Con,
    Expr,
    Lam,
    Letrec,
    Lit,
    Prim,
    Return,
    Seq,
    Var,
    is_unit,
)
from chfcheck.languages.haskell.lowering.occurrences import Occurrences
from chfcheck.languages.haskell.lowering.operations import is_delay
from chfcheck.languages.haskell.lowering.strings import Strings

_UNIT_ACTION = read_type("IO ()")
_PASSES = 3
_SMALL_LITERAL = 1 << 128


class _Closure(NamedTuple):
    """An expression that is yet to be simplified, once, where it is used."""

    e: Expr
    scope: _Scope


_Scope = dict[str, "Expr | _Closure"]


class _Context(NamedTuple):
    """outer[node], where the hole is the first part of an App, a Bind or a Case."""

    node: App | Bind | Case
    scope: _Scope
    outer: _Context | None
    only_continues: bool = False
    """Whether it is all of the form (· >>= k1) >>= k2 …, where each k is a value."""


class Simplifier:
    def __init__(
        self,
        definitions: dict[str, Expr],
        is_inlined: Callable[[str, Expr], bool],
        strings: Strings,
        supply: Names,
    ) -> None:
        self._definitions, self._is_inlined = definitions, is_inlined
        self._strings, self._supply = strings, supply
        self._occurrences = Occurrences()
        self._done: dict[str, Expr] = {}
        self._unfoldings: dict[str, Expr | None] = {}
        self._recursive: set[str] = set()

    def definition(self, name: str) -> Expr:
        """The top-level definition, simplified."""
        if name not in self._done:
            self._unfoldings[name] = None
            e = self._definitions[name]
            for _ in range(_PASSES):
                self._occurrences.analyse(e)
                before, e = _size(e), self._simplify(e, {}, None)
                if _size(e) == before:
                    break
            self._done[name] = e
            if name not in self._recursive and self._is_inlined(name, e):
                self._occurrences.analyse(e)
                self._unfoldings[name] = e
        return self._done[name]

    def _unfolding(self, name: str) -> Expr | None:
        if name not in self._definitions or name in self._strings:
            return None
        if name in self._unfoldings and name not in self._done:
            self._recursive.add(name)
            return None
        self.definition(name)
        return self._unfoldings[name]

    def _simplify(self, e: Expr, scope: _Scope, context: _Context | None) -> Expr:
        """context[e], with the names in the scope replaced."""
        node = context.node if context else None
        match e:
            case Var():
                return self._variable(e, scope, context)
            case App(first) | Bind(first) | Case(first):
                continues = (
                    isinstance(e, Bind)
                    and (context is None or context.only_continues)
                    and _is_value(e.continuation, scope)
                )
                return self._simplify(first, scope, _Context(e, scope, context, continues))
            case Letrec():
                return self._letrec(e, scope, context)
            case Lam(x, body) if context and isinstance(node, App):
                argument = _Closure(node.argument, context.scope)
                bindings = self._bind(x, argument, scope, is_partial=not _saturates(context, e))
                result = _let(bindings, self._simplify(body, scope, context.outer), node.place)
                return _placed(result, node.place)
            case Lam():
                return self._rebuild(self._lambda(e, scope, None), context)
            case Con(name, fields) if context and isinstance(node, Case):
                [chosen] = [a for a in node.alternatives if a.constructor == name]
                bindings = []
                for x, field in zip(chosen.variables, fields, strict=True):
                    bindings += self._bind(x, _Closure(field, scope), context.scope)
                body = self._simplify(chosen.body, context.scope, context.outer)
                return _let(bindings, body, node.place)
            case Return(result) if context and isinstance(node, Bind) and not is_delay(e.place):
                applied = _Context(App(node.continuation, result), scope, context.outer)
                return self._simplify(node.continuation, context.scope, applied)
            case Seq(first, second):
                first, second = self._plain(first, scope), self._simplify(second, scope, context)
                is_value = isinstance(first, Lam | Con | Lit) and not is_delay(e.place)
                return second if is_value else Seq(first, second, place=e.place)
            case Prim():
                folded = _folded(e.rebuild([self._plain(part, scope) for part in e.operands]))
                if isinstance(folded, Con):
                    return self._simplify(folded, scope, context)
                if _is_error(folded):
                    return folded
                return self._rebuild(folded, context)
        return self._rebuild(e.rebuild([self._plain(part, scope) for part in e.parts()]), context)

    def _plain(self, e: Expr, scope: _Scope) -> Expr:
        return self._simplify(e, scope, None)

    def _variable(self, e: Var, scope: _Scope, context: _Context | None) -> Expr:
        value = scope.get(e.name, e)
        if isinstance(value, _Closure):
            return self._simplify(value.e, value.scope, context)
        if not isinstance(value, Var):
            return self._simplify(value, {}, context)
        unfolding = self._unfolding(value.name)
        if unfolding is not None and _saturates(context, unfolding):
            return self._simplify(_called_at(unfolding, context, e.place), {}, context)
        return self._rebuild(Var(value.name, place=e.place), context)

    def _lambda(self, e: Lam, scope: _Scope, context: _Context | None) -> Lam:
        [x] = self._renamed(e.binders(), scope)
        return Lam(x, self._simplify(e.body, scope, context), place=e.place)

    def _renamed(self, names: tuple[str, ...] | list[str], scope: _Scope) -> tuple[str, ...]:
        fresh = tuple([self._supply.fresh(name) for name in names])
        scope |= {old: Var(new) for old, new in zip(names, fresh, strict=True)}
        return fresh

    def _bind(
        self, x: str, closure: _Closure, scope: _Scope, is_partial: bool = False
    ) -> list[tuple[str, Expr]]:
        """Makes x stand for the closure. Gives the binding that this needs, if it needs one."""
        count = self._occurrences.count[x]
        may_repeat = is_partial or x in self._occurrences.under_lambda
        if count == 0 or (count == 1 and (not may_repeat or _is_value(*closure))):
            scope[x] = closure
            return []
        value = self._plain(*closure)
        if is_copyable(value):
            scope[x] = value
            return []
        return [(self._renamed([x], scope)[0], value)]

    def _letrec(self, e: Letrec, scope: _Scope, context: _Context | None) -> Expr:
        definitions, bindings = dict(e.bindings), []
        for group in self._occurrences.groups(e):
            x = group[0]
            if len(group) == 1 and x not in self._occurrences.uses[x]:
                bindings += self._bind(x, _Closure(definitions[x], scope), scope)
            else:
                names = self._renamed(group, scope)
                values = [self._plain(definitions[x], scope) for x in group]
                if values == [Var(names[0])] and not isinstance(definitions[x], Var):
                    values = [self._loop(definitions[x].place)]
                bindings += zip(names, values, strict=True)
        return _let(bindings, self._simplify(e.body, scope, context), e.place)

    def _loop(self, place: Place | None) -> Expr:
        """What is left of `forever yield`. As x = x it would be told as a black hole."""
        loop, unit = self._supply.fresh("loop"), self._supply.fresh("unit")
        again = App(Var(loop), UNIT, place=place)
        return Letrec(((loop, Lam(unit, again)),), again, place=place)

    def _rebuild(self, e: Expr, context: _Context | None) -> Expr:
        """context[e], where e is simplified and makes no redex with what is around it."""
        if context is None:
            return e
        node, scope, outer, _ = context
        match node:
            case App(_, argument):
                argument = self._plain(argument, scope)
                if isinstance(e, Var) and e.name == self._strings.pack:
                    return self._rebuild(self._strings.packed(argument), outer)
                return self._rebuild(App(e, argument, place=node.place), outer)
            case Bind():
                return self._sequenced(e, node, scope, outer)
            case Case(_, [only]):
                return Case(e, (self._alternative(only, scope, outer),), place=node.place)
        assert isinstance(node, Case)
        alternatives = [self._alternative(a, scope, None) for a in node.alternatives]
        return self._rebuild(_case(e, alternatives, node.place), outer)

    def _alternative(self, alternative: Alt, scope: _Scope, context: _Context | None) -> Alt:
        names = self._renamed(alternative.variables, scope)
        return Alt(alternative.constructor, names, self._simplify(alternative.body, scope, context))

    def _sequenced(self, action: Expr, node: Bind, scope: _Scope, outer: _Context | None) -> Expr:
        """(a >>= λx.b) >>= k  is  a >>= λx.(b >>= k), if k is a value."""
        continuation, scope = _resolved(node.continuation, scope)
        if isinstance(continuation, Lam) and (outer is None or outer.only_continues):
            return _bound(action, self._lambda(continuation, scope, outer), node.place)
        return self._rebuild(_bound(action, self._plain(continuation, scope), node.place), outer)


def is_copyable(e: Expr) -> bool:
    return isinstance(e, Var | Lit) or (isinstance(e, Con) and not e.arguments) or _is_error(e)


def _is_error(e: Expr) -> bool:
    return isinstance(e, Prim) and e.operator == "error" and isinstance(e.operands[0], Lit)


def _size(e: Expr) -> int:
    return sum(1 for _ in e.walk())


def _resolved(e: Expr, scope: _Scope) -> _Closure:
    while isinstance(e, Var) and isinstance(closure := scope.get(e.name), _Closure):
        e, scope = closure
    return _Closure(e, scope)


def _is_value(e: Expr, scope: _Scope) -> bool:
    """Whether building it again at each use repeats no computation."""
    e, scope = _resolved(e, scope)
    if isinstance(e, Action | Con):
        return False not in [_is_value(part, scope) for part in e.parts()]
    return isinstance(e, Lam) or is_copyable(e)


def _saturates(context: _Context | None, e: Expr) -> bool:
    while isinstance(e, Lam):
        if context is None or not isinstance(context.node, App):
            return False
        e, context = e.body, context.outer
    return True


def _let(bindings: list[tuple[str, Expr]], body: Expr, place: Place | None) -> Expr:
    return Letrec(tuple(bindings), body, place=place) if bindings else body


def _placed(e: Expr, place: Place | None) -> Expr:
    """What is left of the library's code stands where the user called it."""
    if place is None or e.place is not None or is_copyable(e):
        return e
    moved = e.rebuild(e.parts())
    moved.place = place
    return moved


def _called_at(e: Expr, context: _Context | None, place: Place | None) -> Expr:
    """The function, with its body at the place of the call that saturates it."""
    if isinstance(e, Lam) and context:
        return e.rebuild([_called_at(e.body, context.outer, context.node.place)])
    return _placed(e, place)


def _bound(action: Expr, continuation: Expr, place: Place | None) -> Expr:
    match continuation:
        case Lam(x, Return(Var(y)) as body) if x == y and not is_delay(body.place):
            return action
        case Lam(_, Return(result) as body) if is_unit(result) and not is_delay(body.place):
            if action.primitive and action.primitive.result == _UNIT_ACTION:
                return action
    return Bind(action, continuation, place=place)


def _case(scrutinee: Expr, alternatives: list[Alt], place: Place | None) -> Expr:
    """A case of a case that only swaps constructors, as `not` does, is one case."""
    if isinstance(scrutinee, Case):
        bodies = {a.constructor: a.body for a in alternatives if not a.variables}
        inner = [a.body.name if isinstance(a.body, Con) else "" for a in scrutinee.alternatives]
        if len(set(inner)) == len(inner) and set(inner) <= bodies.keys():
            pairs = zip(scrutinee.alternatives, inner, strict=True)
            alternatives = [a.rebuild([bodies[name]]) for a, name in pairs]
            scrutinee = scrutinee.scrutinee
    return Case(scrutinee, tuple(alternatives), place=place)


def _folded(e: Prim) -> Expr:
    """The operator's value, if its operands are small literals and the notation can write it."""
    values = [operand.value for operand in e.operands if isinstance(operand, Lit)]
    sizes = [len(v) << 120 if isinstance(v, str) else abs(v) for v in values]
    if len(values) < len(e.operands) or max(sizes) > _SMALL_LITERAL:
        return e
    result = compute(e.operator, values)
    if isinstance(result, Lit) and isinstance(result.value, float):
        return result if math.isfinite(result.value) else e
    return result or e
