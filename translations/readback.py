"""The read-back from CIOM3 to CIOM1: each cell gets a name, and each closure becomes a term.

    R(e, E) = e[R(E[0])/0, R(E[1])/1, …]

A stack is cut in two, S and I, above its first entry that waits for an action or for an operand
of one. A cell that holds an MVar, or is an alias, reads as what it points to.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from calculus import processes
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.processes import Binding, Component, Identity
from calculus.terms import (
    UNIT,
    Case,
    Con,
    Expr,
    Lit,
    Prim,
    PutMVar,
    PutStr,
    ReadMVar,
    TakeMVar,
    Throw,
    Var,
)
from machine import state as ciom1
from machine.atomics import OPERAND_FRAMES, LeftFrame, RightFrame
from machine.ciom3.evaluation import Function, enter, resume, takeApp, takeSeq, update
from machine.ciom3.exceptions import popCatch, popMask, unwind
from machine.ciom3.io import lunit, perform
from machine.ciom3.state import (
    ALIAS,
    THE_UNIT,
    Cell,
    Env,
    Event,
    MVar,
    Scope,
    Stack,
    Thread,
    ThreadId,
    Value,
    end_of_aliases,
    source_of,
)
from machine.extensions import OutputFrame, ReadFrame
from machine.state import Frame, Suspended, stack_of

FRAME_OF: dict[type[Expr], type[Frame]] = {
    TakeMVar: ciom1.TakeFrame,
    PutMVar: ciom1.PutFrame,
    ReadMVar: ReadFrame,
    PutStr: OutputFrame,
    **OPERAND_FRAMES,
}


class ReadBack:
    """A cell or an MVar keeps its name from one state to the next."""

    def __init__(self, supply: Names) -> None:
        self.supply = supply
        self.names: dict[Cell | MVar, str] = {}
        self._met: set[Cell | MVar] = set()
        self._unread: list[Cell | MVar] = []

    def state(self, threads: Iterable[Thread]) -> dict[str, Component]:
        """The threads, and all that they reach."""
        self._met = set()
        components: dict[str, Component] = {self.name_of(t): self.thread(t) for t in threads}
        return components | self.reached()

    def reached(self) -> dict[str, Component]:
        """What has been mentioned and not yet read."""
        components = {}
        while self._unread:
            if component := self.component(item := self._unread.pop()):
                components[self.names[item]] = component
        return components

    def name_of(self, thread: Thread) -> str:
        return self._variable(thread.future, thread.hint).name

    def component(self, item: Cell | MVar) -> Component | None:
        """A black hole has none, and nor has a future whose thread runs."""
        if isinstance(item, ThreadId):
            return Identity(item.content and Var(self.name_of(item.content)))
        if isinstance(item, MVar):
            return processes.MVar(item.content and self.atom(item.content))
        if item.value is not None:
            return Binding(self.value(item.value))
        if item.code is ALIAS:
            return Binding(self.atom(item.env))
        return item.code and Binding(self.control(item.code, item.env, is_kept=True))

    def atom(self, p: Cell, hint: str = "x") -> Expr:
        if p not in self.names:
            p = end_of_aliases(p)
        if p is THE_UNIT:
            return UNIT
        if p not in self.names and isinstance(p.value, MVar):
            return self.value(p.value)
        is_future = p not in self.names and p.value is None and isinstance(p.env, Thread)
        return self._variable(p, p.env.hint if is_future else hint)

    def _variable(self, item: Cell | MVar, hint: str) -> Var:
        if item not in self.names:
            self.names[item] = self.supply.fresh(hint)
        if item not in self._met:
            self._met.add(item)
            self._unread.append(item)
        return Var(self.names[item])

    def value(self, v: Value) -> Expr:
        if isinstance(v, MVar):
            return self._variable(v, "" if v in self.names else v.hint)
        if type(v) is not tuple:
            return Lit(v)
        head, cells = v
        if type(head) is Function:
            closure: Expr = self.closed(head.term, head.scope, cells, is_kept=True)
            return closure
        atoms = tuple([self.atom(p) for p in cells])
        return Con(head, atoms) if type(head) is str else head.term.rebuild(atoms)

    def closed(self, node: Node, scope: Scope, E: Env, is_kept: bool) -> Any:
        """R(node, E). An environment that `is_kept`, in the heap or on a stack, is trimmed."""
        atoms = {x: self.atom(E[scope.index(x)], x) for x in node.free()}
        renamed = {x: e for x, e in atoms.items() if type(e) is not Var or e.name != x}
        return node.substitute(renamed) if renamed else node

    def control(self, rule: Any, x: Any, is_kept: bool = False) -> Expr:
        if rule is enter:
            return self.atom(x)
        if rule is unwind:
            return Throw(self.atom(x[0]), place=x[1])
        if rule is resume:
            e, frames = self.control(x[0], x[1]), [f for entry in x[2] for f in self.frames(entry)]
            return Suspended(e, tuple(frames)) if frames else e
        if (source := source_of(rule)) and source.hole is None:
            term: Expr = self.closed(source.term, source.scope, x, is_kept)
            return term
        return self.value(x)

    def thread(self, thread: Thread) -> ciom1.Thread:
        control, S = self.control(thread.rule, thread.x), thread.stack
        pure: list[Frame] = []
        monadic: list[Frame] = []
        while type(S) is tuple and S[-1]:
            (monadic if S[0] is perform or type(S[0]) is Event else pure).extend(self.frames(S))
            S = S[-1]
        under, io_under = self.stacks_of(S)
        return ciom1.Thread(
            control, stack_of(pure, under), stack_of(monadic, io_under), thread.is_main
        )

    def stacks_of(self, bottom: Stack) -> tuple[ciom1.Stack, ciom1.Stack]:
        return (), ()

    def frames(self, entry: Stack) -> list[Frame]:
        rule, held = entry[:2]
        if rule is takeApp:
            return [ciom1.AppFrame(self.atom(p)) for p in reversed(held)]
        if rule is takeSeq:
            return [ciom1.SeqFrame(self.atom(held))]
        if rule is update:
            return [ciom1.HeapFrame(self._variable(held, "x"))]
        if rule is perform:
            return [self._under_an_action(held, entry[2])]
        if type(rule) is Event:
            return [FRAME_OF[type(held.term)](*map(self.atom, entry[2]), place=held.term.place)]
        return [self._with_code(entry)]

    def _under_an_action(self, rule: object, held: Any) -> Frame:
        if rule is lunit:
            return ciom1.BindFrame(self.atom(held))
        if rule is popCatch:
            return ciom1.CatchFrame(self.atom(held[0]), place=held[1])
        if rule is popMask:
            return ciom1.MaskFrame(Lit(held.level), place=held.place)
        return ciom1.IdFrame(self._variable(held, "tid"))

    def _with_code(self, entry: Stack) -> Frame:
        source = source_of(entry[0])
        assert source is not None and source.hole is not None
        e, scope, k = source.term, source.scope, source.hole
        frame: Frame
        if isinstance(e, Case):
            frame = self.closed(ciom1.CaseFrame(e.alternatives), scope, entry[1], is_kept=True)
        elif isinstance(e, Prim):
            done = tuple([Lit(v) for v in entry[1]])
            waiting = ciom1.OpFrame(e.operator, done, e.operands[k + 1 :], place=e.place)
            frame = self.closed(waiting, scope, entry[2], is_kept=True)
        elif k == 0:
            frame = self.closed(
                LeftFrame(e.parts()[1], place=e.place), scope, entry[2], is_kept=True
            )
        else:
            frame = RightFrame(self.value(entry[1][0]), place=e.place)
        return frame
