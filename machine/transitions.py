"""The transition relation of a machine: any of its rules, on any thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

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

    @cached_property
    def _matcher(self) -> Matcher[State]:
        return Matcher(self.rules)

    def stepper(self, store: Store, disjoint: bool = False) -> Stepper:
        matcher = self._matcher

        def steps(name: str) -> list[Transition]:
            thread = store.components[name]
            assert isinstance(thread, Thread)
            s = State(store, name, thread)
            if not disjoint:
                return matcher.every(s)
            stack = s.stack or s.io_stack
            return matcher.only(s, (type(s.control), stack and type(stack[0])))

        return steps

    def thread(self, e: Expr) -> Actor:
        return Thread(e)

    def is_final(self, main: Actor) -> bool:
        return isinstance(main, Thread) and self.final(main)

    def copies_variable(self, transition: Transition) -> bool:
        s = transition.at
        if not isinstance(s, State) or not isinstance(s.control, Var):
            return False
        if transition.rule == "enter":
            return isinstance(s.binding(s.control.name), Var)
        return transition.rule == "update"
