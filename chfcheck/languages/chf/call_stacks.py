"""Where in the user's source each thread is, and which library call it is in.

Library code has no places, so each thread gets a call stack. A call that is made under n pending
>>= and guards lasts until fewer are pending. An action may be shared and evaluated only once, so
each binding remembers the last place that stood at its top.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from calculus.machinery.errors import Place
from calculus.machinery.names import stem_of
from calculus.machinery.zipper import frames
from calculus.processes import Actor, Binding, Component, Components, Evaluable, MVar
from calculus.terms import Action, App, Bind, Catch, Expr, Guard, Lam, Lit, Throw, Var
from chfcheck.languages.chf.behaviour import prints
from chfcheck.languages.chf.events import handlers_of
from chfcheck.languages.chf.history import ChfHistory
from chfcheck.languages.chf.reductions.compaction import alias_of
from chfcheck.languages.chf.runner import State
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.endings import Ending
from chfcheck.search.protocol import Event, Halt, Move, Obstacle, Semantics, Step
from machine import state as machine

_FRAMES_EXAMINED = 32
_LONGEST_CHAIN = 64
_PENDING = machine.BindFrame, machine.CatchFrame, machine.MaskFrame, machine.IdFrame
# These make MVars of their own, which are given the place of the user's call.
_ASYNC = re.compile(r"(?:\w+\.)*async")
_CHANNEL = re.compile(r"(?:\w+\.)*new(?:Broadcast)?TChan")

_Spine = list[tuple[int, Expr]]
"""The nodes down to the head of a thread's next action, each with the number of >>= around it."""


class Visit(NamedTuple):
    place: Place
    is_call: bool
    """Of a library function."""
    time: int = 0
    """Tells this visit from the thread's other visits to the same place."""


class Making(NamedTuple):
    """Where an MVar was made."""

    place: Place | None
    callers: tuple[Place, ...] = ()
    """The calls and statements that were under way, the innermost first."""


class _Call(NamedTuple):
    visit: Visit
    passed: frozenset[tuple[int, int]]
    """The places that have been at the head of this call, and are not arrived at again."""


