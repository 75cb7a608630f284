"""From a state of CIOM1 to one of CIOM3, and back once that has taken some steps.

Nothing is loaded before a rule needs it, and only what has changed is read back. So the store is
asked about just the names that the steps depend on, as it is by CIOM1's own rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeVar, cast

from calculus import processes
from calculus.machinery.nodes import Node
from calculus.machinery.store import Store
from calculus.processes import Binding, Component, Identity
from calculus.terms import UNIT, VALUES, Action, Case, Expr, Lit, Prim, SameMVar, Throw, Var
from machine import state as ciom1
from machine.atomics import LeftFrame, RightFrame
from machine.ciom3.actions import operation_of
from machine.ciom3.compiler import Compiler
from machine.ciom3.evaluation import enter, resume, takeApp, takeSeq, update
from machine.ciom3.exceptions import Masking, popCatch, popId, popMask, unwind
from machine.ciom3.expressions import awaiting, branching
from machine.ciom3.io import BOTTOM, BOTTOM_OF_MAIN, lunit, perform
from machine.ciom3.state import (
    ALIAS,
    THE_UNIT,
    Cell,
    Env,
    MVar,
    Next,
    Pause,
    Stack,
    Thread,
    ThreadId,
    Value,
    above_bottom,
    pushed,
)
from machine.state import Frame, Suspended, entries, level_in
from translations.readback import FRAME_OF, ReadBack

T = TypeVar("T")

_FORM_OF: dict[type[Frame], Callable[..., Expr]] = {frame: form for form, frame in FRAME_OF.items()}
_MOST_TERMS_REMEMBERED = 20_000


class Codes:
    """Compiles each term once. An equal term may be at another place, so identity decides."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self._known: dict[int, tuple[Node, Any]] = {}

    def of(self, node: Node, compile: Callable[[], T]) -> T:
        if id(node) not in self._known:
            if len(self._known) > _MOST_TERMS_REMEMBERED:
                self._known.clear()
            self._known[id(node)] = node, compile()
        return cast(T, self._known[id(node)][1])


