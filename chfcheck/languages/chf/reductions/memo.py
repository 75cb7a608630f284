"""Remembering what the rules do, by what they were seen to look at.

Rules cannot tell names apart except by equality, and see other components only by asking for them.
So what a thread does is fixed by its own cell and the cells that it asks for, with names numbered
in the order in which they turn up. A tree of those questions leads to the remembered outcomes.
The first time down any branch, the real rules run on real terms.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculus.machinery.store import Store, Writes
from calculus.processes import Actor, Component
from chfcheck.languages.chf.reductions.cells import NOTHING, Cell, Kind, Shapes

_Answer = tuple[int, tuple[int, ...], bool]
"""A cell in the local numbering, and whether another thread can reach it."""

_THREAD = int(Kind.THREAD)


class Run(NamedTuple):
    """Some steps of one thread."""

    writes: Writes
    length: int
    """Not counting steps that only copy a variable."""
    rule: str = ""
    """Given where the run is one step, chosen among those that the thread has."""
    output: str = ""
    unfinished: bool = False
    """The thread could have gone on in the same way."""
    loops: bool = False
    """The thread goes round for ever, and no other can tell."""


class Outcome(NamedTuple):
    """A run in the local numbering, in which the names that it makes follow all others."""

    run: Run
    changed: list[tuple[int, Cell]]
    made: list[Cell]
    spawned: list[int]
    """The new threads, in the order of their forks."""
    ends: bool
    """The thread is one no longer."""
    aliases: bool
    """Some older name is now bound to a variable."""

    def apply(self, cells: list[Cell], names: list[int]) -> list[int]:
        """Changes a state, given what the local numbers mean there. Returns the new threads."""
        if self.made:
            names = [*names, *range(len(cells), len(cells) + len(self.made))]
            cells += [(shape, tuple([names[x] for x in used])) for shape, used in self.made]
        for name, (shape, used) in self.changed:
            cells[names[name]] = shape, tuple([names[x] for x in used])
        return [names[thread] for thread in self.spawned] if self.spawned else []


@dataclass(slots=True)
class _Question:
    name: int
    answers: dict[_Answer, _Question | list[Outcome]]


class Probe(Store):
    """A store that makes terms of a state's cells as they are asked for, and notes the asking."""

    __slots__ = (
        "_cells",
        "_locals",
        "_shapes",
        "_shared",
        "actual",
        "asked",
        "known",
        "numbers",
        "original",
        "recent",
        "shared",
        "thread",
    )

    def __init__(
        self, shapes: Shapes, cells: Sequence[Cell], thread: int, shared: Container[int]
    ) -> None:
        super().__init__({}, shapes.names)
        self._shapes, self._cells, self._shared = shapes, cells, shared
        self._locals = {thread: 0}
        self.thread = shapes.names.fresh("thread")
        self.known = [self.thread]
        """The names of the state that have turned up, by local number."""
        self.numbers = {self.thread: 0}
        self.actual = [thread]
        """What each local number stands for in the state."""
        self.asked: list[tuple[int, _Answer]] = []
        self.original: dict[str, Component | None] = {}
        self.shared: set[str] = set()
        self.recent: list[str] = []
        """The shared names that have been looked up since this list was last cleared."""
        self.load(self.thread)

    def lookup(self, name: str) -> Component | None:
        self.load(name)
        if name in self.shared:
            self.recent.append(name)
        return super().lookup(name)

    def actor(self, name: str) -> Actor | None:
        self.lookup(name)
        return super().actor(name)

    def load(self, name: str) -> None:
        if name in self.original or name not in self.numbers:
            return
        local = self.numbers[name]
        actual = self.actual[local]
        shape, used = _as_seen(self._shapes, self._cells[actual], local)
        for x, usual in zip(used, self._shapes.usual_names(shape), strict=True):
            if self._locals.setdefault(x, len(self.known)) == len(self.known):
                text = self.names.fresh(usual) if usual in self.numbers else usual
                self.numbers[text] = len(self.known)
                self.known.append(text)
                self.actual.append(x)
        locals_used = tuple([self._locals[x] for x in used])
        self.asked.append((local, (shape, locals_used, actual in self._shared)))
        if actual in self._shared:
            self.shared.add(name)
        component = self._shapes.instance(shape, [self.known[x] for x in locals_used])
        self.original[name] = component
        if component:
            self.components[name] = component


