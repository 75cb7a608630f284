"""The steps that other threads, or the user, can see.

They are told by what the thread is at and by what the step writes, never by the rule's name, so a
changed rule is described as it behaves.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from calculus.machinery.focus import Focus
from calculus.machinery.nodes import Node
from calculus.machinery.store import Store, Transition, Viewpoint
from calculus.machinery.zipper import frames
from calculus.primitives import Primitive
from calculus.processes import Actor, Components, MVar
from calculus.terms import (
    MASKED,
    UNINTERRUPTIBLE,
    UNMASKED,
    Atomically,
    Catch,
    Catching,
    Expr,
    Lit,
    Mask,
    Masking,
    PutMVar,
    ReadMVar,
    Running,
    TakeMVar,
    Throw,
    ThrowTo,
    TryPutMVar,
    TryReadMVar,
    TryTakeMVar,
    Var,
)
from chfcheck.languages.chf.reductions.compaction import names_asked
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.protocol import Event
from machine import state as machine

_GUARDS = Catching.primitive, Masking.primitive, Running.primitive
_MASKS = {
    UNMASKED: "becomes unmasked",
    MASKED: "becomes masked",
    UNINTERRUPTIBLE: "becomes masked uninterruptibly",
}
# What each tries to do, and the MVar on which that fails.
_TRIES = {
    TryTakeMVar.primitive: (TakeMVar.primitive, "empty"),
    TryReadMVar.primitive: (ReadMVar.primitive, "empty"),
    TryPutMVar.primitive: (PutMVar.primitive, "full"),
}


def operation_of(transition: Transition, components: Components) -> tuple[Primitive, str] | None:
    """The action that the step completes, with the name of its MVar if it has one."""
    if completed := transition.at.completes(transition.effect):
        primitive, forced = completed
        if primitive.mvar is None:
            return primitive, ""
        for e in forced:
            if type(e) is Var and isinstance(components.get(e.name), MVar):
                return primitive, e.name


def event_of(transition: Transition, before: Store) -> Event | None:
    rule, effect, at = transition
    if effect.output:
        return Event("output", output=effect.output)
    if at.rules.is_control(transition):
        # The step's own view is of a store that may have moved on.
        return _control(at.rules.view(before, at.thread), transition)
    primitive, name = operation_of(transition, before.components) or (None, "")
    if primitive and isinstance(old := before.components.get(name), MVar):
        new = effect.writes.get(name)
        return _on_mvar(primitive, name, old, new if isinstance(new, MVar) else old)
    for name, component in effect.writes.items():
        if isinstance(component, Actor) and name not in before.components:
            child = at.rules.view(Store({name: component}, before.names), name)
            return Event("fork", name, level=child.level)
        if name == at.thread and not isinstance(component, Actor):
            return Event("end")
    if primitive and primitive.does:
        return Event("step", words=f"{primitive.does} by ({rule})")


def _on_mvar(primitive: Primitive, name: str, old: MVar, new: MVar) -> Event:
    tried, hindrance = _TRIES.get(primitive, (None, ""))
    if tried and hindrance == ("full" if old.content else "empty"):
        return Event("fail", name, words=f"fails to {tried.waits} the {hindrance} MVar")
    done, value = tried or primitive, new.content or old.content
    return Event(done.verb, name, value, words=done.does, change=_change(old, new))


def _change(old: MVar, new: MVar) -> str:
    return "" if bool(new.content) == bool(old.content) else "filled" if new.content else "taken"


def _control(at: Viewpoint, step: Transition) -> Event | None:
    head = head_of(at)
    if isinstance(head, Atomically):
        return Event("transaction", parts=_committed(at, head.action, step))
    if isinstance(head, Throw):
        return _raised("raise", at, head.exception, _uses(at, step.effect.writes))
    if throwing := throw_of(at):
        t, exception = throwing
        # Whether a masked target can be hit depends on the MVars that it is at.
        uses = _uses(at, [*names_asked(at.rules, at.store, at.thread), *step.effect.writes])
        if target := at.owner_of(t):
            return _raised("raise" if t == at.identity else "throw", target, exception, uses)
        return Event("miss", t, exception, parts=uses)
    # Only a throw can tell where a thread is among its guards, and that takes a ThreadId.
    if at.identity and (words := _guarding(at)):
        return Event("guard", words=words, parts=_uses(at, step.effect.writes))


def _raised(kind: str, at: Viewpoint, exception: Expr, uses: tuple[Event, ...]) -> Event:
    lines = [handler.place.line if handler.place else 0 for handler in handlers_of(at)]
    return Event(kind, at.thread, exception, parts=uses, level=at.level, handlers=tuple(lines))


def _uses(at: Viewpoint, names: Iterable[str]) -> tuple[Event, ...]:
    return tuple([Event("read", x) for x in dict.fromkeys(names) if at.mvar(x)])


def _guarding(at: Viewpoint) -> str:
    """Nothing, where the level of masking stays as it is."""
    head, guards = head_of(at), _guards(at)
    if isinstance(head, Catch):
        return "installs a handler"
    if isinstance(head, Mask):
        level = head.level
    elif guards[0].primitive is Masking.primitive:
        outer = [guard.parts()[-1] for guard in guards[1:] if guard.primitive is Masking.primitive]
        level = int(cast(Lit, outer[0]).value) if outer else UNMASKED
    else:
        return "removes a handler" if guards[0].primitive is Catching.primitive else "returns"
    return "" if level == at.level else _MASKS[level]


def _committed(at: Viewpoint, e: Expr, step: Transition) -> tuple[Event, ...]:
    """What a transaction has done to each MVar in the end."""
    uses, end = rehearsed(at, e)
    written = {use.subject for use in uses if use.change and not isinstance(head_of(end), Throw)}
    parts = []
    for x in dict.fromkeys([use.subject for use in uses]):
        old, new = at.mvar(x), step.effect.writes.get(x)
        if old and isinstance(new, MVar) and x in written:
            parts.append(Event("write", x, new.content, change=_change(old, new) or "written"))
        elif old:
            parts.append(Event("read", x))
    return tuple(parts)


def rehearsed(at: Viewpoint, e: Expr) -> tuple[list[Event], Viewpoint]:
    """Each use of an MVar by a transaction that comes to a stop, and where that is."""
    names = at.store.names.copy()
    thread = names.fresh("transaction")
    start = State({**at.store.components, thread: at.rules.thread(e, is_main=True)}, names)
    runner, uses = ChfRunner(at.rules, start), list[Event]()
    while options := runner.options(thread):
        if event := event_of(options[0].detail, runner.store):
            uses += [event] if event.mvar else event.parts
        runner.take(options[0])
    return uses, at.rules.view(runner.store, thread)


# What both sides have, each in its own form


def head_of(at: Viewpoint) -> Expr:
    return at.redex if isinstance(at, Focus) else cast(machine.State, at).control


def throw_of(at: Viewpoint) -> tuple[str, Expr] | None:
    """The ThreadId and the exception, if the thread is ready to throw."""
    if isinstance(at, Focus):
        operands = at.action.parts() if isinstance(at.action, ThrowTo) else ()
    elif isinstance(at, machine.State) and not at.stack and at.pending is ThrowTo.primitive:
        operands = [at.control, *at.io_stack[0].parts()] if at.io_stack else ()
    else:
        return None
    match operands:
        case [Var(t), exception]:
            return t, exception


def handlers_of(at: Viewpoint) -> list[Node]:
    """The outermost first."""
    return [guard for guard in reversed(_guards(at)) if guard.primitive is Catching.primitive]


def _guards(at: Viewpoint) -> list[Node]:
    """The innermost first."""
    nodes: Iterable[Node]
    if isinstance(at, Focus):
        nodes = [at.redex, *[frame.node for frame in frames(at.M)]]
    else:
        nodes = machine.entries(cast(machine.State, at).io_stack)
    return [node for node in nodes if node.primitive in _GUARDS]
