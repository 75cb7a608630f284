"""Values, functions and actions of a given type, for a context to supply or to run.

The usual term of a type gives away as much as it can: constants differ from each other, and the
result of a function depends on all of its inputs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from calculus.datatypes import LITERAL_TYPES, THREAD_ID, Type, closed, matched, parameters
from calculus.machinery.names import WILDCARD
from calculus.processes import Component, MVar, Thread
from calculus.terms import (
    UNIT,
    Alt,
    App,
    Bind,
    Case,
    Catch,
    Con,
    Expr,
    ForkIO,
    Future,
    Lam,
    Lit,
    Literal,
    Masked,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Throw,
    Unmasked,
    Var,
)
from chfcheck.checks.equivalence.choices import Choices
from chfcheck.checks.equivalence.contexts import BOTTOM
from chfcheck.checks.equivalence.signature import Alternative, Signature, is_callable
from chfcheck.languages.chf.building import (
    BOOL,
    EXCEPTION_TYPE,
    INT,
    UNIT_TYPE,
    arguments,
    conditional,
    io,
    mvar,
    then,
)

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

    def __init__(self, signature: Signature, choices: Choices) -> None:
        self.components: dict[str, Component] = {}
        self.shared: list[Typed] = []
        """The names that any part of the context may use."""
        self.mvars: list[Typed] = []
        self.knot: Typed | None = None
        """The name that is being defined, if it is to refer to itself and so be infinite."""
        self.fresh = signature.pair.names.copy().fresh
        self._signature, self._data = signature, signature.data
        self._pick, self._among = choices.pick, choices.among
        self._turns: Counter[str] = Counter()
        self._enclosing: list[str] = []
        self._cases: list[Type] = []
        self._values = 0

    def visible(self, scope: Scope, wanted: Callable[[Type], bool]) -> list[Typed]:
        return [known for known in (*scope, *self.shared) if wanted(known.type)]

    def value(self, t: Type, scope: Scope, inputs: Scope = ()) -> Expr:
        self._values += 1
        if self._values > MOST_VALUES:
            return BOTTOM
        same = self.visible(scope, lambda other: other == t)
        forcible = self.visible(scope, self._data.is_forcible)
        lazy = [given for given in inputs if self._data.is_forcible(given.type)]
        way = self._pick(
            "plain",
            bottom=0.09,
            force=0.2 * bool(lazy),
            known=(1.0 if t.name == "MVar" else 0.25) * bool(same),
            constant=0.15 * bool(inputs),
            consult=0.08 * bool(forcible),
            strict=0.05 * bool(forcible),
            throw=0.15 * self._signature.pair.throws,
        )
        if way == "throw":
            return Throw(self.exception(scope))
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

    def exception(self, scope: Scope) -> Expr:
        return self._constant(EXCEPTION_TYPE, scope)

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
        usable = tuple(
            [given for given in inputs if self._data.is_forcible(given.type) or given.type == t]
        )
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
        if is_deep or not self._data.is_forcible(subject.type):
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
        pool, turn = self._signature.literals[t.name], self._turn(t.name)
        if self._pick("next", other=1.2) == "other":
            return self._among(pool)
        return turn + 1 if t == INT else pool[turn % 3]

    def _constant(self, t: Type, scope: Scope) -> Expr:
        if t.name in LITERAL_TYPES:
            return Lit(self._literal(t))
        if t.name == "MVar":
            return self.new_mvar(arguments(t)[0], self._pick("full", empty=0.5) == "full").expr
        if t == THREAD_ID and self._signature.pair.throws:
            return self._victim()
        if self.knot and self.knot.type == t and t.name in self._enclosing:
            return self.knot.expr
        if (alternative := self._constructor(t)) is None:
            return next((known.expr for known in scope if known.type == t), BOTTOM)
        self._enclosing.append(t.name)
        fields = tuple([self.value(field, scope) for field in alternative.fields])
        self._enclosing.pop()
        return Con(alternative.constructor, fields)

    def _victim(self) -> Expr:
        """The ThreadId of a thread that only waits to be hit, and then leaves word in an MVar."""
        box, e, name = self.new_mvar(EXCEPTION_TYPE, full=False), *map(self.fresh, ("e", "tid"))
        waiting = Catch(Unmasked(BOTTOM), Lam(e, PutMVar(box.expr, Var(e))))
        self.components[name] = Thread(Masked(ForkIO(waiting)))
        return Var(name)

    def _constructor(self, t: Type) -> Alternative | None:
        """As a rule one with fields, but one that ends a list of two or a tree of one."""
        alternatives = self._data.alternatives(t)
        rich = [alternative for alternative in alternatives if alternative.fields]
        is_linear = sum([alternative.fields.count(t) for alternative in rich]) == 1
        if rich and self._enclosing.count(t.name) > is_linear:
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
        if full and self._enclosing.count("MVar") < _DEEPEST_CASE:
            self._enclosing.append("MVar")
            self.components[name] = MVar(self.value(arguments(box.type)[0], ()))
            self._enclosing.pop()

    def _supplied_action(self, t: Type, scope: Scope, inputs: Scope) -> Expr:
        raise NotImplementedError


class Actions(Inhabitants):
    def __init__(self, signature: Signature, choices: Choices) -> None:
        super().__init__(signature, choices)
        self.is_remote = False
        self._entries: int | None = None
        self._log: Typed | None = None

    def _supplied_action(self, t: Type, scope: Scope, inputs: Scope) -> Expr:
        """In some contexts every action starts by writing itself, and its inputs, into one number.

        That shows which actions ran and in what order; with two entries, also which overlapped.
        """
        if self.is_remote:
            return self._remote(t, inputs)
        if self._entries is None:
            self._entries = ("unlogged", "once", "twice").index(
                self._pick("unlogged", once=0.7, twice=0.3)
            )
        if not self._entries:
            return self.action(t, scope, inputs)
        self._log = self._log or self.new_mvar(INT, full=True)
        updates = [self._update(self._log, scope, inputs)]
        updates += [self._update(self._log, scope, ()) for _ in range(1, self._entries)]
        x, results = self.result_of(Typed(updates[0], io(INT)))
        rest = self.action(t, (*results, *scope), (*inputs, *results))
        return Bind(updates[0], Lam(x, then(updates[1], rest) if updates[1:] else rest))

    def _remote(self, t: Type, inputs: Scope) -> Expr:
        """Hands its inputs to the observer through one MVar, and awaits its result at another."""
        request = _paired(inputs) if inputs else Typed(UNIT, UNIT_TYPE)
        call, reply = [self.new_mvar(content, full=False).expr for content in (request.type, t)]
        return then(PutMVar(call, request.expr), TakeMVar(reply))

    def action(self, t: Type, scope: Scope, inputs: Scope = ()) -> Expr:
        """An action with a result of type t. As a rule it runs the actions among its inputs."""
        runnable = [given for given in inputs if is_callable(given.type)]
        use = self._pick("run", ignore=0.2, detach=0.3, again=0.2) if runnable else "ignore"
        if use != "ignore":
            step = self.called(runnable[0], scope)
            if use == "detach":
                step = Typed(Future(step.expr), step.type)
            if use != "again":
                inputs = tuple([given for given in inputs if given is not runnable[0]])
        else:
            forcible = [given for given in inputs if self._data.is_forcible(given.type)]
            eager = self._values < MOST_VALUES
            way = self._pick("return", act=0.7 * eager, branch=0.15 * bool(forcible))
            if way == "return":
                return Return(self.value(t, scope, inputs))
            if way == "branch":
                return self._inspecting(self._among(forcible), io(t), scope, ())
            step = self.move(scope, inputs)
        x, results = self.result_of(step)
        return Bind(step.expr, Lam(x, self.action(t, (*results, *scope), (*results, *inputs))))

    def result_of(self, step: Typed) -> tuple[str, Scope]:
        """A name for the result of an action, unless there is nothing to learn from it."""
        if isinstance(step.expr, PutMVar):
            return WILDCARD, ()
        x = self.fresh("r")
        return x, (Typed(Var(x), arguments(step.type)[0]),)

    def thread(self, scope: Scope, results: Scope = ()) -> Typed:
        """One move or more. Its result holds those of all the moves."""
        step = self.move(scope, results[:1])
        x, new = self.result_of(step)
        scope, results = (*new, *scope), (*new, *results)
        if self._values < MOST_VALUES and self._pick("stop", more=0.8) == "more":
            rest = self.thread(scope, results)
        elif len(results) == len(new):
            return step
        else:
            whole = _paired(results)
            rest = Typed(Return(whole.expr), io(whole.type))
        return Typed(Bind(step.expr, Lam(x, rest.expr)), rest.type)

    def fork(self, scope: Scope) -> Typed:
        body = self.thread(scope)
        return Typed(Future(body.expr), body.type)

    def move(self, scope: Scope, inputs: Scope = ()) -> Typed:
        """One thing for a thread to do."""
        self._values += 1
        callable_ = self.visible(scope, is_callable)
        forcible = self.visible(scope, self._data.is_forcible)
        way = self._pick(
            "take",
            put=1.2,
            update=1.0,
            call=1.5 * bool(callable_),
            extension=0.4 * bool(self._signature.extensions),
            wait=0.3 * bool(forcible),
            spawn=0.1 * (self._values < MOST_VALUES),
        )
        if way == "call":
            return self.called(self._among(callable_), scope)
        if way == "wait":
            waiting = self._inspecting(self._among(forcible), io(UNIT_TYPE), scope, ())
            return Typed(waiting, io(UNIT_TYPE))
        if way == "spawn":
            return self.fork(scope)
        if way == "extension":
            return self._extension(scope, inputs)
        box = self._some_mvar(way, scope, inputs)
        (content,) = arguments(box.type)
        if way == "put":
            return Typed(PutMVar(box.expr, self.value(content, scope, inputs)), io(UNIT_TYPE))
        if way == "update":
            return Typed(self._update(box, scope, inputs), io(content))
        return Typed(TakeMVar(box.expr), io(content))

    def _extension(self, scope: Scope, inputs: Scope) -> Typed:
        """By its type alone. Its MVar is as a rule one that there is already."""
        *others, primitive = offered = self._signature.extensions
        if others:
            name = self._pick(primitive.name, **{other.name: 1.0 for other in others})
            primitive = next(other for other in offered if other.name == name)
        known: dict[str, Type] = {}
        given: dict[int, Expr] = {}
        if primitive.mvar is not None:
            box = self._some_mvar("extension", scope, inputs)
            if (fit := matched(primitive.operands[primitive.mvar], box.type)) is not None:
                known, given = fit, {primitive.mvar: box.expr}
        patterns = [*primitive.operands, primitive.result]
        *types, result = [closed(t, dict.fromkeys(parameters(t), BOOL) | known) for t in patterns]
        operands = [given.get(i) or self.value(t, scope, inputs) for i, t in enumerate(types)]
        return Typed(primitive.form(*operands), result)

    def called(self, function: Typed, scope: Scope) -> Typed:
        while function.type.name == "->":
            function = self.applied(function, scope)
        return function

    def _update(self, box: Typed, scope: Scope, inputs: Scope) -> Expr:
        """Changes the content, and returns the old one. On integers this records every use."""
        x = self.fresh("old")
        old = Typed(Var(x), arguments(box.type)[0])
        put = PutMVar(box.expr, self.value(old.type, (old, *scope), (old, *inputs)))
        return Bind(TakeMVar(box.expr), Lam(x, Bind(put, Lam(WILDCARD, Return(old.expr)))))

    def _some_mvar(self, use: str, scope: Scope, inputs: Scope) -> Typed:
        """As a rule one that there is already. A new one is ready for its use, as a rule."""
        boxes: Sequence[Typed] = self.visible(scope, lambda t: t.name == "MVar")
        if boxes and self._pick("old", new=0.2) == "old":
            return self._among(boxes)
        contents = [INT] if use == "update" else [given.type for given in inputs[:1]] or [BOOL]
        ready = self._pick("ready", blocking=0.1 if use == "update" else 0.4) == "ready"
        return self.new_mvar(contents[0], full=ready != (use == "put"))


def _paired(parts: Scope) -> Typed:
    first, *rest = parts
    if not rest:
        return first
    second = _paired(tuple(rest))
    pair = Con("Pair", (first.expr, second.expr))
    return Typed(pair, Type("Pair", (first.type, second.type)))