def _as_seen(shapes: Shapes, cell: Cell, local: int) -> Cell:
    """Another thread's cell looks like nothing, as in `Store`, unless it can be thrown to."""
    is_hidden = local and shapes.kinds[cell[0]] <= _THREAD and cell[0] not in shapes.with_identity
    return NOTHING if is_hidden else cell


class Memo:
    def __init__(self, shapes: Shapes, compute: Callable[[Probe], Iterable[Run]]) -> None:
        self._shapes, self._compute = shapes, compute
        self._root = _Question(0, {})
        self.steps_taken = self.frames_handled = 0

    def outcomes(
        self, cells: Sequence[Cell], thread: int, shared: Container[int] = ()
    ) -> tuple[list[Outcome], list[int]]:
        """What the thread can do, and what each local number stands for in the state."""
        shapes = self._shapes
        actual, locals_ = [thread], {thread: 0}
        node: _Question | list[Outcome] | None = self._root
        while type(node) is _Question:
            name = actual[node.name]
            shape, used = _as_seen(shapes, cells[name], node.name)
            for x in used:
                if x not in locals_:
                    locals_[x] = len(actual)
                    actual.append(x)
            node = node.answers.get((shape, tuple([locals_[x] for x in used]), name in shared))
        if isinstance(node, list):
            return node, actual
        probe = Probe(self._shapes, cells, thread, shared)
        return self._learn(probe), probe.actual

    def _learn(self, probe: Probe) -> list[Outcome]:
        runs = list(self._compute(probe))
        self.steps_taken += sum(run.length + 1 for run in runs)
        self.frames_handled += sum(c.depth() for c in probe.original.values() if c)
        outcomes = [pack_run(self._shapes, run, probe.known) for run in runs]
        node = self._root
        for (_, answer), (following, _) in zip(probe.asked, probe.asked[1:], strict=False):
            child = node.answers.setdefault(answer, _Question(following, {}))
            assert isinstance(child, _Question) and child.name == following, "a rule is impure"
            node = child
        node.answers[probe.asked[-1][1]] = outcomes
        return outcomes


def pack_run(shapes: Shapes, run: Run, known: Sequence[str]) -> Outcome:
    """Leaves out the garbage and the bindings x = y that the run made."""
    writes, old = run.writes, len(known)
    numbers = {name: number for number, name in enumerate(known)}
    forked = [x for x, c in writes.items() if isinstance(c, Actor) and x not in numbers]
    names = [*known, *forked]
    numbers |= {name: old + index for index, name in enumerate(forked)}
    written = [numbers[name] for name in known if name in writes]
    cells = [NOTHING] * old
    for x in written:
        cells[x] = shapes.pack(writes[known[x]], names, numbers)
    while len(cells) < len(names):
        cells.append(shapes.pack(writes.get(names[len(cells)]), names, numbers))
    shapes.inline_aliases(cells, start=old)

    spawned = list(range(old, old + len(forked)))
    live = [*written, *spawned]
    renumbered = {x: x for x in range(old + len(forked))}
    for x in live:
        for used in cells[x][1]:
            if used not in renumbered:
                renumbered[used] = len(renumbered)
                live.append(used)
    kept = [(cells[x][0], tuple([renumbered[used] for used in cells[x][1]])) for x in live]
    changed = list(zip(written, kept, strict=False))
    kinds = shapes.kinds
    return Outcome(
        run._replace(writes={}),
        changed,
        kept[len(written) :],
        spawned,
        ends=known[0] in writes and not isinstance(writes[known[0]], Actor),
        aliases=any(kinds[shape] == Kind.ALIAS for _, (shape, _) in changed),
    )