class CallStacks:
    def __init__(self, start: Components, by_line: bool, source: Sequence[str] = ()) -> None:
        self.source = source
        """The lines of the Haskell file."""
        self.visits: dict[str, Visit] = {}
        """The latest of each thread."""
        self.thrown: dict[str, int] = {}
        """The line from which the latest exception in each thread was first thrown."""
        self.unnamed: Mapping[str, str] = {}
        """The MVars that the library made for itself, with what to call each if it is a TVar."""
        self.outcomes: Mapping[str, str] = {}
        """Those among them that take the outcome of an `async`, with its thread."""
        self.made = {x: Making(None) for x, c in start.items() if type(c) is MVar}
        self.forked: tuple[str, ...] = ()
        """The threads that go by the variable for their ThreadId or their job."""
        self.latest: Visit | None = None
        """Where the latest step was taken."""
        self._by_line, self._time = by_line, 0
        self._calls: dict[str, dict[int, _Call]] = {}
        self._origins: dict[str, Visit] = {}
        self._just_made: dict[str, tuple[str, int]] = {}
        """The MVar that a thread has made since its last event, and when."""
        self._spawning: Mapping[str, str] = {}
        self._handlers: dict[tuple[str, int], tuple[Visit | None, dict[int, _Call]]] = {}
        """Where a thread was when it installed its first handler, its second, and so on."""
        self._handling: dict[str, Visit] = {}
        self._note(start, start)

    def copy(self) -> CallStacks:
        twin = copy(self)
        twin.visits, twin._calls = dict(self.visits), dict(self._calls)
        twin._origins, twin._just_made = dict(self._origins), dict(self._just_made)
        twin._handlers, twin._handling = dict(self._handlers), dict(self._handling)
        twin.thrown, twin.made = dict(self.thrown), dict(self.made)
        return twin

    def line(self, thread: str) -> int:
        visit = self.visits.get(thread)
        return visit.place.line if visit else 0

    def lines(self, threads: list[str]) -> dict[str, int]:
        return {thread: line for thread in threads if (line := self.line(thread))}

    def placed(self, uncaught: Obstacle) -> Obstacle:
        thread = uncaught.thread
        return uncaught._replace(line=uncaught.line or self.thrown.get(thread) or self.line(thread))

    def follow(self, history: ChfHistory, step: Step[State]) -> Event | None:
        """As the history's own, but without the take by which the library empties a new MVar."""
        thread, writes = step.thread, step.detail.effect.writes
        made = [x for x, c in writes.items() if type(c) is MVar and x not in history.components]
        visit, in_library = self.visits.get(thread), step.detail.at.place is None
        self.latest = visit
        if step.detail.at.pending is Catch.primitive:
            outside = handlers_of(history.rules.view(history.scratch(), thread))
            self._handlers[thread, len(outside)] = visit, self._calls.get(thread, {})
        event = history.follow(step)
        if event and event.kind in ("raise", "throw"):
            event = self._unwind(thread, event, step.detail.at.place)
        if made and self._by_line:
            self._make(thread, made, step.detail.at.place, event)
        elif event and event.kind == "fork" and visit:
            self.visits[event.subject] = start = Visit(visit.place, is_call=False)
            self._calls[event.subject] = {0: _Call(start, frozenset())}
            if stem_of(event.subject) != "thread":
                self.forked += (event.subject,)
            if outcome := self._spawning.get(thread):
                self.outcomes = {outcome: event.subject, **self.outcomes}
        elif event and (fresh := self._just_made.pop(thread, None)) and in_library:
            # A take of the user's would be in a call that began later.
            is_same_call = not visit or visit.time <= fresh[1]
            event = None if is_same_call and event[:2] == ("take", fresh[0]) else event
        self._time += 1
        self._note({thread: history.components.get(thread), **writes}, history.components)
        return event

    def advance(self, history: ChfHistory, thread: str, fuel: int) -> Event | Halt:
        """As the history's own, up to an event that `follow` tells of."""
        while True:
            length = len(history.steps)
            outcome, ahead = history.advance(thread, fuel), history.steps[length:]
            history.rewind(length)
            events = [self.follow(history, step) for step in ahead]
            if not isinstance(outcome, Event):
                return outcome
            if events[-1]:
                return events[-1]

    def _make(self, thread: str, made: list[str], place: Place | None, event: Event | None) -> None:
        visit, calls = self.visits.get(thread), self._calls.get(thread, {})
        callers = tuple([calls[depth].visit.place for depth in sorted(calls, reverse=True)])
        self._just_made[thread] = made[0], self._time
        own = [x for x in made if not place or (event and stem_of(x) == "mvar")]
        words = _made_by(visit, event)
        if place and self._starts_at(_ASYNC, place):
            own, words, self._spawning = made, "async", {**self._spawning, thread: made[0]}
        elif place and self._starts_at(_CHANNEL, place):
            own, words = made, place.label or words
        if own:
            self.unnamed = {**self.unnamed, **dict.fromkeys(own, words)}
        # A transaction has one place for all that it makes, and they have the user's names.
        where = visit.place if visit and (event or not place) else place
        self.made |= dict.fromkeys(made, Making(where, callers))

    def _starts_at(self, call: re.Pattern[str], place: Place) -> bool:
        line = "".join(self.source[place.line - 1 : place.line])
        return bool(call.match(line, place.column - 1))

    def _unwind(self, thrower: str, event: Event, place: Place | None) -> Event:
        """Takes the thread that is hit back to the call that installed its handler."""
        hit, visit = event.subject, self.visits.get(thrower)
        if event.kind == "raise" and not place and visit and visit == self._handling.get(hit):
            event = event._replace(kind="pass")
        else:
            self.thrown[hit] = place.line if place else self.line(thrower)
        if not event.handlers:
            return event
        visit, self._calls[hit] = self._handlers.get((hit, len(event.handlers) - 1), (None, {}))
        if visit:
            self.visits[hit] = self._handling[hit] = visit
        line = event.handlers[-1] or (visit.place.line if visit else 0)
        return event._replace(handlers=(*event.handlers[:-1], line))

    def _note(self, written: Mapping[str, Component | None], components: Components) -> None:
        for name, component in written.items():
            if (bound := _bound(name, component)) and (visit := _visit_to(bound[1])):
                self._origins[bound[0]] = visit
        for name, component in written.items():
            if isinstance(component, Actor) and (spine := _spine(component)):
                self._arrive(name, spine, components)

    def _arrive(self, thread: str, spine: _Spine, components: Components) -> None:
        pending, head = spine[-1]
        calls = {depth: c for depth, c in self._calls.get(thread, {}).items() if depth <= pending}
        found = [(depth, _visit_to(e)) for depth, e in spine]
        found += [(pending, self._origin(head.name, components))] if isinstance(head, Var) else []
        for depth, visit in found:
            passed = calls[depth].passed if depth in calls else frozenset()
            if visit and _position(visit) not in passed:
                self.visits[thread] = visit = visit._replace(time=self._time)
                calls[depth] = _Call(visit, passed | {_position(visit)})
        # The library may go on after a function of the user's has returned to it.
        operation = head.primitive if isinstance(head, Action) else None
        acts = isinstance(head, Throw) or (operation and operation.forced)
        if calls and head.place is None and acts:
            self.visits[thread] = calls[max(calls)].visit
        self._calls[thread] = calls

    def _origin(self, name: str, components: Components) -> Visit | None:
        origin = None
        for _ in range(_LONGEST_CHAIN):
            origin = self._origins.get(name, origin)
            if not (name := alias_of(components.get(name)) or ""):
                break
        return origin


