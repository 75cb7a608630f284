"""The transition relation of a machine: any of its rules, on any thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from calculus.machinery.store import Effect, Matcher, Stepper, Store, Transition
from calculus.machinery.table import Table
from calculus.processes import Actor
from calculus.terms import Expr, Var
from machine.state import State, Thread

Rules = Table[Callable[[State], Effect | None]]


@dataclass(frozen=True)
class Machine:
    rules: Rules
    final: Callable[[Thread], bool]
    """Whether a state with this main thread is final."""
    may_overlap: bool = False
    """Whether two rules could apply to one thread, as a variant's could."""

    @cached_property
    def _matcher(self) -> Matcher[State]:
        return Matcher(self.rules)

    def stepper(self, store: Store, disjoint: bool = False) -> Stepper:
        matcher, disjoint = self._matcher, disjoint and not self.may_overlap

        def steps(name: str) -> list[Transition]:
            thread = store.components[name]
            assert isinstance(thread, Thread)
            s = State(store, name, thread, self)
            if not disjoint:
                return matcher.every(s)
            stack = s.stack or s.io_stack
            return matcher.only(s, (type(s.control), stack and type(stack[0])))

        return steps

    def view(self, store: Store, thread: str) -> State:
        return State(store, thread, cast(Thread, store.components[thread]), self)

    def thread(self, e: Expr, is_main: bool = False) -> Actor:
        return Thread(e, is_main=is_main)

    def is_final(self, main: Actor) -> bool:
        return isinstance(main, Thread) and self.final(main)

    def copies_variable(self, transition: Transition) -> bool:
        s = transition.at
        if not isinstance(s, State) or not isinstance(s.control, Var):
            return False
        if transition.rule == "enter":
            return isinstance(s.binding(s.control.name), Var)
        return transition.rule == "update"

    def is_control(self, transition: Transition) -> bool:
        rules = "unwind", "pushCatch", "pushMask", "popGuard", "throwTo", "atomically"
        return self.rules.role(transition.rule) in rules

    @cached_property
    def throws(self) -> bool:
        return "failOp" in map(self.rules.role, self.rules)
