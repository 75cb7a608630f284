"""Small changes to a program that keep it closed and well-typed.

Most do so whatever its types are. The others are undone if they do not.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from calculus.machinery.names import WILDCARD, Names
from calculus.machinery.nodes import Node
from calculus.primitives import Primitives
from calculus.processes import Binding, Module, Process, Thread
from calculus.terms import (
    PRIMITIVES,
    TRUE,
    TYPE_OF_LITERAL,
    UNIT,
    Action,
    Alt,
    App,
    Atomically,
    Bind,
    Binder,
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
    MyThreadId,
    NewMVar,
    Prim,
    Return,
    Seq,
    TakeMVar,
    Throw,
    Uninterruptible,
    Unmasked,
    Var,
    is_basic,
)
from chfcheck.checks.fuzzing.actions import DONE
from chfcheck.checks.fuzzing.expressions import let
from chfcheck.checks.fuzzing.shrinking import is_well_typed
from chfcheck.checks.fuzzing.styles import Style
from chfcheck.checks.fuzzing.wide import COSTLY_OPERATORS, SIGNATURES
from chfcheck.languages.chf.building import conditional, then

_Path = tuple[str, tuple[int, ...]]
"""A component, and the way down to a node in it."""

_Site = tuple[_Path, Node]
_Edit = Callable[[Any], Node]


def edited(module: Module, style: Style, count: int, primitives: Primitives = PRIMITIVES) -> Module:
    editor = _Editor(module, style, primitives)
    for _ in range(count):
        editor.edit()
    return editor.module


class _Editor:
    def __init__(self, module: Module, style: Style, primitives: Primitives) -> None:
        process = module.process
        self.components, self._style, self._original = dict(process.components), style, module
        nodes = [node for c in self.components.values() for node in c.walk()]
        self._names = Names([*process.names(), *[x for node in nodes for x in node.binders()]])
        self._throws = primitives.keys() >= PRIMITIVES.keys() and not is_basic(
            self.components.values()
        )
        self._needs_typing = False

    @property
    def module(self) -> Module:
        process = Process(self.components, self._original.process.restricted)
        return Module(process, self._original.declarations)

    def edit(self) -> None:
        style, before = self._style, dict(self.components)
        sites = [((x, way), n) for x, c in self.components.items() for way, n in _ways(c, ())]
        fits, change = style.one_of(self._kinds())
        if style.forms and style.pick(3):
            sites = [site for site in self._aimed(sites) if fits(site[1])] or sites
        if paths := [path for path, node in sites if fits(node)]:
            name, way = style.one_of(paths)
            self.components[name] = _changed(self.components[name], way, change)
        if self._needs_typing and not is_well_typed(self.module):
            self.components = before
        self._needs_typing = False

    def _kinds(self) -> list[tuple[Callable[[Node], bool], _Edit]]:
        return [
            *[(_is_literal, self._other_literal)] * 4,
            (_has_literal_operands, self._other_operator),
            *[(lambda node: bool(node.binders()), self._renamed)] * 2,
            *[(_is_expression, self._wrapped)] * 3,
            (_is_expression, self._buried),
            (lambda node: isinstance(node, Letrec), self._widened),
            (_is_action, self._bound),
            *[(_is_action, self._enclosed)] * 2,
            *[(_is_closed, self._elsewhere)] * 2,
            *[(_has_operands, self._hoisted)] * 3,
            *[(_is_expression, self._swapped)] * 2,
            *[(_has_operands, self._twinned)] * 2,
            *[(_has_operands, self._nested)] * 2,
        ]

    def _aimed(self, sites: list[_Site]) -> list[_Site]:
        """The terms of one form that the variant looks for, and their parts."""
        present = {type(node) for _, node in sites}
        if not (forms := [form for form in self._style.forms if form in present]):
            return sites
        form = self._style.one_of(forms)
        chosen = {path for path, node in sites if type(node) is form}
        return [((x, way), n) for (x, way), n in sites if {(x, way), (x, way[:-1])} & chosen]

    def _other_literal(self, e: Lit) -> Node:
        return Lit(self._style.literal(TYPE_OF_LITERAL[type(e.value)]))

    def _other_operator(self, e: Prim) -> Node:
        types = [TYPE_OF_LITERAL[type(x.value)] for x in e.operands if isinstance(x, Lit)]
        own = [whole for name, whole in SIGNATURES if name == e.operator and whole[:-1] == types]
        alike = [name for name, whole in SIGNATURES if whole in own]
        return Prim(self._style.operator(alike), e.operands) if alike else e

    def _renamed(self, e: Binder) -> Node:
        """A binder takes a name that is likely to hide another, or to be drawn by a rule."""
        old, new = self._style.one_of(e.binders()), self._style.one_of(self._style.names)
        if self._style.pick(2):
            nodes = [node for c in self.components.values() for node in c.walk()]
            new = self._style.one_of([*self.components, *[x for n in nodes for x in n.binders()]])
        if new in (*e.free(), *e.binders(), WILDCARD):
            return e
        self._names.reserve(new)
        names = [new if x == old else x for x in e.binders()]
        return e.rebind(names, [part.substitute({old: Var(new)}) for part in e.parts()])

    def _wrapped(self, e: Expr) -> Expr:
        return self._style.one_of(self._wrappers())(e)

    def _buried(self, e: Expr) -> Expr:
        """Under many wrappers, of one kind or of all."""
        wrappers = self._wrappers()
        wrappers = [self._style.one_of(wrappers)] if self._style.pick(3) else wrappers
        for _ in range(self._style.depth()):
            e = self._style.one_of(wrappers)(e)
        return e

    def _wrappers(self) -> list[Callable[[Expr], Expr]]:
        """Each gives an expression that has the value of its argument."""

        def named(use: Callable[[Var, Expr], Expr]) -> Callable[[Expr], Expr]:
            return lambda e: use(Var(self._names.fresh("e")), e)

        def field(x: Var, e: Expr) -> Expr:
            return Case(Con("Pair", (UNIT, e)), (Alt("Pair", (f"{x.name}_", x.name), x),))

        return [
            named(lambda x, e: let(x.name, e, x)),
            named(lambda x, e: App(Lam(x.name, x), e)),
            named(lambda x, e: App(Lam(x.name, e), UNIT)),
            named(lambda x, e: conditional(TRUE, e, let(x.name, x, x))),
            named(field),
            lambda e: Seq(UNIT, e),
            lambda e: Seq(Prim("div", (Lit(self._style.integer()), Lit(7))), e),
        ]

    def _widened(self, e: Letrec) -> Node:
        bindings = list(e.bindings)
        for number in range(self._style.width()):
            bindings.insert(
                self._style.pick(len(bindings) + 1), (self._names.fresh("e"), Lit(number))
            )
        return Letrec(tuple(bindings), e.body)

    def _bound(self, e: Expr) -> Node:
        """The same action, at the bottom of a stack of binds, or in a future that is waited for."""
        x = Var(self._names.fresh("e"))
        if not self._style.pick(3):
            done = Future(Bind(e, Lam(x.name, Return(Con("Just", (x,))))))
            result = Alt("Just", (x.name,), Return(x)), Alt("Nothing", (), let(x.name, x, x))
            return Bind(done, Lam(x.name, Case(x, result)))
        for _ in range(self._style.depth()):
            e = Bind(e, Lam(x.name, Return(x)))
        return then(Return(UNIT), e)

    def _enclosed(self, e: Expr) -> Node:
        """The action is repeated, is the last of a thread, or is put under a guard."""
        x = Var(self._names.fresh("e"))
        ways = [then(e, e), then(Future(e), e), then(Future(then(DONE, e)), e)]
        if self._throws:
            ways += [Masked(e), Unmasked(e), Uninterruptible(e), Atomically(e)]
            ways += [Catch(e, Lam(x.name, self._style.one_of([Throw(x), e])))]
            ways += [then(ForkIO(then(e, DONE)), e), then(MyThreadId(), e)]
        return self._style.one_of(ways)

    def _hoisted(self, e: Expr) -> Node:
        """An operand gets a name beforehand: as a thunk, an argument, a result or a future."""
        index = self._style.one_of(_operand_positions(e))
        operand, x, y = e.parts()[index], self._names.fresh("e"), self._names.fresh("e")
        use: Expr = Var(x)
        if isinstance(operand, Lam | Var) and not self._style.pick(3):
            use, self._needs_typing = Lam(y, App(use, Var(y))), True
        rest = e.with_part(index, use)
        ways = [let(x, operand, rest), App(Lam(x, rest), operand)]
        if isinstance(e, Action):
            given = Return(operand)
            slow = then(Bind(NewMVar(UNIT), Lam(y, TakeMVar(Var(y)))), given)
            ways += [Bind(each, Lam(x, rest)) for each in (given, Future(given), Future(slow))]
        return self._style.one_of(ways)

    def _twinned(self, e: Expr) -> Node:
        """An operand becomes a copy of another, but perhaps for one literal."""
        self._needs_typing = True
        positions = _operand_positions(e)
        source = self._style.one_of(positions)
        twin = e.parts()[source]
        if isinstance(twin, Lit) and type(twin.value) is int:
            e = e.with_part(source, twin := Prim("+", (twin, Lit(1))))
        if ways := [way for way, node in _ways(twin, ()) if _is_literal(node)]:
            twin = _changed(twin, self._style.one_of(ways), self._other_literal)
        return e.with_part(
            self._style.one_of([i for i in positions if i != source] or positions), twin
        )

    def _nested(self, e: Expr) -> Node:
        """It becomes its own operand, and the two share their other operands."""
        self._needs_typing = True
        positions = _operand_positions(e)
        hole = self._style.one_of(positions)
        shared = {i: self._names.fresh("e") for i in positions if i != hole}
        inner = e.rebuild([Var(shared[i]) if i in shared else x for i, x in enumerate(e.parts())])
        bindings = tuple([(x, e.parts()[i]) for i, x in shared.items()])
        outer = inner.with_part(hole, inner)
        return Letrec(bindings, outer) if bindings else outer

    def _swapped(self, e: Expr) -> Node:
        """Any other part of the program takes its place, or something that has no value."""
        self._needs_typing = True
        nodes = [node for c in self.components.values() for node in c.walk()]
        alike = [node for node in nodes if type(node) is type(e) and node != e]
        variables = [node for node in nodes if isinstance(node, Var)]
        kinds: list[Sequence[Node]] = [alike, alike, variables, []]
        others = self._style.one_of(kinds)
        return self._style.one_of(others) if others else self._style.failure()

    def _elsewhere(self, e: Expr) -> Node:
        """A closed expression becomes a thunk or a future of the process."""
        name = self._names.fresh("e")
        self.components[name] = Thread(Return(e)) if self._style.pick(2) else Binding(e)
        return Var(name)


def _is_literal(node: Node) -> bool:
    return isinstance(node, Lit)


def _is_expression(node: Node) -> bool:
    return isinstance(node, Expr)


def _is_action(node: Node) -> bool:
    return isinstance(node, Action)


def _has_operands(node: Node) -> bool:
    is_costly = isinstance(node, Prim) and node.operator in COSTLY_OPERATORS
    return _is_expression(node) and bool(node.parts()) and not node.binders() and not is_costly


def _operand_positions(e: Expr) -> list[int]:
    return [index for index, part in enumerate(e.parts()) if _is_expression(part)]


def _is_closed(node: Node) -> bool:
    return isinstance(node, Expr) and not node.free()


def _has_literal_operands(node: Node) -> bool:
    return isinstance(node, Prim) and all(map(_is_literal, node.operands))


def _ways(node: Node, way: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Node]]:
    pending = [(way, node)]
    while pending:
        yield (found := pending.pop())
        way, node = found
        if not isinstance(node, Prim) or node.operator not in COSTLY_OPERATORS:
            pending += [((*way, index), part) for index, part in enumerate(node.parts())]


def _changed(node: Node, way: tuple[int, ...], change: _Edit) -> Any:
    if not way:
        return change(node)
    return node.with_part(way[0], _changed(node.parts()[way[0]], way[1:], change))
