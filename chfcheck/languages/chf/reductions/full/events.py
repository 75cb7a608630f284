"""The steps that matter to other threads, told by what they do."""

from calculus.machinery.store import Rulebook, Transition
from calculus.processes import Actor, MVar
from chfcheck.languages.chf.events import operation_of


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
    return bool(operation and operation[1]) or is_visible(rules, step)


def is_visible(rules: Rulebook, step: Transition) -> bool:
    """Output, and main's success, after which nothing more is printed."""
    return bool(step.effect.output) or succeeds(rules, step)


def succeeds(rules: Rulebook, step: Transition) -> bool:
    after = step.effect.writes.get(step.at.thread) if step.at.is_main else None
    return isinstance(after, Actor) and rules.is_final(after)
