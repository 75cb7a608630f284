"""The steps that other threads, or the user, can see.

They are told by what the thread is at and by what the step writes, never by the rule's name, so a
changed rule is described as it behaves.
"""

from __future__ import annotations

from calculus.machinery.store import Transition
from calculus.primitives import Primitive
from calculus.processes import Actor, Binding, Components, MVar
from calculus.terms import Con, Expr, Lit, Var
from chfcheck.search.protocol import Event

_DEEPEST_VALUE = 3
_LONGEST_CHAIN = 1000


def operation_of(transition: Transition, components: Components) -> tuple[Primitive, str] | None:
    """The action that the step completes, with the name of its MVar if it has one."""
    if completed := transition.at.completes(transition.effect):
        primitive, forced = completed
        if primitive.mvar is None:
            return primitive, ""
        for e in forced:
            if type(e) is Var and isinstance(components.get(e.name), MVar):
                return primitive, e.name


def event_of(transition: Transition, before: Components) -> Event | None:
    rule, effect, at = transition
    if effect.output:
        return Event("output", output=effect.output)
    primitive, name = operation_of(transition, before) or (None, "")
    if primitive and isinstance(old := before.get(name), MVar):
        new = effect.writes.get(name)
        content = new.content if isinstance(new, MVar) else old.content
        change = "" if bool(content) == bool(old.content) else "filled" if content else "taken"
        value = content or old.content
        return Event(primitive.verb, name, value, words=primitive.does, change=change)
    for name, component in effect.writes.items():
        if isinstance(component, Actor) and name not in before:
            return Event("fork", name)
        if name == at.thread and not isinstance(component, Actor):
            return Event("end")
    if primitive and primitive.does:
        return Event("step", words=f"{primitive.does} by ({rule})")


def evaluated(e: Expr, components: Components, gap: Expr, depth: int = _DEEPEST_VALUE) -> Expr:
    """The value as far as it has been computed, with the gap in place of the rest."""
    for _ in range(_LONGEST_CHAIN):
        if not isinstance(e, Var):
            break
        binding = components.get(e.name)
        if not isinstance(binding, Binding):
            return e if binding else gap
        e = gap if binding.context else binding.inner
    if isinstance(e, Con) and e.arguments and depth:
        return e.rebuild([evaluated(part, components, gap, depth - 1) for part in e.arguments])
    return e if isinstance(e, Lit | Con) and not e.parts() else gap