class Loader(ReadBack):
    def __init__(self, store: Store, codes: Codes) -> None:
        super().__init__(store.names)
        self.store, self._codes, self._compiler = store, codes, codes.compiler
        self._cells: dict[str, Cell] = {}
        self._mvars: dict[str, MVar] = {}
        self._threads: dict[str, Thread] = {}
        self._as_loaded: dict[Cell | MVar, tuple[Any, ...]] = {}
        self._origins: dict[int, tuple[Value, str, Expr]] = {}
        """For each value that was loaded, its binding."""

    # There

    def cell(self, atom: Expr) -> Cell:
        if type(atom) is not Var:
            return THE_UNIT
        if (p := self._cells.get(atom.name)) is None:
            p = self._cells[atom.name] = _UnloadedCell()
            p.env, self.names[p] = self, atom.name
            self._met.add(p)
        return p

    def mvar(self, name: str) -> MVar:
        if (m := self._mvars.get(name)) is None:
            m = self._mvars[name] = _UnloadedMVar.__new__(_UnloadedMVar)
            m.hint, self.names[m] = cast(str, self), name
            self._met.add(m)
        return m

    def actor(self, name: str) -> Thread:
        if name not in self._threads:
            self._threads[name] = _StoredThread(self, name, self._hole(Var(name)))
        return self._threads[name]

    def running(self, name: str) -> Thread:
        """The thread that is to step, which the store is not asked about."""
        thread = cast(_StoredThread, self.actor(name))
        thread.stored = cast(ciom1.Thread, self.store.components[name])
        return thread

    def plain(self, name: str) -> Thread:
        """A thread that does not keep the loader, and all that it has loaded, alive."""
        stored = self.running(name)
        start = stored.rule, stored.x, pushed(*above_bottom(stored.stack))
        thread = self._threads[name] = Thread(start, name, stored.is_main)
        thread.level, thread.identity = stored.level, stored.identity
        thread.future = stored.future
        thread.future.env = thread
        return thread

    def _hole(self, x: Var) -> Cell:
        """The store has no binding for it, so need not be asked."""
        if type(p := self.cell(x)) is _UnloadedCell:
            self._fill(p, None, None, None)
        return p

    def _fill(self, p: Cell, *contents: Any) -> None:
        p.__class__ = Cell
        p.value, p.code, p.env = self._as_loaded[p] = contents

    def load_cell(self, p: Cell) -> None:
        aliases = []
        while type(p) is _UnloadedCell:
            name = self.names[p]
            if self.store.is_mvar(name):
                self._fill(p, self.mvar(name), None, None)
                del self.names[p], self._as_loaded[p]
            elif not isinstance(binding := self.store.lookup(name), Binding):
                self._fill(p, None, None, None)
            elif type(e := binding.expr) is Var:
                self._fill(p, None, ALIAS, self.cell(e))
                aliases.append(p)
                p = p.env
            elif isinstance(e, VALUES):
                self._fill(p, v := self._value(e), None, None)
                self._origins[id(v)] = v, name, e
            else:
                self._fill(p, None, *self._control(e, None)[:2])
        # So a step is the same whether or not (cpx) has been used on the state.
        for alias in aliases if p.value is not None else ():
            self._fill(alias, p.value, None, None)

    def load_mvar(self, m: MVar) -> None:
        component = self.store.lookup(name := self.names[m])
        if not isinstance(component, processes.MVar):
            raise Pause
        content = component.content
        if isinstance(component, Identity):
            m.__class__, m.content = ThreadId, content and self.actor(cast(Var, content).name)
        else:
            m.__class__, m.content = MVar, content and self.cell(content)
        m.hint, m.note, self._as_loaded[m] = name, None, (m.content,)

    def load_everything(self) -> None:
        for name in self.store.components:
            if self.store.is_mvar(name) and type(m := self.mvar(name)) is _UnloadedMVar:
                self.load_mvar(m)
            self.load_cell(self.cell(Var(name)))

    def start_of(self, thread: ciom1.Thread) -> Next:
        """With the steps taken that the read-back would not show."""
        S = self.stack(thread.stack, thread.io_stack, thread.is_main)
        if type(e := thread.control) is Var and self.store.is_mvar(e.name):
            return S[0], self.mvar(e.name), S
        rule, x, S = self._control(e, S)
        return perform(x, S) if rule is perform and isinstance(e, Action) else (rule, x, S)

    def _control(self, e: Expr, S: Stack) -> Next:
        if type(e) is Var:
            return enter, self.cell(e), S
        if isinstance(e, VALUES):
            return S[0], self._value(e), S
        if isinstance(e, Throw):
            return unwind, (self.cell(e.exception), e.place), S
        if isinstance(e, Suspended):
            above = [self.entry(frame, ()) for frame in e.frames]
            return resume, (*self._control(e.control, above[0])[:2], above), S
        body = self._codes.of(e, lambda: self._compiler.body(e, e.free()))
        return body.code, self._env(e), S

    def _value(self, e: Expr) -> Value:
        if isinstance(e, Lit):
            return e.value
        head, pick = self._codes.of(e, lambda: self._compiler.closure(e, e.free()))
        return head, pick(self._env(e))

    def _env(self, node: Node) -> Env:
        cells = self._cells
        return tuple([cells.get(x) or self.cell(Var(x)) for x in node.free()])

    def stack(self, S: ciom1.Stack, IO: ciom1.Stack, is_main: bool) -> Stack:
        if S or IO:
            return _UnloadedStack(self, S, IO, is_main)
        return BOTTOM_OF_MAIN if is_main else BOTTOM

    def entry(self, frame: Frame, IO: ciom1.Stack) -> tuple[Any, ...]:
        """Without the stack under it, of which IO is the monadic part."""
        c = self._compiler
        match frame:
            case ciom1.AppFrame(x):
                return takeApp, (self.cell(x),)
            case ciom1.SeqFrame(x):
                return takeSeq, self.cell(x)
            case ciom1.HeapFrame(x):
                return update, self._hole(x)
            case ciom1.BindFrame(x):
                return perform, lunit, self.cell(x)
            case ciom1.CaseFrame(alts):
                e = Case(UNIT, alts)
                return self._codes.of(frame, lambda: branching(c, e, e.free())[0]), self._env(frame)
            case ciom1.OpFrame(op, done, waiting):
                whole = Prim(op, (*done, UNIT, *waiting), place=frame.place)
                rule = awaiting(c, whole, frame.free(), len(done))
                return rule, tuple([literal.value for literal in done]), self._env(frame)
            case LeftFrame(right):
                same = SameMVar(UNIT, right, place=frame.place)
                return awaiting(c, same, frame.free(), 0), (), self._env(frame)
            case RightFrame(Var(m)):
                same = SameMVar(UNIT, UNIT, place=frame.place)
                return awaiting(c, same, (), 1), (self.mvar(m),), ()
            case ciom1.CatchFrame(h):
                return perform, popCatch, (self.cell(h), frame.place)
            case ciom1.MaskFrame(level):
                return perform, popMask, Masking(int(level.value), level_in(IO), frame.place)
            case ciom1.IdFrame(t):
                return perform, popId, self.mvar(t.name)
        operands = frame.parts()
        operation = operation_of(_FORM_OF[type(frame)](UNIT, *operands, place=frame.place))
        return operation.then, operation, tuple([self.cell(x) for x in operands])

    # And back

    def changes(self, *threads: Thread | None) -> dict[str, Component | None]:
        """Of the heap, the MVars, and those threads."""
        writes: dict[str, Component | None] = {}
        for item, then in list(self._as_loaded.items()):
            now = (item.content,) if isinstance(item, MVar) else (item.value, item.code, item.env)
            if now[0] is not then[0] or now[-1] is not then[-1] or now[1:2] != then[1:2]:
                writes[self.names[item]] = self.component(item)
        for thread in threads:
            if thread and thread.rule:
                writes[self.name_of(thread)] = self.thread(thread)
        return writes | self.reached()

    def component(self, item: Cell | MVar) -> Component | None:
        """A copy of a loaded value reads as its name, so that functions stay shared."""
        v = item.value if isinstance(item, Cell) else None
        origin = self._origins.get(id(v)) if type(v) is tuple else None
        return Binding(Var(origin[1])) if origin else super().component(item)

    def value(self, v: Value) -> Expr:
        origin = self._origins.get(id(v)) if type(v) is tuple else None
        return origin[2] if origin else super().value(v)

    def atom(self, p: Cell, hint: str = "x") -> Expr:
        # The end of a chain of aliases may not have been loaded.
        seen = set()
        while p not in self.names and p.value is None and p.code is ALIAS and p not in seen:
            seen.add(p)
            p = p.env
        return super().atom(p, hint)

    def stacks_of(self, bottom: Stack) -> tuple[ciom1.Stack, ciom1.Stack]:
        return (bottom.S, bottom.IO) if isinstance(bottom, _UnloadedStack) else ((), ())


