"""Values and functions of a given type, for a context to hand to the fragments.

The usual term of a type gives away as much as it can: constants differ from each other, and the
result of a function depends on all of its inputs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from calculus.datatypes import LITERAL_TYPES, Type
from calculus.processes import Component, MVar
from calculus.terms import (
    Alt,
    App,
    Case,
    Con,
    Expr,
    Lam,
    Lit,
    Literal,
    Prim,
    Seq,
    Var,
)
from chfcheck.checks.equivalence.choices import Choices
from chfcheck.checks.equivalence.contexts import BOTTOM
from chfcheck.checks.equivalence.material import Material
from chfcheck.checks.equivalence.types import INT, Alternative, arguments, is_forcible
from chfcheck.languages.chf.building import conditional, mvar

MOST_VALUES = 150
"""In one context. Any further ones are ⊥."""
_DEEPEST_CASE, _MOST_CASES = 3, 6
"""Inside each other: on one type, and in all."""


class Typed(NamedTuple):
    expr: Expr
    type: Type


Scope = tuple[Typed, ...]
"""The newest first."""


class Inhabitants:
    """Builds the terms of one context. `inputs` are the terms that a result should depend on."""

    def __init__(self, material: Material, choices: Choices) -> None:
        self.components: dict[str, Component] = {}
        self.shared: list[Typed] = []
        """The names that any part of the context may use."""
        self.mvars: list[Typed] = []
        self.knot: Typed | None = None
        """The name that is being defined, if it is to refer to itself and so be infinite."""
        self.fresh = material.pair.names.copy().fresh
        self._material, self._data = material, material.data
        self._pick, self._among = choices.pick, choices.among
        self._turns: Counter[str] = Counter()
        self._under_way: list[str] = []
        self._cases: list[Type] = []
        self._values = 0

    def visible(self, scope: Scope, wanted: Callable[[Type], bool]) -> list[Typed]:
        return [known for known in (*scope, *self.shared) if wanted(known.type)]

    def value(self, t: Type, scope: Scope, inputs: Scope = ()) -> Expr:
        self._values += 1
        if self._values > MOST_VALUES:
            return BOTTOM
        same = self.visible(scope, lambda other: other == t)
        forcible = self.visible(scope, is_forcible)
        lazy = [given for given in inputs if is_forcible(given.type)]
        way = self._pick(
            "plain",
            bottom=0.09,
            force=0.2 * bool(lazy),
            known=(1.0 if t.name == "MVar" else 0.25) * bool(same),
            constant=0.15 * bool(inputs),
            consult=0.08 * bool(forcible),
            strict=0.05 * bool(forcible),
        )
        if way == "bottom":
            return BOTTOM
        if way == "force":
            return Seq(self._among(lazy).expr, self._plain(t, scope, ()))
        if way == "known":
            return self._among(same).expr
        if way == "strict":
            return Seq(self._among(forcible).expr, self.value(t, scope, inputs))
        if way == "consult":
            return self._inspecting(self._among(forcible), t, scope, inputs)
        return self._plain(t, scope, () if way == "constant" else inputs)

    def _plain(self, t: Type, scope: Scope, inputs: Scope) -> Expr:
        if t.name == "->":
            parameter, result = arguments(t)
            x = self.fresh("v")
            given = Typed(Var(x), parameter)
            if self._pick("use", ignore=0.3 * (result.name == "->")) == "use":
                inputs = (*inputs, given)
            return Lam(x, self.value(result, (given, *scope), inputs))
        if t.name == "IO":
            return self._supplied_action(arguments(t)[0], scope, inputs)
        usable = tuple([given for given in inputs if is_forcible(given.type) or given.type == t])
        if not usable:
            return self._constant(t, scope)
        if t == INT and usable[0].type == INT:
            return self._arithmetic(usable[0].expr, scope, usable[1:])
        if usable[-1].type == t and len(usable) == 1 and self._pick("pass", alter=1) == "pass":
            return usable[0].expr
        wrappers = [a for a in self._data.alternatives(t) if usable[0].type in a.fields]
        if wrappers and self._pick("wrap", unwrap=0.7) == "wrap":
            return self._wrapping(self._among(wrappers), scope, usable)
        return self._inspecting(usable[0], t, scope, usable[1:])

    def _arithmetic(self, n: Expr, scope: Scope, inputs: Scope) -> Expr:
        """As a rule 2 * n + …, which neither commutes nor associates."""
        way = self._pick("mix", add=0.3, compare=0.3, same=0.15)
        if way == "compare":
            return self._inspecting(Typed(n, INT), INT, scope, inputs)
        if way == "same":
            return n
        scaled = n if way == "add" else Prim("*", (Lit(2), n))
        return Prim("+", (scaled, self.value(INT, scope, inputs)))

    def _wrapping(self, alternative: Alternative, scope: Scope, inputs: Scope) -> Expr:
        waiting, fields = list(inputs), []
        for t in alternative.fields:
            index = next((i for i, given in enumerate(waiting) if given.type == t), None)
            fields.append(self.value(t, scope) if index is None else waiting.pop(index).expr)
        return Con(alternative.constructor, tuple(fields))

    def _inspecting(self, subject: Typed, t: Type, scope: Scope, inputs: Scope) -> Expr:
        """A term of type t that goes one way or another, as the subject does."""
        is_deep = (
            self._cases.count(subject.type) >= _DEEPEST_CASE or len(self._cases) >= _MOST_CASES
        )
        if is_deep or not is_forcible(subject.type):
            return self._plain(t, scope, ())
        self._cases.append(subject.type)
        branches = self._branches(subject, t, scope, inputs)
        self._cases.pop()
        return branches

    def _branches(self, subject: Typed, t: Type, scope: Scope, inputs: Scope) -> Expr:
        if subject.type.name == "->":
            return self.value(t, scope, (self.applied(subject, scope), *inputs))
        if subject.type.name in LITERAL_TYPES:
            test = self.test(subject)
            return conditional(test, self.value(t, scope), self.value(t, scope, inputs))
        alternatives, alts = self._data.alternatives(subject.type), []
        for alternative in alternatives:
            names, fields = self.fields(alternative)
            # Only one branch goes on to the other inputs, or the term would double with each.
            rest = inputs if alternative is alternatives[-1] else ()
            body = self.value(t, (*fields, *scope), (*fields, *rest))
            alts.append(Alt(alternative.constructor, names, body))
        return Case(subject.expr, tuple(alts)) if alts else BOTTOM

    def test(self, subject: Typed) -> Expr:
        """A comparison of the subject with a literal."""
        operator = "==" if self._pick("equal", below=0.7) == "equal" else "<"
        return Prim(operator, (subject.expr, Lit(self._literal(subject.type))))

    def fields(self, alternative: Alternative) -> tuple[tuple[str, ...], Scope]:
        names = tuple([self.fresh("v") for _ in alternative.fields])
        typed = [Typed(Var(x), t) for x, t in zip(names, alternative.fields, strict=True)]
        return names, tuple(typed)

    def applied(self, function: Typed, scope: Scope) -> Typed:
        parameter, result = arguments(function.type)
        return Typed(App(function.expr, self.value(parameter, scope)), result)

    def _turn(self, key: str) -> int:
        self._turns[key] += 1
        return self._turns[key] - 1

    def _literal(self, t: Type) -> Literal:
        pool, turn = self._material.literals[t.name], self._turn(t.name)
        if self._pick("next", other=1.2) == "other":
            return self._among(pool)
        return turn + 1 if t == INT else pool[turn % 3]

    def _constant(self, t: Type, scope: Scope) -> Expr:
        if t.name in LITERAL_TYPES:
            return Lit(self._literal(t))
        if t.name == "MVar":
            return self.new_mvar(arguments(t)[0], self._pick("full", empty=0.5) == "full").expr
        if self.knot and self.knot.type == t and t.name in self._under_way:
            return self.knot.expr
        if (alternative := self._constructor(t)) is None:
            return next((known.expr for known in scope if known.type == t), BOTTOM)
        self._under_way.append(t.name)
        fields = tuple([self.value(field, scope) for field in alternative.fields])
        self._under_way.pop()
        return Con(alternative.constructor, fields)

    def _constructor(self, t: Type) -> Alternative | None:
        """As a rule one with fields, but one that ends a list of two or a tree of one."""
        alternatives = self._data.alternatives(t)
        rich = [alternative for alternative in alternatives if alternative.fields]
        is_linear = sum([alternative.fields.count(t) for alternative in rich]) == 1
        if rich and self._under_way.count(t.name) > is_linear:
            grows = self._pick("end", grow=1.0 / max([len(a.fields) - 1 for a in rich] + [1]))
            return self._data.simplest(t) if grows == "end" else self._among(alternatives[::-1])
        if not alternatives:
            return None
        usual = rich or alternatives
        first = usual[self._turn(t.name) % len(usual)]
        others = [alternative for alternative in alternatives if alternative is not first]
        switch = self._pick("next", other=(0.4 if rich else 1.0) * bool(others))
        return first if switch == "next" else self._among(others)

    def new_mvar(self, content: Type, full: bool) -> Typed:
        name = self.fresh("box")
        made = Typed(Var(name), mvar(content))
        self.shared.append(made)
        self.fill(name, made, full)
        return made

    def fill(self, name: str, box: Typed, full: bool) -> None:
        self.mvars.append(box)
        self.components[name] = MVar(None)
        # The content of an MVar of a type like `data C = C (MVar C)` has to end somewhere.
        if full and self._under_way.count("MVar") < _DEEPEST_CASE:
            self._under_way.append("MVar")
            self.components[name] = MVar(self.value(arguments(box.type)[0], ()))
            self._under_way.pop()

    def _supplied_action(self, t: Type, scope: Scope, inputs: Scope) -> Expr:
        raise NotImplementedError
