"""Which steps of a thread another could notice."""

from __future__ import annotations

from calculus.machinery.names import Names
from calculus.machinery.store import Rulebook, Store, Transition
from calculus.processes import Actor, Component, MVar
from calculus.terms import UNMASKED, NewMVar
from chfcheck.languages.chf.events import operation_of
from machine.m1 import M1

FUNCTIONAL = {"cp", "cpcx", "mkbinds", "lbeta", "case", "seq", "op", "pushOp", "nextOp", "takeOp"}
FUNCTIONAL |= {*M1.rules}
MAY_COPY = {"cp", "enter", "update"}
"""The rules that can do no more than copy a variable."""


def is_functional(rules: Rulebook, step: Transition) -> bool:
    """A quick way to tell most steps of the standard rules that are no event."""
    return step.rule in FUNCTIONAL and not (step.at.is_main and succeeds(rules, step))


def is_event(rules: Rulebook, step: Transition) -> bool:
    """Whether the step is one that a thread takes however much of its work others have done."""
    thread = step.at.thread
    for name, component in step.effect.writes.items():
        if name == thread:
            if not isinstance(component, Actor):
                return True
        elif isinstance(component, (MVar, Actor)):
            return True
    operation = operation_of(step, step.at.store.components)
    return bool(operation and operation[1]) or is_visible(rules, step) or rules.is_control(step)


def is_visible(rules: Rulebook, step: Transition) -> bool:
    """Output, and main's success, after which nothing more is printed."""
    return bool(step.effect.output) or succeeds(rules, step)


def succeeds(rules: Rulebook, step: Transition) -> bool:
    after = step.effect.writes.get(step.at.thread) if step.at.is_main else None
    return isinstance(after, Actor) and rules.is_final(after)


def is_exposed(rules: Rulebook, step: Transition) -> bool:
    """Of a step not yet taken: whether a throw to its thread could tell before from after.

    A throw cannot tell how far pure evaluation has got, nor whether an MVar has been made. And a
    masked thread that has a local step cannot be hit before it.
    """
    if not is_event(rules, step) or step.at.pending is NewMVar.primitive:
        return False
    return step.at.level == UNMASKED and step.at.identity is not None


def identity_of(component: Component, rules: Rulebook) -> tuple[str | None, int]:
    """If it is a thread that has a ThreadId: that, and its level of masking."""
    if not rules.throws or not isinstance(component, Actor):
        return None, UNMASKED
    at = rules.view(Store({"": component}, Names()), "")
    return at.identity, at.level