def with_origin(
    ending: Ending[State], semantics: Semantics[State], run: Iterable[Move | Step[State]]
) -> Ending[State]:
    """Where the library was the last to throw an uncaught exception, a replay finds its line."""
    uncaught = [o for o in ending.obstacles if o.kind == "exception" and not o.line]
    if not uncaught or not isinstance(semantics, ChfSemantics):
        return ending
    places = retraced(semantics, chain(run, ending.stem))
    return replace(ending, obstacles=[places.placed(uncaught[0])])


def retraced(
    semantics: ChfSemantics, run: Iterable[Move | Step[State]], source: Sequence[str] = ()
) -> CallStacks:
    """Where the threads are after a run from the start."""
    history = semantics.history(semantics.start())
    places = CallStacks(history.components, by_line=True, source=source)
    for taken in run:
        if isinstance(taken, Step):
            places.follow(history, taken)
        else:
            move = next(move for move in history.options(taken.thread) if move.rule == taken.rule)
            places.follow(history, history.successor(move))
    return places


def _made_by(visit: Visit | None, transaction: Event | None) -> str:
    """The label of a call that makes a channel or the like is the variable that it is bound to."""
    if visit and not transaction and visit.place.label.isidentifier():
        return visit.place.label
    return f"a TVar from line {visit.place.line}" if visit else "a TVar"


def _position(visit: Visit) -> tuple[int, int]:
    return visit.place.line, visit.place.column


def _visit_to(e: Expr) -> Visit | None:
    """The place of a guard has been passed already, or is that of a throw."""
    return Visit(e.place, _is_call(e)) if e.place and not isinstance(e, Lam | Lit | Guard) else None


def _is_call(e: Expr) -> bool:
    """The label of a primitive action only names its MVar or its thread."""
    is_primitive = isinstance(e, Action) and not isinstance(e, Bind) and not prints(e)
    return bool(e.place and e.place.label) and not is_primitive


def _bound(name: str, component: Component | None) -> tuple[str, Expr] | None:
    """A binding that is new or under evaluation, and the node at its top."""
    if isinstance(component, machine.Thread):
        if component.stack and isinstance(top := component.stack[0], machine.HeapFrame):
            return top.variable.name, component.control
    elif isinstance(component, Binding) and component.depth() < _FRAMES_EXAMINED:
        return name, [component.inner, *[frame.node for frame in frames(component.context)]][-1]


def _spine(thread: Actor) -> _Spine:
    """Empty while the thread is deep in the evaluation of an operand."""
    if isinstance(thread, machine.Thread):
        stack = list(islice(machine.entries(thread.stack), _FRAMES_EXAMINED))
        at_head = all(isinstance(frame, machine.AppFrame | machine.HeapFrame) for frame in stack)
        if not at_head or (thread.io_stack and type(thread.io_stack[0]) not in _PENDING):
            return []
        return [(sum(1 for _ in machine.entries(thread.io_stack)), thread.control)]
    assert isinstance(thread, Evaluable)
    near = list(islice(frames(thread.context), _FRAMES_EXAMINED))
    pending = thread.depth() - len(near)
    if pending and not near[-1].monadic:
        return []
    spine = []
    for node in chain([frame.node for frame in reversed(near)], _heads(thread.inner)):
        spine.append((pending, node))
        if not isinstance(node, App | Bind | Guard):
            break
        pending += not isinstance(node, App)
    return spine


def _heads(e: Expr) -> Iterator[Expr]:
    while True:
        yield e
        e = e.parts()[0]
