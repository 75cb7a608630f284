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
        loader = Loader(store, self.codes)
        steps, events, loops = self._run(thread := loader.running(name), fuel, acts)
        if not steps:
            return None
        writes = loader.changes(thread)
        after = cast(ciom1.Thread, writes[name])
        if after.is_main and is_final(after):
            # Success is for a step of its own, which others can come before. From there, a leap
            # would be only (enter) and (perform).
            if steps <= 2 and not events:
                return None
            last = Var(store.names.fresh("last"))
            writes |= {last.name: Binding(after.control), name: ciom1.Thread(last, is_main=True)}
        transition = Transition("evaluate", Effect(writes), self.view(store, name))
        return Leap(transition, steps, events, loops)

    def _run(self, thread: Thread, fuel: int, acts: bool) -> tuple[int, int, bool]:
        """Returns how many steps it took, how many were events, and whether it came round."""
        repetition, steps, events = Repetition(), 0, 0
        while steps < fuel:
            is_event = type(thread.rule) is Event
            if not is_event and (unwatched := repetition.unwatched(fuel - steps)):
                if not (taken := advance(thread, unwatched)):
                    break
                repetition.skip(taken)
                steps += taken
            elif (not is_event or (acts and self._is_local(thread))) and take_step(Step(thread)):
                steps, events = steps + 1, events + is_event
                if repetition.closes(thread):
                    return steps, events, True
            else:
                break
        return steps, events, False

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
