"""The wide grammar with exceptions: any operation, under any nest of guards and threads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

from calculus.datatypes import FAILURE, Type
from calculus.processes import MVar, Process
from calculus.terms import (
    TRUE,
    UNIT,
    Alt,
    Atomically,
    Bind,
    Case,
    Catch,
    Con,
    Expr,
    ForkIO,
    Future,
    Lam,
    Letrec,
    Lit,
    Masked,
    MaskLevel,
    MyThreadId,
    NewMVar,
    Prim,
    PutMVar,
    Return,
    SameMVar,
    Seq,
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
from chfcheck.checks.fuzzing.actions import DONE, say
from chfcheck.checks.fuzzing.expressions import Scope
from chfcheck.checks.fuzzing.hazards import Hazards
from chfcheck.checks.fuzzing.programs import Setup
from chfcheck.checks.fuzzing.wide import Wide
from chfcheck.languages.chf.building import (
    BOOL,
    INT,
    UNIT_TYPE,
    conditional,
    mvar,
    peek,
    then,
    write,
)


class WideHazards(Wide, Hazards):
    def scenes(self) -> list[Callable[[], Process]]:
        failures = [self._caught, self._caught, self._order, self._order]
        nests = [self._layers, self._nested, self._nested, self._target, self._target]
        return [
            *failures,
            *nests,
            self._ledger,
            self._lookalike_mvars,
            self._half_done,
            self._contents,
        ]

    def exception(self, scope: Scope) -> Expr:
        if self.one_in(3):
            return Con(FAILURE.name, (Lit(self.style.text()),))
        return super().exception(scope)

    def _telling(self, action: Expr) -> Expr:
        told = Alt(FAILURE.name, ("why",), write(Var("why")))
        others = [
            Alt("Stop", (), say("stop")),
            Alt("Boxed", ("b",), self._showing(Var("b"), mvar(BOOL))),
        ]
        return Catch(action, Lam("e", Case(Var("e"), (told, *others))))

    def _caught(self) -> Process:
        """Operators that may have no value, and what they throw."""
        if self.one_in(4):
            return Process.of(self._telling(Prim("error", (Lit(self.style.text()),))))
        shown = [self._telling(self._showing(*self._applied("", self._literal))) for _ in range(3)]
        return Process.of(reduce(then, shown))

    def _order(self) -> Process:
        """Thunks that fail in different ways, so that it shows which is needed first."""
        failing = [Throw(Con(FAILURE.name, (Lit(text),))) for text in "abc"]
        thunks = dict(zip(self._distinct(4), [*failing, Lit(1)], strict=True))

        def strict(depth: int) -> Expr:
            if not depth or self.one_in(5):
                x = self.one_of([*thunks])
                return thunks[x] if self.one_in(5) else Var(x)
            a, b = [strict(self.one_of([0, depth - 1, depth - 1])) for _ in "ab"]
            chosen = conditional(Prim("<", (a, Lit(0))), b, b)
            return self.one_of([Seq(a, b), Seq(a, b), Prim(self.one_of("+-*"), (a, b)), chosen])

        asked = [strict(2), strict(2), strict(3)]
        bindings = [*thunks.items()]
        if self.one_in(2):
            # The second use takes up what the first left half done.
            bindings.append(("again", strict(3)))
            asked = [Var("again"), Var("again")]
        tries = [self._telling(self._showing(e, INT)) for e in asked]
        return Process.of(Letrec(tuple(bindings), reduce(then, tries)))

    def _use_of_either(self, boxes: Sequence[Var]) -> Expr:
        one, other = self.one_of(boxes), self.one_of(boxes)
        same = self._showing(SameMVar(one, other), BOOL)
        refill = Bind(TryTakeMVar(one), Lam("old", then(same, TryPutMVar(one, Var("same")))))
        return self.one_of([same, then(refill, DONE), super()._use_of_either(boxes)])

    def _look_into(self, box: Var, t: Type) -> Expr:
        tried = self.shown(self.one_of([TryReadMVar, TryTakeMVar])(box), Type("Maybe", (t,)), {})
        return then(tried, self.shown(TryPutMVar(box, self.value(t, {}, 0)), BOOL, {}))

    def _layers(self) -> Process:
        """Many handlers and masks, round a look at the level or a throw."""
        level = self.shown(MaskLevel(), INT, {})
        action = self.one_of([level, Throw(self.exception({})), then(level, self.raising({}))])
        for _ in range(min(self.style.depth(), 20)):
            action = self.guarded(action, UNIT_TYPE, {}, 1)
            action = then(action, level) if self.one_in(4) else action
        return Process.of(then(self._telling(action), level))

    def _ledger(self) -> Process:
        """A transaction over many MVars, which may fail at its end."""
        setup = Setup()
        count = min(self.style.width(), 12)
        boxes = [Var(setup.add("box", MVar(Lit(n)), mvar(INT))) for n in range(count)]
        action = self.raising({}) if self.one_in(3) else DONE
        for box in [*boxes, *[self.one_of(boxes) for _ in range(self.one_of([0, 1, 2]))]]:
            change = Lam("n", PutMVar(box, Prim("+", (Var("n"), Lit(self.style.integer())))))
            action = then(Bind(TakeMVar(box), change), action)
        looks = [self._showing(box, mvar(INT)) for box in boxes]
        return self._assembled(setup, reduce(then, looks, self._telling(Atomically(action))))

    def _operation(self, setup: Setup) -> Expr:
        """Any, with its result shown. It may well block or throw."""
        box = Var(self._add_counter(setup, is_full=self.one_in(2)))
        maybe = Type("Maybe", (INT,))
        action, t = self.weighted(
            (4, (MaskLevel(), INT)),
            (1, (then(MyThreadId(), DONE), UNIT_TYPE)),
            (1, (TakeMVar(box), INT)),
            (1, (peek(box), INT)),
            (1, (PutMVar(box, Lit(1)), UNIT_TYPE)),
            (1, self.one_of([(TryTakeMVar(box), maybe), (TryReadMVar(box), maybe)])),
            (1, (TryPutMVar(box, Lit(1)), BOOL)),
            (1, (Throw(self.exception({})), INT)),
            (1, (Bind(NewMVar(TRUE), Lam("b", Throw(Con("Boxed", (Var("b"),))))), INT)),
            (1, (NewMVar(Lit(1)), mvar(INT))),
            (1, (Bind(MyThreadId(), Lam("me", ThrowTo(Var("me"), self.exception({})))), UNIT_TYPE)),
        )
        return self.shown(Atomically(action) if self.one_in(4) else action, t, {})

    def _within(self, action: Expr, setup: Setup, layers: int) -> Expr:
        """Inside masks, handlers, and threads that are waited for."""
        for _ in range(layers):
            kind = self.weighted((4, "mask"), (1, "catch"), (2, "future"), (2, "fork"))
            if kind == "mask":
                action = self.one_of([Masked, Unmasked, Uninterruptible])(action)
            elif kind == "catch":
                action = self._telling(action)
            elif kind == "future":
                action = Bind(Future(action), Lam("f", Seq(Var("f"), DONE)))
            else:
                done = Var(setup.add("done", MVar(None), mvar(UNIT_TYPE)))
                action = then(ForkIO(then(action, PutMVar(done, UNIT))), TakeMVar(done))
        return action

    def _nested(self) -> Process:
        setup = Setup()
        operation = self._operation(setup)
        action = self._within(operation, setup, self.one_of([1, 2, 3, 4, 5]))
        if self.one_in(2):
            # What the first use leaves behind may matter to the second.
            again = self._within(operation, setup, self.one_of([0, 0, 1]))
            for _ in range(self.one_of([0, self.style.depth()])):
                again = then(again, DONE)
            action = then(self._telling(self.one_of([operation, action])), again)
        return self._assembled(setup, self._telling(action))

    def _target(self) -> Process:
        """A thread at any operation and any level is thrown to, by main or by another."""
        setup = Setup()
        box = Var(self._add_counter(setup, is_full=False))
        waits = [TakeMVar(box), peek(box), Atomically(TakeMVar(box)), Return(Lit(0))]
        wait = self.one_of(
            [*waits, then(PutMVar(box, Lit(1)), then(PutMVar(box, Lit(2)), waits[-1]))]
        )
        work = self._operation(setup) if self.one_in(3) else then(wait, DONE)
        fork = self.mask(
            ForkIO(self._telling(self.guarded(work, UNIT_TYPE, {}, self.one_of([0, 0, 1]))))
        )
        kill = self._within(
            ThrowTo(Var("victim"), self.exception({})), setup, self.one_of([0, 1, 2])
        )
        return self._assembled(setup, Bind(fork, Lam("victim", then(kill, say("thrown")))))

    def _half_done(self) -> Process:
        """A thread is thrown to inside shared thunks that await a future. Main then needs them."""
        setup = Setup()
        gate = Var(self._add_counter(setup, is_full=False))
        thunks: list[tuple[str, Expr]] = []
        inner: Expr = Var("late")
        for n in range(self.one_of([1, 2, 3])):
            k = Lit(self.style.integer())
            forms = [Prim("+", (inner, k)), Prim("-", (k, inner)), Seq(inner, k)]
            thunks.append((f"part{n}", self.one_of(forms)))
            inner = Var(f"part{n}")
        use = self._telling(self._showing(inner, INT))
        kill = ThrowTo(Var("victim"), self.exception({}))
        steps = [say("forked"), kill, PutMVar(gate, Lit(1)), use]
        work = Letrec(tuple(thunks), Bind(ForkIO(use), Lam("victim", reduce(then, steps))))
        return self._assembled(setup, Bind(Future(TakeMVar(gate)), Lam("late", work)))
