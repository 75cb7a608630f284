"""Random expressions of a given type.

Every choice goes through `pick`, and the first option is the simplest, which is what Hypothesis
shrinks towards. Names come from a small pool, so that they shadow and threaten to capture.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from calculus.datatypes import (
    BUILT_IN,
    EXCEPTION,
    FAILURE,
    THREAD_ID,
    Constructor,
    DataType,
    Type,
    closed,
    matched,
    parameters,
    substituted,
)
from calculus.primitives import Primitive, Primitives
from calculus.processes import Components
from calculus.terms import (
    PRIMITIVES,
    UNIT,
    Alt,
    App,
    Case,
    Char,
    Con,
    Expr,
    Lam,
    Letrec,
    Lit,
    Literal,
    Prim,
    Return,
    Seq,
    Var,
)
from chfcheck.languages.chf.building import (
    BOOL,
    INT,
    STRING,
    UNIT_TYPE,
    arguments,
    conditional,
    function,
    is_forcible,
    mvar,
)

T = TypeVar("T")

Scope = Mapping[str, Type]

NAT = Type("Nat")
NAT_DECLARATION = DataType("Nat", (), (Constructor("Z"), Constructor("S", (NAT,))))
_OWN_EXCEPTIONS = Constructor("Stop"), Constructor("Boxed", (mvar(BOOL),))
DECLARATIONS = NAT_DECLARATION, DataType(EXCEPTION.name, (), (FAILURE, *_OWN_EXCEPTIONS))

_NAMES = ("x", "y", "z", "w")
_UNUSUAL: dict[str, list[Literal]] = {"Int": [-1, 0, -7, 1 << 64], "String": ["", "12", "-3", "é "]}


def constructors(t: Type) -> dict[str, tuple[Type, ...]]:
    """With the types of their fields. Empty unless t is a data type."""
    data = next((data for data in (*BUILT_IN, *DECLARATIONS) if data.name == t.name), None)
    # True is the simpler of the two for a reader.
    found = data.fields_at(t) if data else {}
    return dict(reversed(found.items())) if t == BOOL else found


def needed(declarations: Sequence[DataType], components: Components) -> tuple[DataType, ...]:
    """Those whose own constructors occur."""
    nodes = [node for component in components.values() for node in component.walk()]
    used = {node.label() for node in nodes if isinstance(node, Con | Alt)} - {FAILURE.name}
    return tuple([t for t in declarations if used & {c.name for c in t.constructors}])


def let(x: str, e: Expr, body: Expr) -> Expr:
    return Letrec(((x, e),), body)


def without(scope: Scope, *names: str) -> Scope:
    return {x: t for x, t in scope.items() if x not in names}


def unused(scope: Scope, stem: str) -> str:
    return next(x for n in range(len(scope) + 1) if (x := f"{stem}{n or ''}") not in scope)


class Expressions:
    def __init__(self, pick: Callable[[int], int], primitives: Primitives) -> None:
        """`pick(n)` is one of 0, …, n − 1."""
        self._pick = pick
        self.added = [p for p in primitives.values() if p.name not in PRIMITIVES]

    def one_of(self, options: Sequence[T]) -> T:
        return options[self._pick(len(options))] if len(options) > 1 else options[0]

    def weighted(self, *options: tuple[int, T]) -> T:
        return self.one_of([option for weight, option in options for _ in range(weight)])

    def one_in(self, count: int) -> bool:
        return self._pick(count) == count - 1

    def split(self, size: int) -> tuple[int, int]:
        first = self.one_of(range(max(size, 1)))
        return first, size - 1 - first

    def name(self, *others: str) -> str:
        return self.one_of([x for x in _NAMES if x not in others])

    def type(self, scope: Scope, depth: int = 1) -> Type:
        """One that has values, and often one that a variable has."""
        kind = self.weighted((7, "base"), (4 * bool(scope), "known"), (5 * (depth > 0), "compound"))
        if kind == "base":
            return self.weighted((5, BOOL), (2, UNIT_TYPE), (3, INT))
        if kind == "known":
            return self.one_of(list(scope.values()))
        name = self.one_of(["->", "->", "->", "Pair", "Pair", "Maybe", "List", "IO", "IO", "Nat"])
        first = self.type(scope, depth - 1)
        if name in ("->", "Pair"):
            return Type(name, (first, first if self.one_in(2) else self.type(scope, depth - 1)))
        return NAT if name == "Nat" else Type(name, (first,))

    def expression(self, t: Type, scope: Scope, size: int) -> Expr:
        variables = [x for x, known in scope.items() if known == t]
        is_name = t.name in ("MVar", THREAD_ID.name)
        if size <= 0:
            if variables and (is_name or not self.one_in(4)):
                return Var(self.one_of(variables))
            return self.value(t, scope, 0)
        callees = [x for x, f in scope.items() if f.name == "->" and arguments(f)[1] == t]
        if callees and self.one_in(2):
            f = self.one_of(callees)
            return App(Var(f), self.lazy(arguments(scope[f])[0], scope, size - 1))
        fitting = [p for p in self.added if matched(p.result, t) is not None]
        calls: list[Callable[[Type, Scope, int], Expr]] = [partial(self._call, p) for p in fitting]
        form = self.weighted(
            (6 * (not is_name), self.value),
            (4, self._application),
            (4, self._letrec),
            (4, self._case),
            (3, self._seq),
            (1, self._recursion),
            *[(6, call) for call in calls],
        )
        return form(t, scope, size)

    def _call(self, primitive: Primitive, t: Type, scope: Scope, size: int) -> Expr:
        types = self.instance(primitive, scope, matched(primitive.result, t) or {})
        return self.call(primitive, types[:-1], scope, size - 1)

    def instance(self, primitive: Primitive, scope: Scope, known: dict[str, Type]) -> list[Type]:
        """Types for its operands and its result, under which it can use the MVars in scope."""
        patterns = [*primitive.operands, primitive.result]
        for pattern in [substituted(p, known) for p in primitive.operands if p.name == "MVar"]:
            if fits := [found for t in scope.values() if (found := matched(pattern, t))]:
                known = self.one_of(fits) | known
        for name in parameters(*patterns):
            t = self.type(scope)
            known.setdefault(name, t if is_forcible(t) else BOOL)
        return [closed(pattern, known) for pattern in patterns]

    def call(self, primitive: Primitive, types: list[Type], scope: Scope, size: int) -> Expr:
        """An operand is often still to be evaluated, so that it shows whether it is forced."""
        makers = [self.lazy if i in primitive.lazy else self.expression for i in range(len(types))]
        sizes = [self.one_of([0, 0, max(size // len(types), 0)]) for _ in types]
        operands = [make(t, scope, n) for make, t, n in zip(makers, types, sizes, strict=True)]
        for index, t in enumerate(types):
            if t.name in _UNUSUAL and self.one_in(3):
                operands[index] = Lit(self.one_of(_UNUSUAL[t.name]))
        return primitive.form(*operands)

    def lazy(self, t: Type, scope: Scope, size: int) -> Expr:
        """For a place that need not be evaluated, where too strict a rule meets ⊥."""
        return self.bottom() if self.one_in(12) else self.expression(t, scope, size)

    def bottom(self) -> Expr:
        """⊥ of any type: a cycle of variables, a black hole, a loop or an error."""
        x, y = Var("x"), Var("y")
        return self.weighted(
            (4, let("x", x, x)),
            (2, Prim("error", (Lit("no"),))),
            (1, Letrec((("x", y), ("y", x)), x)),
            (1, let("x", Seq(x, UNIT), Seq(x, let("y", y, y)))),
            (1, let("x", Lam("y", App(x, y)), App(x, UNIT))),
        )

    def value(self, t: Type, scope: Scope, size: int) -> Expr:
        """A value of type t, or an operator that gives one."""
        if t.name == "->":
            x, (argument, result) = self.name(), arguments(t)
            return Lam(x, self.expression(result, {**scope, x: argument}, size - 1))
        if t.name == "IO":
            return self.action(arguments(t)[0], scope, size)
        if size > 0 and t in (INT, BOOL, STRING) and not self.one_in(3):
            return self._operator(t, scope, size)
        if t == INT:
            return Lit(self.one_of([1, 0, 2, 3]))
        if t.name in ("Char", "Double"):
            return Lit(Char(self.one_of("ab")) if t.name == "Char" else self.one_of([1.0, -0.5]))
        if t == STRING:
            return Lit(self.one_of(["a", "b", "c", "ab", ""]))
        if options := list(constructors(t).items()):
            name, fields = self.one_of([(c, ts) for c, ts in options if size >= 0 or t not in ts])
            share = (size - 1) // max(len(fields), 1)
            return Con(name, tuple([self.lazy(field, scope, share) for field in fields]))
        return self.bottom()

    def action(self, t: Type, scope: Scope, size: int) -> Expr:
        """An expression of type IO t."""
        return Return(self.lazy(t, scope, size - 1))

    def _operator(self, t: Type, scope: Scope, size: int) -> Expr:
        left, right = self.split(size)
        if t == STRING:
            if self.one_in(4):
                return Prim("singleton", (Lit(Char("c")),))
            if self.one_in(2):
                return Prim("show", (self.expression(INT, scope, size - 1),))
            return Prim("++", (self.expression(t, scope, left), self.expression(t, scope, right)))
        operators = ["<", "==", "<", ">="] if t == BOOL else ["+", "-", "-", "-", "*", "div"]
        operands = self._operand(scope, left), self._operand(scope, right)
        return Prim(self.one_of(operators), operands)

    def _operand(self, scope: Scope, size: int) -> Expr:
        """Often still to be evaluated, as only then does the order of the operands show."""
        return self.expression(INT, scope, max(size, self.one_of([0, 1])))

    def _application(self, t: Type, scope: Scope, size: int) -> Expr:
        argument = self.type(scope)
        left, right = self.split(size)
        callee = self.expression(function(argument, t), scope, left)
        return App(callee, self.bottom() if self.one_in(6) else self.lazy(argument, scope, right))

    def _letrec(self, t: Type, scope: Scope, size: int) -> Expr:
        left, right = self.split(size)
        bindings, inner = self.bindings(scope, left)
        return Letrec(bindings, self.expression(t, inner, right))

    def bindings(self, scope: Scope, size: int) -> tuple[tuple[tuple[str, Expr], ...], Scope]:
        """Each may use those before it, and now and then itself or a later one."""
        types = {self.name(): (t := self.type(scope))}
        if self.one_in(2):
            types[self.name(*types)] = self.type(scope) if self.one_in(3) else t
        names = list(types)
        inner, visible = {**scope, **types}, dict(without(scope, *names))
        bindings = []
        for x in names:
            bindings.append((x, self.lazy(types[x], inner if self.one_in(8) else visible, size)))
            visible[x] = types[x]
        return tuple(bindings[::-1] if self.one_in(2) else bindings), inner

    def _case(self, t: Type, scope: Scope, size: int) -> Expr:
        known = [data for data in scope.values() if constructors(data)]
        pair = Type("Pair", (t, t))
        others = [BOOL, BOOL, pair, pair, Type("Maybe", (t,)), Type("List", (t,)), NAT]
        data = self.one_of(known if known and self.one_in(2) else others)
        left, right = self.split(size)
        scrutinee = self.expression(data, scope, left)
        return self.case_on(scrutinee, data, scope, lambda s, _: self.expression(t, s, right // 2))

    def case_on(
        self, e: Expr, t: Type, scope: Scope, body: Callable[[Scope, Sequence[str]], Expr]
    ) -> Expr:
        alternatives = []
        for constructor, fields in constructors(t).items():
            names: list[str] = []
            for _ in fields:
                names.append(self.name(*names))
            inner = {**scope, **dict(zip(names, fields, strict=True))}
            alternatives.append(Alt(constructor, tuple(names), body(inner, names)))
        return Case(e, tuple(alternatives[::-1] if self.one_in(3) else alternatives))

    def _seq(self, t: Type, scope: Scope, size: int) -> Expr:
        forced = self.one_of([self.type(scope), INT, function(BOOL, BOOL)])
        left, right = self.split(size)
        forced = forced if is_forcible(forced) else BOOL
        first = self.bottom() if self.one_in(6) else self.expression(forced, scope, left)
        return Seq(first, self.expression(t, scope, right))

    def _recursion(self, t: Type, scope: Scope, size: int) -> Expr:
        """letrec go = λn. if n == 0 then e else letrec x = go (n − 1) in e′ in go k"""
        go, n, x = unused(scope, "go"), unused(scope, "n"), self.name()
        inner = {**without(scope, x), n: INT}
        again = App(Var(go), Prim("-", (Var(n), Lit(1))))
        step = let(x, again, self.expression(t, {**inner, x: t}, (size - 1) // 2))
        body = conditional(Prim("==", (Var(n), Lit(0))), self.expression(t, inner, 0), step)
        return let(go, Lam(n, body), App(Var(go), Lit(self.one_of([1, 2]))))
