"""Actions for a context: those that it hands to the fragments, and those of its own threads."""

from __future__ import annotations

from collections.abc import Sequence

from calculus.datatypes import Type
from calculus.machinery.names import WILDCARD
from calculus.terms import (
    UNIT,
    Bind,
    Con,
    Expr,
    Future,
    Lam,
    PutMVar,
    ReadMVar,
    Return,
    TakeMVar,
    Var,
)
from chfcheck.checks.equivalence.choices import Choices
from chfcheck.checks.equivalence.inhabitants import MOST_VALUES, Inhabitants, Scope, Typed
from chfcheck.checks.equivalence.material import Material
from chfcheck.checks.equivalence.types import (
    BOOL,
    INT,
    UNIT_TYPE,
    arguments,
    is_callable,
    is_forcible,
)
from chfcheck.languages.chf.building import io, then


class Actions(Inhabitants):
    def __init__(self, material: Material, choices: Choices) -> None:
        super().__init__(material, choices)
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
        """Hands its inputs to the script through one MVar, and waits at another for its result."""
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
            forcible = [given for given in inputs if is_forcible(given.type)]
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
        forcible = self.visible(scope, is_forcible)
        way = self._pick(
            "take",
            put=1.2,
            update=1.0,
            call=1.5 * bool(callable_),
            read=0.4 * self._material.may_read,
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
        box = self._some_mvar(way, scope, inputs)
        (content,) = arguments(box.type)
        if way == "put":
            return Typed(PutMVar(box.expr, self.value(content, scope, inputs)), io(UNIT_TYPE))
        if way == "update":
            return Typed(self._update(box, scope, inputs), io(content))
        return Typed((TakeMVar if way == "take" else ReadMVar)(box.expr), io(content))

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
