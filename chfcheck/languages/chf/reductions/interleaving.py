"""The spaces at the levels `none` and `private`: states up to ≡, (gc) and (cpx)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from calculus.machinery.store import Rulebook
from chfcheck.languages.chf.reductions.cells import NOTHING, Cell, Kind, Shapes, decode
from chfcheck.languages.chf.reductions.memo import Memo, Outcome, Probe, Run
from chfcheck.languages.chf.reductions.private import run_privately, shared_names
from chfcheck.languages.chf.reductions.replay import found_again, replay_run
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Level, ReplayError, Step
from chfcheck.search.tuning import tuning

T = TypeVar("T")

_THREADS_THAT_DOUBLE_THE_COST = 8


@dataclass(slots=True)
class Edge:
    """An edge in full. Names are positions in the source's cells, or beyond them if new."""

    runs: list[tuple[int, Run, list[int]]]
    """Each thread that runs, in order, with what it does and the threads that it forks."""
    target: bytes = b""
    origins: list[int] | None = None
    """The name that each cell of the target had."""

    @property
    def output(self) -> str:
        return self.runs[0][1].output if self.runs else ""

    def replay(self, runner: ChfRunner, numbers: dict[int, int]) -> Iterator[Step[State]]:
        """`numbers` gives the runner's number for each thread, and gains those that are forked."""
        for thread, run, spawned in self.runs:
            numbers |= {x: len(runner.born) + i for i, x in enumerate(spawned)}
            yield from replay_run(runner, numbers[thread], run.length, run.rule)

    def renumbered(self, known: dict[int, T]) -> dict[int, T]:
        """By the names of the target."""
        return {new: known[old] for new, old in enumerate(self.origins or []) if old in known}


class InterleavingSpace:
    """Every step of every thread is an edge. At `private`, all private steps follow at once."""

    def __init__(self, rules: Rulebook, start: State, level: Level, silent: bool) -> None:
        self.level, self.silent = level, silent
        self.rules, self._start = rules, start
        self._shapes = Shapes(rules, start.names.copy())
        self._steps = Memo(self._shapes, partial(_single_steps, rules))
        self._private = Memo(self._shapes, partial(run_privately, rules))
        self._cells_handled = 0

    @property
    def effort(self) -> int:
        memos = self._steps, self._private
        learning = sum(memo.steps_taken + memo.frames_handled // 8 for memo in memos)
        return learning + self._cells_handled // 16

    def start(self) -> bytes:
        return self.entry().target

    def entry(self) -> Edge:
        """From the program, whose threads are the names 0, 1, …, to the start of the space."""
        cells, _ = self._shapes.pack_state(self._start.components)
        self._shapes.inline_aliases(cells)
        return self._finish(Edge([]), cells, self._shapes.threads(cells))

    def successors(self, state: bytes) -> list[tuple[str, bytes]]:
        return [(edge.runs[0][1].output, edge.target) for edge in self.edges(state)]

    def edges(self, state: bytes) -> list[Edge]:
        source = self._shapes.cells(state)
        threads = self._shapes.threads(source)
        edges = []
        for thread in threads:
            outcomes, names = self._steps.outcomes(source, thread)
            for outcome in outcomes:
                edge, cells = Edge([]), source.copy()
                running = self._apply(edge, outcome, cells, names, threads)
                edges.append(self._finish(edge, cells, running))
        return edges

    def is_successful(self, state: bytes) -> bool:
        listing = decode(state)
        return bool(listing) and self._shapes.kinds[listing[0]] == Kind.FINAL

    def replay(self, path: Iterable[tuple[str, bytes]]) -> Iterator[Step[State]]:
        return self.replay_edges(self._edges_along(path))

    def replay_edges(self, edges: Iterable[Edge]) -> Iterator[Step[State]]:
        """The plain steps along edges that follow each other, the first being the entry."""
        runner = ChfRunner(self.rules, self._start)
        numbers = {thread: thread for thread in range(len(runner.born))}
        for edge in edges:
            yield from edge.replay(runner, numbers)
            numbers = edge.renumbered(numbers)
            if runner.is_successful != self.is_successful(edge.target):
                raise ReplayError("the search and the plain rules differ on success")

    def _edges_along(self, path: Iterable[tuple[str, bytes]]) -> Iterator[Edge]:
        yield (edge := self.entry())
        for wanted in path:
            edge = found_again(e for e in self.edges(edge.target) if (e.output, e.target) == wanted)
            yield edge

    def _apply(
        self, edge: Edge, outcome: Outcome, cells: list[Cell], names: list[int], threads: list[int]
    ) -> list[int]:
        """Changes the cells and notes the run on the edge. Returns the threads after it."""
        thread = names[0]
        spawned = outcome.apply(cells, names)
        edge.runs.append((thread, outcome.run, spawned))
        if outcome.run.loops:
            cells[thread] = NOTHING
        if outcome.aliases:
            self._shapes.inline_aliases(cells)
        # A changed rule may also end a thread other than its own.
        if outcome.ends or outcome.run.loops or any(x for x, _ in outcome.changed):
            kinds = self._shapes.kinds
            threads = [other for other in threads if kinds[cells[other][0]] <= Kind.THREAD]
        return threads + spawned if spawned else threads

    def _finish(self, edge: Edge, cells: list[Cell], threads: list[int]) -> Edge:
        if self.level == "private" and not any(self._is_final(cells, t) for t in threads):
            threads = self._settle(edge, cells, threads)
        edge.target, edge.origins = self._shapes.canonical(cells, threads)
        self._cells_handled += len(cells) * (1 + len(threads) // _THREADS_THAT_DOUBLE_THE_COST)
        return edge

    def _is_final(self, cells: list[Cell], thread: int) -> bool:
        return self._shapes.kinds[cells[thread][0]] == Kind.FINAL

    def _settle(self, edge: Edge, cells: list[Cell], threads: list[int]) -> list[int]:
        """Takes private steps until none is left, or until some thread has had its share."""
        forks = tuning().forks_at_once
        most_threads = len(threads) + forks
        tired: set[int] = set()
        for _ in range(4 * forks):
            poll()
            shared, before = shared_names(cells, threads), len(edge.runs)
            self._cells_handled += len(cells)
            # Fuel grows with the state, or renaming it after each run would take quadratic time.
            refuellings = 1 + len(cells) // tuning().cells_per_refuelling
            for thread in [thread for thread in threads if thread not in tired]:
                for _ in range(refuellings if thread in threads else 0):
                    outcomes, names = self._private.outcomes(cells, thread, shared)
                    if outcomes:
                        threads = self._apply(edge, outcomes[0], cells, names, threads)
                    if not outcomes or not outcomes[0].run.unfinished:
                        break
                else:
                    tired.add(thread)
            if len(edge.runs) == before or len(threads) > most_threads:
                break
        return threads


def _single_steps(rules: Rulebook, probe: Probe) -> list[Run]:
    return [
        Run(t.effect.writes, int(not rules.copies_variable(t)), t.rule, t.effect.output)
        for t in rules.stepper(probe)(probe.thread)
    ]
