"""Random actions: sequences of statements that use MVars, fork, print and test what they got."""

from __future__ import annotations

from collections.abc import Callable

from calculus.datatypes import LITERAL_TYPES, Type
from calculus.machinery.names import WILDCARD
from calculus.terms import (
    UNIT,
    App,
    Bind,
    Expr,
    Future,
    Lam,
    Letrec,
    Lit,
    NewMVar,
    Prim,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.fuzzing.expressions import Expressions, Scope, constructors, let, unused
from chfcheck.languages.chf.building import (
    BOOL,
    INT,
    STRING,
    UNIT_TYPE,
    arguments,
    conditional,
    io,
    mvar,
    peek,
    then,
    write,
)

Rest = Callable[[Scope], Expr]
"""Makes what follows a statement, given the names that are then in scope."""

DONE = Return(UNIT)

_SHOWN_BY = {"Int": "show", "Double": "showDouble", "Char": "singleton"}


def say(text: str) -> Expr:
    return write(Lit(text))


def mvars_in(scope: Scope) -> list[str]:
    return [x for x, t in scope.items() if t.name == "MVar"]


class Actions(Expressions):
    def action(self, t: Type, scope: Scope, size: int) -> Expr:
        if size > 1 and self.one_in(2):
            return self.block(t, scope, 1, size - 2)
        holders = [x for x, known in scope.items() if known == mvar(t)]
        form = self.weighted(
            (4, "return"),
            (2 * bool(holders), "read"),
            (1 * bool(holders), "take"),
            (3 * (t == UNIT_TYPE), "print"),
            (4 * (t.name == "MVar"), "new"),
            (1 * (size > 0), "future"),
        )
        if form in ("read", "take"):
            return (peek if form == "read" else TakeMVar)(Var(self.one_of(holders)))
        if form == "print":
            return write(self.expression(STRING, scope, size - 1))
        if form == "new":
            return NewMVar(self.lazy(arguments(t)[0], scope, size - 1))
        if form == "future":
            return Future(self.expression(io(t), scope, size - 1))
        return super().action(t, scope, size)

    def block(self, t: Type, scope: Scope, length: int, size: int) -> Expr:
        """So many statements and then an action, of type IO t."""
        return self.statements(scope, length, size, lambda s: self.action(t, s, self.small(size)))

    def small(self, size: int) -> int:
        return self.one_of([0, 0, max(size, 0)]) if size > 0 else 0

    def statements(self, scope: Scope, length: int, size: int, last: Rest) -> Expr:
        if length <= 0:
            return last(scope)
        has_mvars = bool(mvars_in(scope))
        statement = self.weighted(
            (3, self._print),
            (5 * has_mvars, self.modify),
            (2 * has_mvars, self.take),
            (1 * has_mvars, self.put),
            (3 * has_mvars, self.read),
            (1 if has_mvars else 5, self.new),
            (1 if has_mvars else 3, self.fork),
            (2, self._share),
            (3, self._run),
            (3 * bool(scope), self.use),
            (12 * bool(self.added), self.perform),
        )
        return statement(
            scope, self.small(size), lambda s: self.statements(s, length - 1, size, last)
        )

    def bind(self, action: Expr, t: Type, scope: Scope, rest: Rest) -> Expr:
        """action >>= λx. rest, where the result has type t."""
        x = unused(scope, "box") if t.name == "MVar" and not self.one_in(8) else self.name()
        body = rest({**scope, x: t})
        if isinstance(body, Bind) and x not in body.continuation.free() and self.one_in(6):
            # Nested to the left, so that the context M is deeper than one.
            return Bind(Bind(action, Lam(x, body.action)), body.continuation)
        return Bind(action, Lam(x if x in body.free() else WILDCARD, body))

    def an_mvar(self, scope: Scope, size: int) -> tuple[Expr, Type]:
        """Mostly a name, and sometimes an expression that has to be forced. With what it holds."""
        x = self.one_of(mvars_in(scope))
        e = self.expression(scope[x], scope, 1) if size > 0 and self.one_in(2) else Var(x)
        return e, arguments(scope[x])[0]

    def new(self, scope: Scope, size: int, rest: Rest) -> Expr:
        t = self.content_type(scope)
        return self.bind(NewMVar(self.lazy(t, scope, size)), mvar(t), scope, rest)

    def content_type(self, scope: Scope) -> Type:
        if mvars_in(scope) and self.one_in(2):
            return scope[self.one_of(mvars_in(scope))]
        return self.type(scope) if self.one_in(3) else self.one_of([BOOL, BOOL, UNIT_TYPE, INT])

    def take(self, scope: Scope, size: int, rest: Rest) -> Expr:
        box, t = self.an_mvar(scope, size)
        return self.bind(TakeMVar(box), t, scope, rest)

    def read(self, scope: Scope, size: int, rest: Rest) -> Expr:
        box, t = self.an_mvar(scope, size)
        return self.bind(peek(box), t, scope, rest)

    def put(self, scope: Scope, size: int, rest: Rest) -> Expr:
        box, t = self.an_mvar(scope, size)
        return self.bind(PutMVar(box, self.lazy(t, scope, size)), UNIT_TYPE, scope, rest)

    def modify(self, scope: Scope, size: int, rest: Rest) -> Expr:
        """A take and then a put, sometimes with a statement between them."""
        box = self.one_of(mvars_in(scope))
        (t,) = arguments(scope[box])

        def put_back(inner: Scope) -> Expr:
            if inner[box] != scope[box]:
                return rest(inner)
            target = self.expression(scope[box], inner, 1) if size and self.one_in(2) else Var(box)
            return self.bind(PutMVar(target, self.lazy(t, inner, size)), UNIT_TYPE, inner, rest)

        between = int(self.one_in(5))
        return self.bind(
            TakeMVar(Var(box)), t, scope, lambda s: self.statements(s, between, 0, put_back)
        )

    def perform(self, scope: Scope, size: int, rest: Rest) -> Expr:
        """One of the primitives that have no idiom here. Its result and its MVars are shown."""
        primitive = self.one_of(self.added)
        *operands, result = self.instance(primitive, scope, {})
        inner, boxes, made = dict(scope), dict[int, str](), []
        for index, t in enumerate(operands):
            if t.name == "MVar" and (t not in inner.values() or self.one_in(1 if boxes else 4)):
                made.append(box := unused(inner, "box"))
                inner[box], boxes[index] = t, box
            elif t.name == "MVar":
                boxes[index] = self.one_of([x for x in inner if inner[x] == t])
        e = self.call(primitive, operands, inner, size + 2)
        for index, box in boxes.items():
            e = e if self.one_in(4) else e.with_part(index, Var(box))
        x = unused(inner, "result")
        inner[x] = arguments(result)[0] if primitive.is_action else result
        after = rest(inner)
        for y in [y for y in [*boxes.values(), x] if not self.one_in(3)]:
            after = then(self.observe(Var(y), inner[y], inner), after)
        whole = Bind(e, Lam(x, after)) if primitive.is_action else let(x, e, after)
        for box in reversed(made):
            content = self.lazy(arguments(inner[box])[0], scope, 0)
            whole = then(TakeMVar(Var(box)), whole) if self.one_in(3) else whole
            whole = Bind(NewMVar(content), Lam(box, whole))
        return whole

    def fork(self, scope: Scope, size: int, rest: Rest) -> Expr:
        t = self.type(scope)
        return self.bind(Future(self.block(t, scope, self.one_of([0, 1]), size)), t, scope, rest)

    def _print(self, scope: Scope, size: int, rest: Rest) -> Expr:
        return self.bind(write(self.expression(STRING, scope, size)), UNIT_TYPE, scope, rest)

    def _share(self, scope: Scope, size: int, rest: Rest) -> Expr:
        bindings, inner = self.bindings(scope, size + 1)
        return Letrec(bindings, rest(inner))

    def _run(self, scope: Scope, size: int, rest: Rest) -> Expr:
        known = [arguments(t)[0] for t in scope.values() if t.name == "IO"]
        t = self.one_of(known) if known else self.type(scope)
        return self.bind(self.expression(io(t), scope, size), t, scope, rest)

    def use(self, scope: Scope, size: int, rest: Rest) -> Expr:
        x = self.one_of(list(scope)[::-1][:3])
        return then(self.observe(Var(x), scope[x], scope), rest(scope))

    def finish(self, scope: Scope) -> Expr:
        """An action of type IO () that shows one of the latest values."""
        if not scope or self.one_in(5):
            return DONE
        x = self.one_of(list(scope)[::-1][:2])
        return self.observe(Var(x), scope[x], scope)

    def observe(self, e: Expr, t: Type, scope: Scope, depth: int = 2) -> Expr:
        """An action of type IO () whose output or convergence depends on the value of e."""
        if t == BOOL:
            if self.one_in(4):
                return conditional(e, DONE, self.bottom())
            return conditional(e, say("yes"), say("no"))
        if t.name in LITERAL_TYPES:
            return write(e if t == STRING else Prim(_SHOWN_BY[t.name], (e,)))
        if t.name in ("IO", "MVar"):
            (result,) = arguments(t)
            x = self.name()
            shown = self.observe(Var(x), result, {**scope, x: result}, depth - 1)
            return Bind(e if t.name == "IO" else peek(e), Lam(x, shown))
        if depth <= 0 or self.one_in(5):
            return Seq(e, DONE)
        if t.name == "->":
            argument, result = arguments(t)
            return self.observe(App(e, self.lazy(argument, scope, 0)), result, scope, depth - 1)
        assert constructors(t)
        return self.case_on(
            e,
            t,
            scope,
            lambda s, fields: (
                self.observe(Var(x := self.one_of(fields)), s[x], s, depth - 1) if fields else DONE
            ),
        )

    def forever(self, scope: Scope) -> Expr:
        """An action that never ends: it spins, prints, uses an MVar or counts."""
        again = unused(scope, "again")
        form = self.weighted((3, "spin"), (2, "print"), (3 * bool(mvars_in(scope)), "use"), (1, ""))
        if form == "use":
            statement = self.one_of([self.read, self.modify])
            body = statement(scope, 0, lambda _: Var(again))
        elif form:
            body = then(DONE if form == "spin" else say("."), Var(again))
        else:
            n = Var("n")
            count = Lam("n", Seq(n, App(Var(again), Prim("+", (n, Lit(1))))))
            return let(again, count, App(Var(again), Lit(0)))
        return let(again, body, Var(again))

    def poll(self, flag: str, scope: Scope) -> Expr:
        """Busy-waits until the MVar holds True."""
        again, x = unused(scope, "again"), self.name(flag)
        test = conditional(Var(x), DONE, Var(again))
        if self.one_in(2):
            return let(again, Bind(peek(Var(flag)), Lam(x, test)), Var(again))
        body = Bind(TakeMVar(Var(flag)), Lam(x, then(PutMVar(Var(flag), Var(x)), test)))
        return let(again, body, Var(again))
