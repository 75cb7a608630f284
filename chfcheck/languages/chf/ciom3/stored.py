"""CIOM3 on stored states, for whoever has to keep, compare or branch from them.

A state is kept as its read-back. A step loads what it needs, applies one of CIOM3's rules, and
reads back what has changed. A leap does the same for many steps at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from calculus.machinery.store import Effect, Leap, Stepper, Store, Transition
from calculus.processes import Actor, Binding
from calculus.terms import UNMASKED, Expr, Var
from chfcheck.languages.chf.variants import VariantError
from machine import state as ciom1
from machine.ciom3 import exceptions, io
from machine.ciom3.compiler import Compiler
from machine.ciom3.evaluation import enter
from machine.ciom3.expressions import CASES
from machine.ciom3.repetition import Repetition
from machine.ciom3.state import Event, Step, Thread, compiled
from machine.ciom3.stepping import advance, take_step
from machine.ciom3.transactions import atomically
from machine.iom1 import is_final
from translations.loading import Codes, Loader

_GUARDING = exceptions.pushCatch, exceptions.popCatch, exceptions.pushMask, exceptions.popMask
_CONTROL = {
    rule.__name__
    for rule in (*_GUARDING, exceptions.popId, exceptions.unwind, exceptions.throwTo, atomically)
}
_LOCAL = {
    *(io.newMVar, io.takeMVar, io.putMVar, io.readMVar),
    *(io.tryTakeMVar, io.tryPutMVar, io.tryReadMVar),
    *(*_GUARDING, atomically),
}


class StoredCiom3:
    def __init__(self, compiler: Compiler) -> None:
        self.codes, self.throws = Codes(compiler), compiler.throws

    def stepper(self, store: Store, disjoint: bool = False) -> Stepper:
        def steps(name: str) -> list[Transition]:
            loader = Loader(store, self.codes)
            s = Step(loader.running(name))
            rule = compiled(s.thread.rule)
            if not take_step(s):
                return []
            effect = Effect(loader.changes(s.thread, s.hit, s.spawned), s.output)
            return [Transition(rule.__name__, effect, self.view(store, name))]

        return steps if self.codes.compiler.cases is CASES else blaming_the_variant()(steps)

    def leap(self, store: Store, name: str, fuel: int, acts: bool) -> Leap | None:
        loader, repetition = Loader(store, self.codes), Repetition()
        thread = loader.running(name)
        taken = events = 0
        loops = False
        while taken < fuel and not loops:
            if type(rule := thread.rule) is Event:
                if not (acts and self._is_local(thread) and take_step(Step(thread))):
                    break
                events += 1
            elif skipped := repetition.skip(fuel - taken):
                taken += (done := advance(thread, skipped))
                repetition.take_back(skipped - done)
                if done or thread.rule is not rule:
                    continue
                break
            elif not take_step(Step(thread)):
                break
            taken += 1
            loops = repetition.closes(thread)
        if not taken:
            return None
        writes = loader.changes(thread)
        if self.is_final(after := cast(Actor, writes[name])) and after.is_main:
            # Success is for a step of its own, which the others can come before.
            if taken <= len((enter, io.perform)) and not events:
                return None
            last = Var(store.names.fresh("last"))
            assert isinstance(after, ciom1.Thread)
            writes |= {last.name: Binding(after.control), name: ciom1.Thread(last, is_main=True)}
        return Leap(
            Transition("evaluate", Effect(writes), self.view(store, name)), taken, events, loops
        )

    def _is_local(self, thread: Thread) -> bool:
        """Whether no throw could tell before from after, and it is not main's last step."""
        under = thread.stack[-1]
        if thread.rule not in _LOCAL or (thread.is_main and not (under and under[-1])):
            return False
        return not self.throws or thread.identity is None or thread.level != UNMASKED

    def view(self, store: Store, thread: str) -> ciom1.State:
        return ciom1.State(store, thread, cast(ciom1.Thread, store.components[thread]), self)

    def thread(self, e: Expr, is_main: bool = False) -> Actor:
        return ciom1.Thread(e, is_main=is_main)

    def is_final(self, main: Actor) -> bool:
        return isinstance(main, ciom1.Thread) and is_final(main)

    def copies_variable(self, transition: Transition) -> bool:
        rule, effect, at = transition
        after = effect.writes.get(at.thread)
        is_variable = isinstance(after, ciom1.Thread) and type(after.control) is Var
        return rule == enter.__name__ and is_variable and len(effect.writes) == 1

    def is_control(self, transition: Transition) -> bool:
        return transition.rule in _CONTROL


@contextmanager
def blaming_the_variant() -> Iterator[None]:
    """With wrong indices or environments, a rule meets what it is not made for."""
    try:
        yield
    except (AttributeError, IndexError, TypeError, ValueError) as error:
        raise VariantError(f"under the variant, ciom3 fails with {error!r}") from None
