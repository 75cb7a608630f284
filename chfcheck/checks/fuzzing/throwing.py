"""Random actions that throw, catch, mask and kill, that try MVars, and that are transactions."""

from __future__ import annotations

from calculus.datatypes import FAILURE, THREAD_ID, Type
from calculus.terms import (
    Atomically,
    Bind,
    Catch,
    Con,
    Expr,
    ForkIO,
    Lam,
    Lit,
    Masked,
    MaskLevel,
    MyThreadId,
    Prim,
    PutMVar,
    Return,
    SameMVar,
    TakeMVar,
    Throw,
    ThrowTo,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
    Uninterruptible,
    Unmasked,
    Var,
)
from chfcheck.checks.fuzzing.actions import DONE, Actions, Rest, mvars_in, say
from chfcheck.checks.fuzzing.expressions import Scope, let, unused
from chfcheck.languages.chf.building import (
    BOOL,
    EXCEPTION_TYPE,
    INT,
    UNIT_TYPE,
    arguments,
    io,
    mvar,
    then,
)


def threads_in(scope: Scope) -> list[str]:
    return [x for x, t in scope.items() if t == THREAD_ID]


class Throwing(Actions):
    def exception(self, scope: Scope) -> Expr:
        caught = [Var(x) for x, t in scope.items() if t == EXCEPTION_TYPE]
        boxed = [Con("Boxed", (Var(x),)) for x, t in scope.items() if t == mvar(BOOL)]
        return self.weighted(
            *[(4, Con(FAILURE.name, (Lit(text),))) for text in "ab"],
            (3, Con("Stop")),
            (1, Prim("error", (Lit("lazy"),))),
            *[(4, e) for e in (*caught, *boxed)],
        )

    def bottom(self) -> Expr:
        return super().bottom() if self.one_in(3) else Throw(self.exception({}))

    def value(self, t: Type, scope: Scope, size: int) -> Expr:
        return self.exception(scope) if t == EXCEPTION_TYPE else super().value(t, scope, size)

    def observe(self, e: Expr, t: Type, scope: Scope, depth: int = 2) -> Expr:
        if t == THREAD_ID:
            return ThrowTo(e, self.exception(scope))
        return super().observe(e, t, scope, depth)

    def shown(self, action: Expr, t: Type, scope: Scope) -> Expr:
        return self.observe(action, io(t), scope, 3)

    def handler(self, t: Type, scope: Scope) -> Expr:
        """It tells what it caught or how it is masked, throws again, or goes on to anything."""
        e = self.name()
        inner = {**scope, e: EXCEPTION_TYPE}
        result = Return(self.expression(t, inner, 0))
        form = self.weighted((3, "say"), (3, "show"), (2, "level"), (1, "throw"), (2, ""))
        if form == "throw":
            return Lam(e, Throw(self.exception(inner)))
        if form == "show":
            return Lam(e, then(self.observe(Var(e), EXCEPTION_TYPE, inner), result))
        if form:
            told = say("caught") if form == "say" else self.shown(MaskLevel(), INT, inner)
            return Lam(e, then(told, result))
        return Lam(e, self.block(t, inner, self.one_of([0, 1]), 0))

    def mask(self, action: Expr) -> Expr:
        return self.weighted((3, Masked), (2, Unmasked), (1, Uninterruptible))(action)

    def guarded(self, action: Expr, t: Type, scope: Scope, layers: int) -> Expr:
        """The action inside so many handlers and masks."""
        for _ in range(layers):
            action = self.mask(action) if self.one_in(2) else Catch(action, self.handler(t, scope))
        return action

    def statements(self, scope: Scope, length: int, size: int, last: Rest) -> Expr:
        if length <= 0 or self.one_in(2):
            return super().statements(scope, length, size, last)
        has_mvars = bool(mvars_in(scope))
        statement = self.weighted(
            (4, self._guard),
            (2, self._spawn),
            (1, self._name_itself),
            (6 * bool(threads_in(scope)), self.kill),
            (1, self._level),
            (4 * has_mvars, self.attempt),
            (1 * has_mvars, self.compare),
            (3 * has_mvars, self.transact),
        )
        return statement(
            scope, self.small(size), lambda s: self.statements(s, length - 1, size, last)
        )

    def _guard(self, scope: Scope, size: int, rest: Rest) -> Expr:
        t = self.type(scope)
        last: Rest = self.raising if self.one_in(2) else lambda s: self.action(t, s, 0)
        action = self.statements(scope, self.one_of([0, 1, 1]), size, last)
        return self.bind(self.guarded(action, t, scope, self.one_of([1, 2, 3])), t, scope, rest)

    def raising(self, scope: Scope) -> Expr:
        return Throw(self.exception(scope))

    def _spawn(self, scope: Scope, size: int, rest: Rest) -> Expr:
        work = self.block(UNIT_TYPE, scope, 1, size)
        return self.bind(self.forking(work, scope), THREAD_ID, scope, rest)

    def forking(self, work: Expr, scope: Scope) -> Expr:
        """Often under a mask, so that the new thread cannot be hit before it has its handler."""
        fork = ForkIO(self.guarded(work, UNIT_TYPE, scope, self.one_of([0, 1, 1, 2, 3])))
        return self.mask(fork) if self.one_in(2) else fork

    def _name_itself(self, scope: Scope, size: int, rest: Rest) -> Expr:
        return self.bind(MyThreadId(), THREAD_ID, scope, rest)

    def kill(self, scope: Scope, size: int, rest: Rest) -> Expr:
        target = self.expression(THREAD_ID, scope, size)
        throw = ThrowTo(target, self.exception(scope))
        return then(self.guarded(throw, UNIT_TYPE, scope, self.one_of([0, 0, 1, 2])), rest(scope))

    def _level(self, scope: Scope, size: int, rest: Rest) -> Expr:
        action = self.shown(MaskLevel(), INT, scope)
        return then(self.guarded(action, UNIT_TYPE, scope, self.one_of([1, 0, 2])), rest(scope))

    def attempt(self, scope: Scope, size: int, rest: Rest) -> Expr:
        action, t = self._try(scope, size)
        return then(self.shown(action, t, scope) if self.one_in(2) else action, rest(scope))

    def _try(self, scope: Scope, size: int) -> tuple[Expr, Type]:
        box, t = self.an_mvar(scope, size)
        if self.one_in(3):
            return TryPutMVar(box, self.lazy(t, scope, size)), BOOL
        return self.one_of([TryTakeMVar, TryReadMVar])(box), Type("Maybe", (t,))

    def compare(self, scope: Scope, size: int, rest: Rest) -> Expr:
        box, t = self.an_mvar(scope, size)
        same = SameMVar(box, self.expression(mvar(t), scope, size))
        return then(self.observe(same, BOOL, scope), rest(scope))

    def transact(self, scope: Scope, size: int, rest: Rest) -> Expr:
        t = arguments(scope[self.one_of(mvars_in(scope))])[0]
        action = Atomically(self._transaction(t, scope, self.one_of([1, 1, 2])))
        return self.bind(self.guarded(action, t, scope, self.one_of([0, 1])), t, scope, rest)

    def _transaction(self, t: Type, scope: Scope, length: int) -> Expr:
        """So many operations on MVars. Then it returns, throws, loops or does what it may not."""
        if length <= 0 or not mvars_in(scope):
            again, result = unused(scope, "again"), Return(self.expression(t, scope, 0))
            forbidden = self.one_of([say("!"), ForkIO(DONE), MyThreadId()])
            return self.weighted(
                (7, result),
                (6, self.raising(scope)),
                (1, let(again, then(DONE, Var(again)), Var(again))),
                (1, then(forbidden, result)),
            )

        def rest(inner: Scope) -> Expr:
            return self._transaction(t, inner, length - 1)

        form = self.weighted((5, "change"), (3, ""), (1, "try"), (2, "nest"))
        if form == "change":
            box, content = self.an_mvar(scope, 0)
            return then(TakeMVar(box), then(PutMVar(box, self.value(content, {}, 0)), rest(scope)))
        if form == "try":
            return self.bind(*self._try(scope, 0), scope, rest)
        if form == "nest":
            inner = self._transaction(UNIT_TYPE, scope, 1)
            caught = Catch(inner if self.one_in(3) else Atomically(inner), Lam("e", DONE))
            return Bind(caught, Lam(x := self.name(), rest({**scope, x: UNIT_TYPE})))
        operation = self.weighted((2, self.modify), (2, self.take), (1, self.put), (1, self.new))
        return operation(scope, 0, rest)
