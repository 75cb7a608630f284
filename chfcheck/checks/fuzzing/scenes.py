"""Whole programs.

Purely random programs mostly never converge, and hardly ever race. So most programs here are a
cast of threads around a few shared MVars and thunks, in which two threads often contend.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from calculus.datatypes import Type
from calculus.machinery.names import MAIN, WILDCARD
from calculus.processes import Binding, Component, Module, MVar, Process, Thread
from calculus.terms import (
    FALSE,
    TRUE,
    UNIT,
    Alt,
    Bind,
    Con,
    Expr,
    Future,
    Lam,
    NewMVar,
    PutMVar,
    ReadMVar,
    Return,
    Seq,
    TakeMVar,
    Var,
)
from chfcheck.checks.fuzzing.actions import DONE, Actions, Rest
from chfcheck.checks.fuzzing.expressions import (
    BOOL,
    INT,
    NAT_DECLARATION,
    NOTHING,
    Scope,
    let,
    unused,
)
from chfcheck.languages.chf.building import conditional, io, mvar, then


@dataclass
class Cast:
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


class Scenes(Actions):
    def module(self, turn: int | None = None) -> Module:
        """With a `turn`, the kinds of scene come in rotation, so even a short run has them all."""
        pure, contest = self._pure, self._contest
        rotation = [pure, contest, pure, contest, self._sequence, contest]
        rotation += [pure, contest, pure, contest, self._crowd, contest]
        process = (self.one_of(rotation) if turn is None else rotation[turn % len(rotation)])()
        nodes = [node for component in process.components.values() for node in component.walk()]
        uses_nat = any(isinstance(n, Con | Alt) and n.label() in ("Z", "S") for n in nodes)
        return Module(process, (NAT_DECLARATION,) if uses_nat else ())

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
        cast = Cast()
        for _ in range(self.one_of([1, 1, 0, 2])):
            self._add_mvar(cast)
        if self.one_in(2):
            self._add_thunk(cast)
        for _ in range(self.one_of([1, 1, 2])):
            self._add_worker(cast)
        return self._stage(
            cast, self.statements(cast.scope, self.one_of([0, 1, 2]), 1, self.finish)
        )

    def _contest(self) -> Process:
        """Main and a rival, whose order may decide whether main can finish."""
        cast = Cast()
        if self.one_in(5):
            self._add_thunk(cast)
        contest = self.weighted(
            (3, self._token),
            (3, self._flag),
            (2, self._twins),
            (1, self._locks),
            (1, self._mailbox),
        )
        main = contest(cast)
        if self.one_in(12):
            # Going through it twice mostly leaves main waiting, whoever wins.
            main = then(main, main)
        if self.one_in(8):
            self._add_worker(cast)
        return self._stage(cast, main)

    def _token(self, cast: Cast) -> Expr:
        """Both take from one full MVar, or both put into one that is empty."""
        t, puts = self.content_type(cast.scope), self.one_in(2)
        cast.add("box", MVar(None if puts else self.lazy(t, cast.scope, self.small(2))), mvar(t))
        claim, scope = self.put if puts else self.take, dict(cast.scope)
        cast.add("rival", Thread(claim(scope, self.small(1), self._aftermath)), NOTHING)
        return claim(scope, 1, self._aftermath)

    def _flag(self, cast: Cast) -> Expr:
        """The rival sets a flag. Main tests it, or waits for it."""
        initial = self.expression(BOOL, cast.scope, 2) if self.one_in(4) else FALSE
        flag = cast.add("flag", MVar(initial), mvar(BOOL))
        value = self.expression(BOOL, cast.scope, 1) if self.one_in(4) else TRUE
        target = self.expression(mvar(BOOL), cast.scope, self.small(1))
        setting = then(TakeMVar(Var(flag)), PutMVar(target, value))
        cast.add("rival", Thread(setting), NOTHING)
        if self.one_in(7):
            return self.poll(flag, cast.scope)
        x = self.name()
        failure = self.forever(cast.scope | {x: BOOL}) if self.one_in(3) else self.bottom()
        branches = (DONE, failure) if self.one_in(2) else (failure, DONE)
        look = self.one_of([ReadMVar, TakeMVar])(Var(flag))
        return Bind(look, Lam(x, conditional(Var(x), *branches)))

    def _twins(self, cast: Cast) -> Expr:
        """Workers that are the same as main, to the letter."""
        self._add_mvar(cast)
        first = self.weighted((3, self.take), (1, self.modify), (1, self.put))
        work = first(cast.scope, 0, self._aftermath)
        if self.one_in(2):
            work = Var(cast.add("work", Binding(work), io(NOTHING)))
        for _ in range(self.one_of([1, 1, 2])):
            cast.add("twin", Thread(work), NOTHING)
        return work

    def _locks(self, cast: Cast) -> Expr:
        """Both take two locks, mostly in opposite orders."""
        a, b = [Var(cast.add("lock", MVar(UNIT), mvar(NOTHING))) for _ in range(2)]

        def holding(first: Expr, second: Expr) -> Expr:
            release = then(PutMVar(first, UNIT), PutMVar(second, UNIT))
            return then(TakeMVar(first), then(TakeMVar(second), release))

        cast.add("rival", Thread(holding(a, b) if self.one_in(4) else holding(b, a)), NOTHING)
        return holding(a, b)

    def _mailbox(self, cast: Cast) -> Expr:
        """The contested MVar is reached only through another."""
        t = self.one_of([NOTHING, BOOL])
        box = cast.add("box", MVar(self.value(t, {}, 0)), mvar(t))
        post = cast.add("post", MVar(Var(box)), mvar(mvar(t)))

        def collect() -> Expr:
            claim = self.weighted((3, self.take), (1, self.modify))
            use = claim({"x": mvar(t)}, 0, self._aftermath)
            return Bind(self.one_of([ReadMVar, ReadMVar, TakeMVar])(Var(post)), Lam("x", use))

        cast.add("rival", Thread(collect()), NOTHING)
        return collect()

    def _aftermath(self, scope: Scope) -> Expr:
        last: Rest = self.finish if self.one_in(3) else lambda _: DONE
        return self.statements(scope, int(self.one_in(4)), 0, last)

    def _add_mvar(self, cast: Cast) -> None:
        t = self.content_type(cast.scope)
        content = None if self.one_in(4) else self.lazy(t, cast.scope, self.small(1))
        cast.add("box", MVar(content), mvar(t))

    def _add_thunk(self, cast: Cast) -> None:
        t = self.type(cast.scope)
        cast.add("x", Binding(self.expression(t, {}, self.one_of([1, 0, 2]))), t)

    def _add_worker(self, cast: Cast) -> None:
        workers = [x for x, c in cast.components.items() if isinstance(c, Thread)]
        if workers and self.one_in(3):
            cast.add("job", cast.components[workers[-1]], cast.scope[workers[-1]])
        elif self.one_in(5):
            cast.add("job", Thread(self.forever(cast.scope)), NOTHING)
        elif self.one_in(3):
            work = self.statements(cast.scope, self.one_of([0, 1]), 1, self.finish)
            cast.add("job", Thread(work), NOTHING)
        else:
            t = self.type(cast.scope)
            cast.add("job", Thread(self.block(t, cast.scope, self.one_of([0, 1, 2]), 1)), t)

    def _stage(self, cast: Cast, main: Expr) -> Process:
        """As an expression, or as a process, where threads may also wait for later ones."""
        if self.one_in(2):
            return Process.of(cast.around(main))
        components = dict(cast.components)
        waitable = [x for x, t in cast.scope.items() if t in (NOTHING, BOOL)]
        for x, component in cast.components.items():
            if isinstance(component, Thread) and waitable and self.one_in(10):
                components[x] = Thread(Seq(Var(self.one_of(waitable)), component.expr))
        restricted = frozenset(components if self.one_in(3) else ())
        return Process({MAIN: Thread(main, is_main=True), **components}, restricted)
