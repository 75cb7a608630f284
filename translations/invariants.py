"""What holds of every valid state of the machine (Definitions 3.1 and 3.8, and Lemma 3.4)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from calculus.datatypes import DataType, Type
from calculus.machinery.errors import InputError
from calculus.machinery.nodes import Node, Shape
from calculus.processes import Binding, Components, MVar, Process
from calculus.terms import Action, App, Con, Expr, is_atom
from calculus.typecheck.inference import infer
from machine.notation import show_frame
from machine.state import (
    AppFrame,
    BindFrame,
    CatchFrame,
    HeapFrame,
    PutFrame,
    SeqFrame,
    Thread,
    entries,
)
from translations.matching import Move

LEMMA_3_4, VALIDITY, SIMPLIFIED, TYPES = "Lemma 3.4", "validity", "simplified form", "types"


_WITH_ARGUMENTS = AppFrame | SeqFrame | BindFrame | PutFrame | CatchFrame


class Breach(NamedTuple):
    claim: str
    message: str


class Invariants:
    """One object serves one search, as it remembers the terms that it has seen to be simplified."""

    def __init__(self) -> None:
        self._simplified: set[Shape] = set()

    def of_state(self, state: Components) -> Breach | None:
        return self._breach(state, state)

    def of_step(self, before: Components, move: Move) -> Breach | None:
        """Those of the state after it, where a name that is introduced twice no longer shows."""
        writes = move.transition.effect.writes
        for name, new in writes.items():
            old = before.get(name)
            if old is None or new is None or name == move.thread:
                continue
            # A transaction evaluates thunks, and a throw changes its target.
            is_changed = move.role == "atomically" and isinstance(old, Binding)
            is_changed |= move.role == "throwTo" and isinstance(old, Thread)
            if not (is_changed or (isinstance(old, MVar) and isinstance(new, MVar))) and old != new:
                return Breach(VALIDITY, f"the name {name} is introduced twice")
        return self._breach(move.after, [name for name in writes if name in move.after])

    def _breach(self, state: Components, changed: Iterable[str]) -> Breach | None:
        for name in changed:
            if not self._is_simplified(state[name]):
                return Breach(SIMPLIFIED, f"in {name}, an argument is neither a variable nor ()")
        threads = {x: thread for x, thread in state.items() if isinstance(thread, Thread)}
        return next(_stack_breaches(threads), None) or next(_name_breaches(state, threads), None)

    def _is_simplified(self, node: Node) -> bool:
        if node.shape() in self._simplified:
            return True
        parts = node.parts()
        if isinstance(node, App):
            arguments = parts[1:]
        elif isinstance(node, Con | Action | MVar | _WITH_ARGUMENTS):
            arguments = parts
        elif isinstance(node, Expr) and node.primitive:
            arguments = [parts[index] for index in node.primitive.lazy]
        else:
            arguments = ()
        if not all(map(is_atom, arguments)) or False in [self._is_simplified(p) for p in parts]:
            return False
        self._simplified.add(node.shape())
        return True


def _stack_breaches(threads: Mapping[str, Thread]) -> Iterator[Breach]:
    """Each frame is on its own stack, and one that awaits an operand, as #take does, is on top."""
    for name, thread in threads.items():
        for frame in entries(thread.stack):
            if frame.primitive and frame.primitive.is_action:
                yield Breach(VALIDITY, f"{show_frame(frame)} is on the stack S of {name}")
        for depth, frame in enumerate(entries(thread.io_stack)):
            if frame.word and not (frame.primitive and frame.primitive.is_action):
                yield Breach(LEMMA_3_4, f"{show_frame(frame)} is on the IO-stack of {name}")
            elif depth and frame.primitive and frame.primitive.forced:
                yield Breach(LEMMA_3_4, f"{show_frame(frame)} is not on top of {name}'s IO-stack")


def _name_breaches(state: Components, threads: Mapping[str, Thread]) -> Iterator[Breach]:
    """Each name is introduced exactly once: by a component, or by an entry #heap(x)."""
    entered: set[str] = set()
    for thread in threads.values():
        for frame in entries(thread.stack):
            if isinstance(frame, HeapFrame):
                x = frame.variable.name
                if x in entered:
                    yield Breach(VALIDITY, f"there are two entries #heap({x})")
                if x in state:
                    where = "in the heap" if isinstance(state[x], Binding) else "introduced"
                    yield Breach(VALIDITY, f"there is an entry #heap({x}), and {x} is {where}")
                entered.add(x)
    for name, component in state.items():
        for x in component.free():
            if x not in state and x not in entered:
                yield Breach(VALIDITY, f"{name} uses {x}, which nothing introduces")
    if sum([thread.is_main for thread in threads.values()]) > 1:
        yield Breach(VALIDITY, "there are two main threads")


def type_breach(
    image: Components, declarations: Sequence[DataType], types: Mapping[str, Type]
) -> Breach | None:
    """ρ(S) is well-typed, and the names of the program keep their types."""
    try:
        infer(Process(image), declarations, names={x: t for x, t in types.items() if x in image})
    except InputError as error:
        return Breach(TYPES, f"ρ(S) is ill-typed: {error.message}")
    return None
