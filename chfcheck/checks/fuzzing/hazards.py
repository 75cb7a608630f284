"""Whole programs in which an exception, a mask or a transaction decides what happens."""

from __future__ import annotations

from collections.abc import Callable

from calculus.datatypes import THREAD_ID
from calculus.processes import Binding, MVar, Process, Thread
from calculus.terms import (
    UNIT,
    Bind,
    Catch,
    Expr,
    Lam,
    Lit,
    Masked,
    MyThreadId,
    Prim,
    PutMVar,
    Return,
    SameMVar,
    Seq,
    TakeMVar,
    ThrowTo,
    Var,
)
from chfcheck.checks.fuzzing.actions import DONE, Rest, mvars_in
from chfcheck.checks.fuzzing.expressions import Scope, unused
from chfcheck.checks.fuzzing.programs import Programs, Setup
from chfcheck.checks.fuzzing.throwing import Throwing
from chfcheck.languages.chf.building import BOOL, INT, UNIT_TYPE, mvar, then


class Hazards(Throwing, Programs):
    def rotation(self) -> list[Callable[[], Process]]:
        scenes = [self._killed, self._failing, self._transactions, self._interrupted, self._hit]
        scenes += [self._tries, self._aliases, self._anything, self._transactions, self._own_name]
        scenes += [self._killed, self._tries, self._duel, self._itself]
        if self.added:
            scenes = [each for scene in scenes for each in (scene, self._added_primitive_is_hit)]
        return [self._staged(scene) for scene in scenes]

    def _staged(self, scene: Callable[[Setup], Expr]) -> Callable[[], Process]:
        return lambda: self._assembled(setup := Setup(), scene(setup))

    def _killed(self, setup: Setup) -> Expr:
        """Main kills a thread that blocks, loops or holds an MVar, and looks at what is left."""
        self._add_mvar(setup)
        return self._killing(self._work(setup.scope), setup.scope, self._inspect)

    def _added_primitive_is_hit(self, setup: Setup) -> Expr:
        """The victim uses an operation that a variant adds."""
        self._add_mvar(setup)
        work = self.perform(setup.scope, 0, lambda _: DONE)
        return self._killing(work, setup.scope, self._inspect)

    def _interrupted(self, setup: Setup) -> Expr:
        """The victim is in thunks that main needs afterwards."""
        x = self._add_thunks(setup, Lit(1))
        scope = dict(setup.scope)
        return self._killing(Seq(x, DONE), scope, lambda s: self._trying(x, s))

    def _failing(self, setup: Setup) -> Expr:
        """A thunk or a future that throws, for everyone who asks."""
        division = Prim("div", (Lit(1), Lit(0)))
        x = self._add_thunks(setup, division if self.one_in(2) else self.bottom())
        if self.one_in(2):
            job = self.guarded(Seq(x, Return(x)), INT, setup.scope, self.one_of([0, 0, 1]))
            x = Var(setup.add("job", Thread(job), INT))
        return then(self._trying(x, setup.scope), self._trying(x, setup.scope))

    def _hit(self, setup: Setup) -> Expr:
        """A rival throws to main."""
        self._add_mvar(setup)
        scope = {**setup.scope, "me": THREAD_ID}
        fork = self.forking(ThrowTo(Var("me"), self.exception(scope)), setup.scope)
        work = self.guarded(self._work(setup.scope), UNIT_TYPE, scope, self.one_of([0, 1]))
        main = Catch(then(fork, work), self.handler(UNIT_TYPE, setup.scope))
        return Bind(MyThreadId(), Lam("me", self.mask(main) if self.one_in(2) else main))

    def _duel(self, setup: Setup) -> Expr:
        """Two threads throw to each other."""
        throw = ThrowTo(Var("me"), self.exception({}))
        main = Catch(self._killing(throw, {}, lambda _: DONE), self.handler(UNIT_TYPE, {}))
        return Bind(MyThreadId(), Lam("me", Masked(main) if self.one_in(2) else main))

    def _itself(self, setup: Setup) -> Expr:
        """Main throws to itself, which no mask holds up."""
        throw = self.mask(self.kill({"me": THREAD_ID}, self.small(1), lambda _: DONE))
        main = Catch(Bind(MyThreadId(), Lam("me", throw)), self.handler(UNIT_TYPE, {}))
        return self.guarded(main, UNIT_TYPE, {}, self.one_of([0, 1]))

    def _own_name(self, setup: Setup) -> Expr:
        """A future hands out its ThreadId."""
        post = Var(setup.add("post", MVar(None), mvar(THREAD_ID)))
        work: Expr = Bind(MyThreadId(), Lam("me", PutMVar(post, Var("me"))))
        work = self.guarded(work, UNIT_TYPE, {}, self.one_of([0, 1, 2]))
        job = Var(setup.add("job", Thread(work), UNIT_TYPE))
        wait = Catch(Seq(job, DONE), self.handler(UNIT_TYPE, {}))
        return Bind(
            TakeMVar(post), Lam("me", self.kill({"me": THREAD_ID}, self.small(1), lambda _: wait))
        )

    def _transactions(self, setup: Setup) -> Expr:
        """Main's transaction beside a rival's, or beside its plain operations."""
        self._add_counter(setup, is_full=not self.one_in(6))
        if self.one_in(3):
            self._add_mvar(setup)
        scope = dict(setup.scope)
        other = self.weighted((3, self.transact), (2, self.modify), (1, self.put), (1, self.take))
        setup.add("rival", Thread(other(scope, 0, lambda _: DONE)), UNIT_TYPE)
        main = self.transact(scope, 0, lambda _: DONE)
        return then(Catch(main, self.handler(UNIT_TYPE, {})), self._inspect(scope))

    def _tries(self, setup: Setup) -> Expr:
        """Main does not wait for an MVar, which a rival may use too."""
        self._add_counter(setup, is_full=not self.one_in(3))
        scope = dict(setup.scope)
        if self.one_in(2):
            other = self.weighted((2, self.attempt), (1, self.modify), (1, self.put))
            setup.add("rival", Thread(other(scope, 0, lambda _: DONE)), UNIT_TYPE)
        return self.attempt(scope, self.small(1), lambda s: self.attempt(s, 0, self._inspect))

    def _aliases(self, setup: Setup) -> Expr:
        """Three names for two MVars."""
        boxes = [Var(self._add_counter(setup, is_full=not self.one_in(4))) for _ in range(2)]
        alias = Var(setup.add("alias", Binding(self.one_of(boxes)), mvar(INT)))
        first = self.observe(SameMVar(alias, boxes[0]), BOOL, setup.scope)
        return then(first, self.compare(setup.scope, self.small(1), self._inspect))

    def _anything(self, setup: Setup) -> Expr:
        self._add_mvar(setup)
        main = self.statements(setup.scope, self.one_of([1, 2, 3]), 2, self.finish)
        return self.guarded(main, UNIT_TYPE, setup.scope, self.one_of([1, 2]))

    def _killing(self, work: Expr, scope: Scope, rest: Rest) -> Expr:
        victim = unused(scope, "victim")
        kill = self.kill({victim: THREAD_ID}, self.small(1), lambda _: rest(scope))
        return Bind(self.forking(work, scope), Lam(victim, kill))

    def _work(self, scope: Scope) -> Expr:
        if self.one_in(5):
            return self.forever(scope)
        first = self.weighted((3, self.modify), (2, self.take), (2, self.put), (2, self.transact))
        return first(scope, 0, self._afterwards)

    def _inspect(self, scope: Scope) -> Expr:
        if not mvars_in(scope):
            return DONE
        return self.weighted((2, self.attempt), (1, self.read))(scope, 0, lambda _: DONE)

    def _add_counter(self, setup: Setup, is_full: bool) -> str:
        """No statement puts that number, so every change shows."""
        return setup.add("box", MVar(Lit(9) if is_full else None), mvar(INT))

    def _add_thunks(self, setup: Setup, innermost: Expr) -> Var:
        """One of type Int that needs another, which needs the `innermost`."""
        for _ in range(2):
            operands = innermost, self.expression(INT, {}, self.small(1))
            e = Prim("+", operands[::-1] if self.one_in(2) else operands)
            innermost = x = Var(setup.add("n", Binding(Seq(UNIT, e) if self.one_in(4) else e), INT))
        return x

    def _trying(self, x: Expr, scope: Scope) -> Expr:
        action = self.guarded(self.observe(x, INT, scope), UNIT_TYPE, {}, self.one_of([0, 0, 1]))
        return Catch(action, self.handler(UNIT_TYPE, {}))
