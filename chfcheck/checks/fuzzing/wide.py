"""The wide grammar: every operator and literal, and terms that are wide, deep or oddly named."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import cast

from calculus.datatypes import LITERAL_TYPES, Constructor, DataType, Type
from calculus.machinery.names import MAIN
from calculus.operators import OPERATORS
from calculus.primitives import Primitives
from calculus.processes import Binding, Module, MVar, Process, Thread
from calculus.terms import (
    TYPE_OF_LITERAL,
    UNIT,
    Alt,
    App,
    Bind,
    Case,
    Char,
    Con,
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
from chfcheck.checks.fuzzing.actions import DONE, say
from chfcheck.checks.fuzzing.expressions import DECLARATIONS, Scope, let, needed
from chfcheck.checks.fuzzing.hints import NO_HINTS, Hints
from chfcheck.checks.fuzzing.programs import Programs, Setup
from chfcheck.checks.fuzzing.styles import Style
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

SIGNATURES = [
    (name, [over if t == "a" else t for t in (*operator.operands, operator.result)])
    for name, operator in OPERATORS.items()
    for over in operator.over or [""]
    if name != "error"
]
"""Each operator at each of its types. The result is last."""

COSTLY_OPERATORS = {"formatDouble"}
"""A large second operand makes a text of that length."""


class Wide(Programs):
    def __init__(
        self, pick: Callable[[int], int], primitives: Primitives, hints: Hints = NO_HINTS
    ) -> None:
        super().__init__(pick, primitives)
        self.style = Style(pick, hints)
        self._declarations = list(DECLARATIONS)

    def scenes(self) -> list[Callable[[], Process]]:
        sums = [self._operations] * 7
        shapes = [self._record, self._record, self._bindings, self._curried, self._recursive]
        stores = [*[self._contents, self._lookalike_mvars] * 2, self._many]
        lazy = [self._instances, self._instances, self._strictness, self._strictness]
        return [*sums, *shapes, *stores, *lazy, self._knot, self._knot, self._mixed]

    def scene(self, number: int) -> Module:
        """One of its own scenes or, for one number in four, a program of the plain grammar."""
        scenes = self.scenes() if number % 4 else self.rotation()
        process = scenes[number // 4 % len(scenes)]()
        if len(process.components) == 1 and self.one_in(4):
            # The second time round, the name of each binder is taken.
            (main,) = process.components[MAIN].parts()
            process = Process.of(then(main, main))
        return Module(process, needed(self._declarations, process.components))

    # The plain grammar, with this style's names and literals

    def name(self, *others: str) -> str:
        return self.one_of([x for x in self.style.names if x not in others])

    def type(self, scope: Scope, depth: int = 1) -> Type:
        return Type(self.one_of(LITERAL_TYPES)) if self.one_in(5) else super().type(scope, depth)

    def value(self, t: Type, scope: Scope, size: int) -> Expr:
        if t.name not in LITERAL_TYPES and (t != BOOL or size <= 0 or self.one_in(3)):
            return super().value(t, scope, size)
        if t != BOOL and (size <= 0 or self.one_in(3)):
            return Lit(self.style.literal(t.name))
        return self._applied(t.name, lambda of: self.expression(Type(of), scope, size // 2))[0]

    def _applied(self, result: str, operand: Callable[[str], Expr]) -> tuple[Expr, Type]:
        """An operator with that type of result, or with any."""
        fitting = [each for each in SIGNATURES if result in ("", each[1][-1])]
        name = self.style.operator([name for name, _ in fitting])
        *types, result = self.one_of([types for other, types in fitting if other == name])
        operands = [operand(t) for t in types]
        if name in COSTLY_OPERATORS:
            operands[:2] = Lit(Char(self.one_of("efg"))), Lit(self.one_of([2, 0, 1, -1, 7, 20]))
        elif types[1:2] == types[:1] and self.one_in(7):
            operands[1] = operands[0]
        return Prim(name, tuple(operands)), Type(result)

    # Scenes, each of which shows all that it computes

    def _showing(self, e: Expr, t: Type) -> Expr:
        if t == BOOL:
            return conditional(e, say("yes"), say("no"))
        return self.observe(e, t, {})

    def _literal(self, of: str) -> Expr:
        return Lit(self.style.literal(of))

    def _operations(self) -> Process:
        def operand(of: str) -> Expr:
            return self._applied(of, self._literal)[0] if self.one_in(10) else self._literal(of)

        shown = [self._showing(*self._applied("", operand)) for _ in range(self.one_of([2, 3, 4]))]
        return Process.of(reduce(lambda rest, first: then(first, rest), shown))

    def _numbers(self, count: int) -> list[Expr]:
        """All differ, and some are still to be evaluated."""
        lazy = self.one_in(2)
        return [
            Prim("+", (Lit(n), Lit(0))) if lazy and self.one_in(3) else Lit(n)
            for n in range(1, count + 1)
        ]

    def _listing(self, numbers: Sequence[Expr]) -> Expr:
        """An action that shows them. Of many it shows a few, and the last."""
        if len(numbers) > 9:
            numbers = [*[self.one_of(numbers) for _ in range(4)], *numbers[-3:]]
        texts = [Prim("show", (e,)) for e in numbers]
        return write(reduce(lambda a, b: Prim("++", (a, b)), texts) if texts else Lit("none"))

    def _distinct(self, count: int) -> list[str]:
        names = self.style.names
        return [*names, *[f"v{n}" for n in range(len(names), count)]][:count]

    def _handed(self, e: Expr, use: Callable[[Expr], Expr]) -> Expr:
        """The action `use` gets e in one of the ways in which a value can travel."""
        x = Var(self.name())
        way = self.one_of(["", "thunk", "twice", "call", "return", "future", "mvar"])
        if way in ("thunk", "twice"):
            return let("it", e, then(use(Var("it")), use(Var("it")) if way == "twice" else DONE))
        if way == "call":
            return App(Lam(x.name, use(x)), e)
        actions = {
            "return": Return(e),
            "future": Future(Return(e)),
            "mvar": Bind(NewMVar(e), Lam("b", TakeMVar(Var("b")))),
        }
        return Bind(actions[way], Lam(x.name, use(x))) if way else use(e)

    def _record(self) -> Process:
        """A type with many constructors, or with many fields."""
        count = self.style.width() if self.one_in(3) else self.one_of([1, 2, 2, 3])
        chosen = self.one_of([count - 1, self._pick(count)])
        arities = [self.one_of([0, 0, 1]) for _ in range(count)]
        arities[chosen] = self.style.width() if count < 3 else self.one_of([0, 1, 2, 3])
        spelt = zip(self.style.constructors(count), arities, strict=True)
        made = [Constructor(name, (INT,) * arity) for name, arity in spelt]
        self._declarations.append(DataType("Wide", (), tuple(made)))
        alternatives = []
        for number, constructor in enumerate(made):
            names = self._distinct(len(constructor.fields))
            body = self._listing([*map(Var, names)]) if names else say(str(number))
            alternatives.append(Alt(constructor.name, tuple(names), body))
        ordered = tuple(alternatives[::-1] if self.one_in(3) else alternatives)
        fields = self._numbers(arities[chosen])
        shared = [i for i in range(len(fields)) if self.one_in(4)] if self.one_in(3) else []
        arguments = [Var("same") if i in shared else e for i, e in enumerate(fields)]
        main = self._handed(Con(made[chosen].name, tuple(arguments)), lambda e: Case(e, ordered))
        for other in [c for c in made[-3:] if not c.fields and count + sum(arities) <= 8]:
            main = then(main, Case(Con(other.name), ordered))
        return Process.of(let("same", Lit(0), main) if shared else main)

    def _mixed(self) -> Process:
        """Literals that are easily confused, as fields, bindings or arguments."""
        values = self.style.lookalikes()
        types = [Type(TYPE_OF_LITERAL[type(value)]) for value in values]
        names, literals = self._distinct(len(values)), [Lit(value) for value in values]
        main = reduce(then, map(self._showing, map(Var, names), types))
        form = self.one_of(["fields", "fields", "bindings", "arguments"])
        if form == "bindings":
            return Process.of(Letrec(tuple(zip(names, literals, strict=True)), main))
        if form == "arguments":
            function = reduce(lambda body, x: Lam(x, body), reversed(names), main)
            return Process.of(reduce(App, literals, function))
        self._declarations.append(DataType("Mixed", (), (Constructor("Mixed", tuple(types)),)))
        opened = (Alt("Mixed", tuple(names), main),)
        return Process.of(self._handed(Con("Mixed", tuple(literals)), lambda e: Case(e, opened)))

    def _bindings(self) -> Process:
        """A wide letrec, which may hide other bindings and be entered twice."""
        names = self._distinct(self.style.width())
        values, order = self._numbers(len(names)), sorted(names, key=lambda _: self._pick(100))
        for index, x in enumerate(order):
            if index and self.one_in(2):
                earlier: Expr = Var(self.one_of(order[:index]))
                is_alias = self.one_in(3)
                place = names.index(x)
                values[place] = earlier if is_alias else Prim("+", (earlier, values[place]))
        if is_called := self.one_in(2):
            values[names.index(order[0])] = Var("given")
        main: Expr = Letrec(
            tuple(zip(names, values, strict=True)), self._listing([*map(Var, names)])
        )
        if is_called:
            calls = [App(Var("enter"), Lit(n)) for n in (100, 200)]
            main = let("enter", Lam("given", main), then(*calls))
        if self.one_in(2):
            x = self.one_of(names)
            main = let(x, Lit(77), then(main, self._listing([Var(x)])))
        return Process.of(main)

    def _instances(self) -> Process:
        """One binder is passed twice, and what it bound the first time is still needed."""
        x, given = self.name(), Prim("+", (Var("given"), Lit(1)))
        kept = self._listing([Var(x)])
        forms = [
            let(x, given, Return(kept)),
            App(Lam(x, Return(kept)), given),
            Bind(Future(Return(given)), Lam(x, Return(kept))),
            Bind(NewMVar(given), Lam("box", Return(Bind(TakeMVar(Var("box")), Lam(x, kept))))),
        ]
        main: Expr = then(Var("first"), Var("second"))
        for name, n in [("second", 200), ("first", 100)]:
            main = Bind(App(Var("make"), Lit(n)), Lam(name, main))
        return Process.of(let("make", Lam("given", self.one_of([forms[0], *forms])), main))

    def _strictness(self) -> Process:
        """What has no value is put where it may or may not be needed, and the whole is forced."""
        x, number = self.name(), self._literal("Int")
        failing = self.one_of([self.style.failure(), self.bottom()])
        nothing = self.one_of([Var("nothing"), failing])
        operands = [nothing, self.one_of([number, nothing])]
        forms: list[Expr] = [
            nothing,
            Lam(x, nothing),
            App(Lam("unused", self.one_of([number, Lam(x, Var("unused"))])), nothing),
            Con("Pair", (number, nothing)),
            conditional(Prim("<", (nothing, number)), number, number),
            let(x, nothing, number),
            Seq(nothing, number),
            Prim(self.one_of(["+", "-", "*"]), tuple(operands[:: self.one_of([1, -1])])),
        ]
        if not isinstance(failing, Prim) or failing.operator == "error":
            forms += [Lam(x, App(nothing, Var(x)))] * 2
            forms += [Case(nothing, (Alt("Pair", (x, "unused"), number),))]
        main = self._handed(self.one_of(forms), lambda e: Seq(e, say("forced")))
        main = let("nothing", failing, main) if nothing is not failing else main
        return Process.of(then(say("begun"), main))

    def _curried(self) -> Process:
        """A function of many arguments, some of which hide others."""
        count = self.style.width()
        names = [self.name() for _ in range(count)] if self.one_in(3) else self._distinct(count)
        function = self._listing([*map(Var, dict.fromkeys(names))])
        for x in reversed(names):
            function = Lam(x, function)
        arguments, early = self._numbers(count), self._pick(count)
        outer = self.one_of(names)
        for _ in range(self.one_of([1, 1, count, 2 * count])):
            arguments[self._pick(count)] = Var(outer)
        partial = reduce(App, arguments[:early], function)
        main = let("partly", partial, reduce(App, arguments[early:], cast(Expr, Var("partly"))))
        return Process.of(let(outer, Lit(77), main))

    def _recursive(self) -> Process:
        """A deep stack, of operands, of updates, of cases or of binds."""
        n, go = Var("n"), Var("go")
        again, one = App(go, Prim("-", (n, Lit(1)))), Lit(1)
        step: Expr = self.one_of(
            [
                Prim("-", (n, again)),
                Prim("-", (again, n)),
                let("r", again, Seq(Var("r"), Prim("-", (n, Var("r"))))),
                conditional(Prim("<", (again, Lit(0))), one, n),
            ]
        )
        call = App(go, Lit(min(self.style.depth(), 12)))
        base: Expr = one
        main = self._listing([call])
        if self.one_in(3):
            step = Bind(again, Lam("r", Return(Prim("-", (n, Var("r"))))))
            base, main = Return(one), Bind(call, Lam("r", self._listing([Var("r")])))
        body = conditional(Prim("==", (n, Lit(0))), base, step)
        return Process.of(let("go", Lam("n", body), main))

    def _contents(self) -> Process:
        """Any value goes through an MVar, by main or by another thread."""
        setup, t = Setup(), self.type({})
        box = Var(setup.add("box", MVar(self.expression(t, {}, self.small(2))), mvar(t)))
        look = self._look_into(box, t)
        new = self.value(t, {}, self.small(1))
        work: Expr = Bind(
            TakeMVar(box), Lam("x", then(self._showing(Var("x"), t), PutMVar(box, new)))
        )
        if self.one_in(2):
            job = setup.add("job", Thread(then(work, Return(UNIT))), UNIT_TYPE)
            work = Seq(Var(job), DONE)
        return self._assembled(setup, then(work, look))

    def _look_into(self, box: Var, t: Type) -> Expr:
        return Bind(self.one_of([peek(box), TakeMVar(box)]), Lam("x", self._showing(Var("x"), t)))

    def _lookalike_mvars(self) -> Process:
        """Two MVars that are alike in all but their names."""
        boxes = [Var(x) for x in self._distinct(2)]
        content = self.one_of([Var("same"), Var("same"), Lit(1)])
        main = reduce(then, [self._use_of_either(boxes) for _ in range(self.one_of([1, 2, 3]))])
        for box in boxes:
            main = Bind(NewMVar(content), Lam(box.name, main))
        return Process.of(let("same", Lit(1), main))

    def _use_of_either(self, boxes: Sequence[Var]) -> Expr:
        one, other = self.one_of(boxes), self.one_of(boxes)
        change = PutMVar(one, self.one_of([Var("taken"), Lit(2)]))
        return then(Bind(TakeMVar(one), Lam("taken", change)), self._showing(other, mvar(INT)))

    def _knot(self) -> Process:
        """Something that refers to itself: an MVar, a list, or a future."""
        setup, n, rest = Setup(), Var("n"), Var("rest")
        kind = self.one_of(["MVar", "Binding", "Binding", "Thread"])
        field = mvar(Type("Knot")) if kind == "MVar" else Type("Knot")
        self._declarations.append(DataType("Knot", (), (Constructor("Knot", (INT, field)),)))
        knot = Con("Knot", (Lit(1), Var("knot")))
        made = {"MVar": MVar(None), "Binding": Binding(knot), "Thread": Thread(Return(knot))}
        first = Var(setup.add("knot", made[kind], field))
        main = self._listing([n])
        for start in (rest, first):
            opened = Lam("k", Case(Var("k"), (Alt("Knot", ("n", "rest"), main),)))
            main = Bind(peek(start) if kind == "MVar" else Return(start), opened)
        main = then(PutMVar(first, knot), main) if kind == "MVar" else main
        if kind == "Binding" and self.one_in(2):
            return Process.of(let("knot", knot, main))
        return Process({MAIN: Thread(main, is_main=True), **setup.components})

    def _many(self) -> Process:
        """A relay of threads, MVars or thunks."""
        setup, kind = Setup(), self.one_of(["future", "mvar", "alias"])
        last: Expr = Var(setup.add("n", Binding(Lit(1)), INT))
        if kind == "mvar":
            last = Var(setup.add("box", MVar(Lit(1)), mvar(INT)))
        for _ in range(min(self.style.width(), 20)):
            if kind == "mvar":
                box = Var(setup.add("box", MVar(None), mvar(INT)))
                passing = Bind(
                    TakeMVar(last), Lam("x", PutMVar(box, Prim("+", (Var("x"), Lit(1)))))
                )
                setup.add("job", Thread(passing), UNIT_TYPE)
                last = box
            elif kind == "future":
                last = Var(setup.add("job", Thread(Return(Prim("+", (last, Lit(1))))), INT))
            else:
                last = Var(setup.add("n", Binding(last), INT))
        shown = self._listing([Var("x")])
        main = Bind(TakeMVar(last) if kind == "mvar" else Return(last), Lam("x", shown))
        return self._assembled(setup, main)
