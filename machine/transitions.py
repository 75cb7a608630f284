"""The transition relation of a machine: any of its rules, on any thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from calculus.processes import Actor
from calculus.store import Effect, Stepper, Store, Transition, applicable
from calculus.table import Table
from calculus.terms import Expr, Var
from machine.state import State, Thread

Rules = Table[Callable[[State], Effect | None]]


@dataclass(frozen=True)
class Machine:
    rules: Rules
    final: Callable[[Thread], bool]
    """Whether a state with this main thread is final."""

    def stepper(self, store: Store, first: bool = False) -> Stepper:
        rules = list(self.rules.items())

        def steps(name: str) -> list[Transition]:
            thread = store.components[name]
            assert isinstance(thread, Thread)
            return applicable(rules, State(store, name, thread), first)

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
