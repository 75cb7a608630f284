"""The reduction relation: any rule, at the focus of any thread."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calculus.atomics import ATOMIC_RULES
from calculus.contexts import CONTEXTS, Contexts
from calculus.exceptions import EXCEPTION_RULES
from calculus.extensions import EXTENSION_RULES
from calculus.machinery.focus import Decomposer, Focus
from calculus.machinery.names import Names
from calculus.machinery.store import Matcher, Stepper, Store, Transition, has_succeeded
from calculus.processes import Actor, Process, Thread
from calculus.rules import PAPER_RULES, Rules
from calculus.terms import Expr, Return, Var

RULES: Rules = PAPER_RULES.adding(**EXTENSION_RULES).extended(**EXCEPTION_RULES, **ATOMIC_RULES)


@dataclass(frozen=True, eq=False)
class Calculus:
    rules: Rules
    contexts: Contexts
    may_overlap: bool = False
    """Whether two rules could apply to one thread, as a variant's could."""

    @cached_property
    def _matcher(self) -> Matcher[Focus]:
        return Matcher(self.rules)

    def stepper(self, store: Store, disjoint: bool = False) -> Stepper:
        focus, matcher = Decomposer(store, self.contexts, self).focus, self._matcher
        disjoint = disjoint and not self.may_overlap

        def steps(thread: str) -> list[Transition]:
            at = focus(thread)
            return matcher.only(at, type(at.redex)) if disjoint else matcher.every(at)

        return steps

    def view(self, store: Store, thread: str) -> Focus:
        return Decomposer(store, self.contexts, self).focus(thread)

    def thread(self, e: Expr, is_main: bool = False) -> Actor:
        return Thread(e, is_main)

    def is_final(self, main: Actor) -> bool:
        """A process is successful if its main thread is `return e` (Definition 2.2)."""
        return isinstance(main, Thread) and not main.context and isinstance(main.inner, Return)

    def copies_variable(self, transition: Transition) -> bool:
        at = transition.at
        if transition.rule != "cp" or not isinstance(at, Focus):
            return False
        return isinstance(at.redex, Var) and isinstance(at.binding(at.redex.name), Var)

    def is_control(self, transition: Transition) -> bool:
        rules = "throw", "catch", "mask", "leave", "throwto", "atomic"
        return self.rules.role(transition.rule) in rules

    @cached_property
    def throws(self) -> bool:
        return "fail" in map(self.rules.role, self.rules)

    def reducts(self, process: Process) -> list[tuple[Transition, Process]]:
        """Every P′ with P → P′. The names that a step makes are restricted in P′."""
        threads = [x for x, c in process.components.items() if isinstance(c, Actor)]
        if has_succeeded(self, process.components):
            return []
        names = Names([*process.names(), *sorted(process.restricted)])
        reducts = []
        for thread in threads:
            for step in self.stepper(Store(dict(process.components), names.copy()))(thread):
                after = Store(dict(process.components), names)
                after.apply(step.effect.writes)
                made = after.components.keys() - process.components.keys()
                reducts.append((step, Process(after.components, process.restricted | made)))
        return reducts


CHF = Calculus(RULES, CONTEXTS)
