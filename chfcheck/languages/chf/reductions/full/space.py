"""The space at the level `full`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from calculus.machinery.store import Rulebook, Store
from calculus.processes import Actor, Binding, MVar
from chfcheck.languages.chf.reductions.cells import encode
from chfcheck.languages.chf.reductions.full.closures import (
    Closures,
    Role,
    Sort,
    Template,
    constants_of,
    sort_of,
)
from chfcheck.languages.chf.reductions.full.data import Arguments, Forced
from chfcheck.languages.chf.reductions.full.latches import Latches
from chfcheck.languages.chf.reductions.full.lookahead import Lookahead
from chfcheck.languages.chf.reductions.full.plain_run import PlainRun
from chfcheck.languages.chf.reductions.full.returning import Returning
from chfcheck.languages.chf.reductions.full.runs import Change
from chfcheck.languages.chf.reductions.full.sections import Sections
from chfcheck.languages.chf.reductions.full.stubborn import StubbornSets
from chfcheck.languages.chf.reductions.full.symmetry import key_of, world_of
from chfcheck.languages.chf.reductions.full.table import Runs
from chfcheck.languages.chf.reductions.full.uses import Uses
from chfcheck.languages.chf.reductions.full.workspace import Workspace
from chfcheck.languages.chf.reductions.full.world import MAIN, Cell, Misused, MoveLog, World
from chfcheck.languages.chf.reductions.noticing import is_event
from chfcheck.languages.chf.reductions.replay import found_again
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Heard, Level, StartAgain, Step
from chfcheck.search.tuning import tuning


class FullSpace:
    """An edge is a move from a stubborn set, and then the moves that leave no choice.

    A move is one operation of a thread on an MVar, a future or the output, and its local run to
    the next.
    """

    level: Level = "full"

    def __init__(
        self,
        rules: Rulebook,
        start: State,
        silent: bool,
        heard: Heard,
        forgotten: Sequence[Hashable] = (),
    ) -> None:
        """Thunks with a look that is `forgotten` are left out of states, until one is forced."""
        self.silent, self._rules, self._start = silent or heard == "none", rules, start
        self._heard, self._forgotten = heard, list(forgotten)
        self._gives_up = tuning().endless_main and heard != "all"
        self._store = _with_definitions_made(rules, start)
        self._edge_effort = 0
        self._make_tables()

    def _make_tables(self) -> None:
        rules, components = self._rules, self._start.components.values()
        constants = constants_of(self._store.components) if tuning().shared_constants else {}
        self._closures = Closures(constants, rules, self._heard == "none")
        nodes = (node for component in components for node in component.walk())
        kills = rules.throws and any(node.primitive and node.primitive.has_target for node in nodes)
        self._runs = Runs(rules, self._closures, self._store.names, kills, self._forgotten)
        uses = Uses(components, tuning().uses_of_fields)
        sections = Sections(self._runs, uses, kills)
        self._lookahead = Lookahead(self._runs, uses, sections, kills)
        self._sets = StubbornSets(self._runs, self._lookahead, sections, self.silent)
        self._latches = Latches(self._runs, kills)
        self._returning = Returning(self._runs)
        self._success = encode([self._closures.final.number, 0])
        self._failure = encode([self._closures.dead.number, 0])
        self._postponing: set[bytes] = set()
        self._delays: dict[bytes, int] = {}

    def forgetting(self) -> FullSpace | None:
        looks = self._runs.eagerness.prolific()
        if not looks or not tuning().forgetting or not tuning().data_apart:
            return None
        return FullSpace(self._rules, self._start, self.silent, self._heard, looks)

    @property
    def effort(self) -> int:
        return self._runs.steps_taken + self._edge_effort

    @property
    def races_to_print(self) -> int:
        return self._sets.races_to_print

    def start(self) -> bytes:
        with self._assuming():
            return self._entered(None)

    def successors(self, state: bytes) -> list[tuple[str, bytes]]:
        with self._assuming():
            return self._successors(state)

    @contextmanager
    def _assuming(self) -> Iterator[None]:
        try:
            yield
        except Misused as misused:
            self._latches.give_up(misused.latch)
            self._postponing.clear()
            self._delays.clear()
            raise StartAgain from None
        except Forced as forced:
            del self._forgotten[forced.number]
            self._edge_effort += self._runs.steps_taken
            self._make_tables()
            raise StartAgain from None

    def _successors(self, state: bytes) -> list[tuple[str, bytes]]:
        world = world_of(state, self._closures)
        if self._gives_up and self._returning.is_ruled_out(world.cells[MAIN][0].template):
            return []
        if self._latches.close(world):
            return [("", self._key(world))]
        needed = self._needed_by_main(world)
        delay = self._delays.pop(state, 0)
        patient = delay < tuning().patience + 4 * len(world.cells)
        chosen = self._chosen(world, needed) if patient else needed
        edges = []
        for thread in chosen:
            busy = world.cells[thread][0].role is Role.BUSY
            output, target, moves = self._follow(world.copy(), thread)
            edges.append((output, target))
            if len(chosen) < len(needed):
                self._postponing.add(state)
                waited = tuning().busy_run_moves if busy else moves
                self._delays.setdefault(target, delay + waited)
        return edges

    def postpones(self, state: bytes) -> bool:
        return state in self._postponing

    def all_successors(self, state: bytes) -> list[tuple[str, bytes]]:
        world = world_of(state, self._closures)
        with self._assuming():
            return [self._follow(world.copy(), x)[:2] for x in self._needed_by_main(world)]

    def is_successful(self, state: bytes) -> bool:
        return state == self._success

    def replay(self, path: Iterable[tuple[str, bytes]]) -> Iterator[Step[State]]:
        runner = ChfRunner(self._rules, self._start, disjoint=True)
        logs = self._logs_along(path, len(runner.born))
        return PlainRun(runner, self._runs.leaping).taking(m for log in logs for m in log.moves)

    def _logs_along(self, path: Iterable[tuple[str, bytes]], threads: int) -> Iterator[MoveLog]:
        log = MoveLog({}, threads)
        state = self._entered(log)
        yield log
        for edge in path:
            source = world_of(state, self._closures)
            source.log = log.copy()
            world = found_again(self._worlds_after(source, edge))
            assert world.log is not None
            state, log = edge[1], world.log
            yield log

    def _worlds_after(self, source: World, edge: tuple[str, bytes]) -> Iterator[World]:
        if self._latches.close(source):
            yield from [source] * (self._key(source) == edge[1])
            return
        needed = self._needed_by_main(source)
        for thread in dict.fromkeys([*self._chosen(source, needed), *needed]):
            # The search need not have made this move.
            with suppress(Misused, Forced):
                if self._follow(world := source.copy(), thread)[:2] == edge:
                    yield world

    def _needed_by_main(self, world: World) -> list[int]:
        """Every run to success starts, up to order, with one of these. If none, main is doomed."""
        return self._sets.around(world, MAIN) or []

    def _chosen(self, world: World, needed: list[int]) -> list[int]:
        return self._sets.smallest(world, needed)

    def _entered(self, log: MoveLog | None) -> bytes:
        threads = self._start.threads()
        main = next((thread for thread in threads.values() if thread.is_main), None)
        if main is None or self._rules.is_final(main):
            return self._failure if main is None else self._success
        names, cells = self._initial_cells()
        if log:
            log.threads = {names.index(x): [number] for number, x in enumerate(threads)}
        world = World(cells, {}, log=log)
        self._make_forced_moves(world, [names.index(x) for x in threads])
        return self._key(world)

    def _initial_cells(self) -> tuple[list[str], list[Cell]]:
        components = self._store.components
        sorts = {x: Sort.FUTURE for x, c in components.items() if isinstance(c, Actor)}
        main = next(x for x, thread in self._start.threads().items() if thread.is_main)
        sorts |= {x: sort_of(c) for x, c in components.items() if isinstance(c, MVar)}
        names = list(dict.fromkeys([main, *sorts]))
        template = Template(None, dict(components), sorts)
        workspace = Workspace(self._closures, self._store.names, template, Arguments(()))
        for name in names:
            workspace.publish(name)
        numbers = {name: number for number, name in enumerate(names)}
        captured = [workspace.cells[name] for name in names]
        settle = self._runs.eagerness.settle
        return names, [settle(c, tuple([numbers[x] for x in held])) for c, held in captured]

    def _follow(self, world: World, thread: int) -> tuple[str, bytes, int]:
        """Changes the world along one edge. Returns its output, its target, and how many moves."""
        change, names = self._next_change(world, thread)
        moves = 1 + self._make_forced_moves(world, world.apply(change, names))
        self._edge_effort += moves + len(world.cells) // 3
        return change.output, self._key(world), moves

    def _next_change(self, world: World, thread: int) -> tuple[Change, list[int]]:
        change, names = world.next_change(thread, self._runs)
        return self._latches.checked(world, change, names) if world.latch else change, names

    def _make_forced_moves(self, world: World, stirred: list[int]) -> int:
        """Makes the silent moves that are a stubborn set on their own. Returns how many."""
        if not tuning().forced_moves:
            return 0
        cells, moves = world.cells, 0
        size = len(cells) + len(stirred) + sum(world.copies.values())
        most = tuning().forced_moves_at_once + 4 * size
        pending = dict.fromkeys(stirred)
        while pending and moves < most and cells[MAIN][0].role not in (Role.FINAL, Role.DEAD):
            thread, _ = pending.popitem()
            role = cells[thread][0].role
            if (
                role is Role.BUSY
                or role is Role.VISIBLE
                or not world.is_enabled(thread, self._runs)
            ):
                continue
            is_forced = role is Role.FRESH or self._sets.around(world, thread, most=1)
            if is_forced and (thread != MAIN or self._may_force_main(world)):
                change, names = self._next_change(world, thread)
                pending |= dict.fromkeys(world.apply(change, names))
                moves += 1
                poll()
        return moves

    def _may_force_main(self, world: World) -> bool:
        """The search for a deadlock holds back its last move."""
        return True

    def _key(self, world: World) -> bytes:
        main = world.cells[MAIN][0].role
        if main is Role.FINAL or main is Role.DEAD:
            return self._success if main is Role.FINAL else self._failure
        return key_of(world)


def _with_definitions_made(rules: Rulebook, start: State) -> Store:
    """The start after main's first step, if all that does is to add bindings, as a letrec does."""
    store = start.store()
    for name, thread in start.threads().items():
        if thread.is_main and not rules.is_final(thread):
            for step in rules.stepper(store)(name)[:1]:
                added = {x: c for x, c in step.effect.writes.items() if x != name}
                new = all(
                    isinstance(c, Binding) and x not in start.components for x, c in added.items()
                )
                if new and not is_event(rules, step):
                    store.apply(step.effect.writes)
    return store
