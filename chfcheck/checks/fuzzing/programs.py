"""Whole programs.

Purely random programs mostly never converge, and hardly ever race. So most programs here are a few
threads around shared MVars and thunks, for which two of them often contend.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from calculus.datatypes import Type
from calculus.machinery.names import MAIN, WILDCARD
from calculus.processes import Binding, Component, Module, MVar, Process, Thread
from calculus.terms import (
    FALSE,
    TRUE,
    UNIT,
    Bind,
    Expr,
    Future,
    Lam,
    NewMVar,
    PutMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.fuzzing.actions import DONE, Actions, Rest
from chfcheck.checks.fuzzing.expressions import DECLARATIONS, Scope, let, needed, unused
from chfcheck.languages.chf.building import BOOL, INT, UNIT_TYPE, conditional, io, mvar, peek, then


@dataclass
class Setup:
    """Components in the order in which an expression could create them, and their types."""

    components: dict[str, Component] = field(default_factory=dict)
    scope: dict[str, Type] = field(default_factory=dict)

    def add(self, stem: str, component: Component, t: Type) -> str:
        name = unused(self.scope, stem)
        self.components[name], self.scope[name] = component, t
        return name

    def around(self, main: Expr) -> Expr:
        """The expression that creates the components, and goes on with main."""
        for x, component in reversed(self.components.items()):
            match component:
                case Binding(e):
                    main = let(x, e, main)
                case Thread(e):
                    main = Bind(Future(e), Lam(x if x in main.free() else WILDCARD, main))
                case MVar(Expr() as e):
                    main = Bind(NewMVar(e), Lam(x, main))
                case MVar(None):
                    emptied = then(TakeMVar(Var(x)), main)
                    main = Bind(NewMVar(let("x", Var("x"), Var("x"))), Lam(x, emptied))
        return main


class Programs(Actions):
    def module(self, turn: int | None = None) -> Module:
        """With a `turn`, the kinds of program come in rotation, so a short run has them all."""
        rotation = self.rotation()
        process = (self.one_of(rotation) if turn is None else rotation[turn % len(rotation)])()
        return Module(process, needed(DECLARATIONS, process.components))

    def rotation(self) -> list[Callable[[], Process]]:
        pure, contest = self._pure, self._contest
        first = [pure, contest, pure, contest, self._sequence, contest]
        return [*first, pure, contest, pure, contest, self._crowd, contest]

    def _pure(self) -> Process:
        """Main shows a few values. With hardly any interleaving, each state tries something new."""

        def shown() -> Expr:
            t = INT if self.one_in(4) else self.type({})
            e = self.expression(t, {}, self.one_of(range(3, 10)))
            if self.one_in(5):
                return Bind(Future(Return(e)), Lam("x", self.observe(Var("x"), t, {})))
            return self.observe(e, t, {})

        main = shown()
        for _ in range(self.one_of([0, 1, 2, 2])):
            main = then(shown(), main)
        return Process.of(main)

    def _sequence(self) -> Process:
        return Process.of(self.statements({}, self.one_of([1, 2, 3, 4]), 3, self.finish))

    def _crowd(self) -> Process:
        """Threads that do as they please."""
        setup = Setup()
        for _ in range(self.one_of([1, 1, 0, 2])):
            self._add_mvar(setup)
        if self.one_in(2):
            self._add_thunk(setup)
        for _ in range(self.one_of([1, 1, 2])):
            self._add_worker(setup)
        return self._assembled(
            setup, self.statements(setup.scope, self.one_of([0, 1, 2]), 1, self.finish)
        )

    def _contest(self) -> Process:
        """Main and a rival, whose order may decide whether main can finish."""
        setup = Setup()
        if self.one_in(5):
            self._add_thunk(setup)
        contest = self.weighted(
            (3, self._token),
            (3, self._flag),
            (2, self._twins),
            (1, self._locks),
            (1, self._mailbox),
            (10 * bool(self.added), self._added_primitive),
        )
        main = contest(setup)
        if self.one_in(12):
            # Going through it twice mostly leaves main waiting, whoever wins.
            main = then(main, main)
        if self.one_in(8):
            self._add_worker(setup)
        return self._assembled(setup, main)

    def _token(self, setup: Setup) -> Expr:
        """Both take from one full MVar, or both put into one that is empty."""
        t, puts = self.content_type(setup.scope), self.one_in(2)
        setup.add("box", MVar(None if puts else self.lazy(t, setup.scope, self.small(2))), mvar(t))
        claim, scope = self.put if puts else self.take, dict(setup.scope)
        setup.add("rival", Thread(claim(scope, self.small(1), self._afterwards)), UNIT_TYPE)
        return claim(scope, 1, self._afterwards)

    def _flag(self, setup: Setup) -> Expr:
        """The rival sets a flag. Main tests it, or waits for it."""
        initial = self.expression(BOOL, setup.scope, 2) if self.one_in(4) else FALSE
        flag = setup.add("flag", MVar(initial), mvar(BOOL))
        value = self.expression(BOOL, setup.scope, 1) if self.one_in(4) else TRUE
        target = self.expression(mvar(BOOL), setup.scope, self.small(1))
        setting = then(TakeMVar(Var(flag)), PutMVar(target, value))
        setup.add("rival", Thread(setting), UNIT_TYPE)
        if self.one_in(7):
            return self.poll(flag, setup.scope)
        x = self.name()
        failure = self.forever(setup.scope | {x: BOOL}) if self.one_in(3) else self.bottom()
        branches = (DONE, failure) if self.one_in(2) else (failure, DONE)
        look = self.one_of([peek(Var(flag)), TakeMVar(Var(flag))])
        return Bind(look, Lam(x, conditional(Var(x), *branches)))

    def _twins(self, setup: Setup) -> Expr:
        """Workers that are the same as main, to the letter."""
        self._add_mvar(setup)
        first = self.weighted((3, self.take), (1, self.modify), (1, self.put))
        work = first(setup.scope, 0, self._afterwards)
        if self.one_in(2):
            work = Var(setup.add("work", Binding(work), io(UNIT_TYPE)))
        for _ in range(self.one_of([1, 1, 2])):
            setup.add("twin", Thread(work), UNIT_TYPE)
        return work

    def _locks(self, setup: Setup) -> Expr:
        """Both take two locks, mostly in opposite orders."""
        a, b = [Var(setup.add("lock", MVar(UNIT), mvar(UNIT_TYPE))) for _ in range(2)]

        def holding(first: Expr, second: Expr) -> Expr:
            release = then(PutMVar(first, UNIT), PutMVar(second, UNIT))
            return then(TakeMVar(first), then(TakeMVar(second), release))

        setup.add("rival", Thread(holding(a, b) if self.one_in(4) else holding(b, a)), UNIT_TYPE)
        return holding(a, b)

    def _mailbox(self, setup: Setup) -> Expr:
        """The contested MVar is reached only through another."""
        t = self.one_of([UNIT_TYPE, BOOL])
        box = setup.add("box", MVar(self.value(t, {}, 0)), mvar(t))
        post = setup.add("post", MVar(Var(box)), mvar(mvar(t)))

        def collect() -> Expr:
            claim = self.weighted((3, self.take), (1, self.modify))
            use = claim({"x": mvar(t)}, 0, self._afterwards)
            look = self.weighted((2, peek(Var(post))), (1, TakeMVar(Var(post))))
            return Bind(look, Lam("x", use))

        setup.add("rival", Thread(collect()), UNIT_TYPE)
        return collect()

    def _added_primitive(self, setup: Setup) -> Expr:
        """Both use it, on one MVar if it takes one."""
        self._add_mvar(setup)
        scope = dict(setup.scope)
        other = self.weighted((3, self.perform), (1, self.take), (1, self.put))
        setup.add("rival", Thread(other(scope, 0, self._afterwards)), UNIT_TYPE)
        return self.perform(scope, 0, self._afterwards)

    def _afterwards(self, scope: Scope) -> Expr:
        last: Rest = self.finish if self.one_in(3) else lambda _: DONE
        return self.statements(scope, int(self.one_in(4)), 0, last)

    def _add_mvar(self, setup: Setup) -> None:
        t = self.content_type(setup.scope)
        content = None if self.one_in(4) else self.lazy(t, setup.scope, self.small(1))
        setup.add("box", MVar(content), mvar(t))

    def _add_thunk(self, setup: Setup) -> None:
        t = self.type(setup.scope)
        setup.add("x", Binding(self.expression(t, {}, self.one_of([1, 0, 2]))), t)

    def _add_worker(self, setup: Setup) -> None:
        workers = [x for x, c in setup.components.items() if isinstance(c, Thread)]
        if workers and self.one_in(3):
            setup.add("job", setup.components[workers[-1]], setup.scope[workers[-1]])
        elif self.one_in(5):
            setup.add("job", Thread(self.forever(setup.scope)), UNIT_TYPE)
        elif self.one_in(3):
            work = self.statements(setup.scope, self.one_of([0, 1]), 1, self.finish)
            setup.add("job", Thread(work), UNIT_TYPE)
        else:
            t = self.type(setup.scope)
            setup.add("job", Thread(self.block(t, setup.scope, self.one_of([0, 1, 2]), 1)), t)

    def _assembled(self, setup: Setup, main: Expr) -> Process:
        """As an expression, or as a process, where threads may also wait for later ones."""
        if self.one_in(2):
            return Process.of(setup.around(main))
        components = dict(setup.components)
        waitable = [x for x, t in setup.scope.items() if t in (UNIT_TYPE, BOOL)]
        for x, component in setup.components.items():
            if isinstance(component, Thread) and waitable and self.one_in(10):
                components[x] = Thread(Seq(Var(self.one_of(waitable)), component.expr))
        restricted = frozenset(components if self.one_in(3) else ())
        return Process({MAIN: Thread(main, is_main=True), **components}, restricted)