class _UnloadedCell(Cell):
    """Its `env` is the loader. It turns into a plain cell when it is first looked at."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        self.env.load_cell(self)
        return getattr(self, name)


class _UnloadedMVar(MVar):
    """Its `hint` is the loader. A rule that looks into one that the store lacks does not apply."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        cast(Loader, self.hint).load_mvar(self)
        return getattr(self, name)


class _UnloadedStack:
    """It acts as the tuple of its top entry."""

    def __init__(self, loader: Loader, S: ciom1.Stack, IO: ciom1.Stack, is_main: bool) -> None:
        self._loader, self.S, self.IO, self._is_main = loader, S, IO, is_main

    @cached_property
    def _top(self) -> tuple[Any, ...]:
        frame, rest = cast(tuple[Frame, ciom1.Stack], self.S or self.IO)
        S, IO = (rest, self.IO) if self.S else ((), rest)
        return *self._loader.entry(frame, IO), self._loader.stack(S, IO, self._is_main)

    def __getitem__(self, index: Any) -> Any:
        return self._top[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._top)


class _StoredThread(Thread):
    __slots__ = ("_loader", "stored")

    def __init__(self, loader: Loader, name: str, future: Cell) -> None:
        self._loader, self.hint, self.future = loader, name, future
        self.stored: Component | None = None

    def __getattr__(self, name: str) -> Any:
        loader = self._loader
        stored = self.stored = self.stored or loader.store.actor(self.hint)
        if not isinstance(stored, ciom1.Thread):
            raise Pause
        if name == "is_main":
            self.is_main = stored.is_main
        elif name == "level":
            self.level = level_in(stored.io_stack)
        elif name == "identity":
            ids = [f.identity.name for f in entries(stored.io_stack) if type(f) is ciom1.IdFrame]
            self.identity = cast(ThreadId, loader.mvar(ids[0])) if ids else None
        else:
            self.rule, self.x, self.stack = loader.start_of(stored)
        return object.__getattribute__(self, name)
