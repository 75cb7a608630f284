"""The plain steps, with the program's own names, behind each edge of an explored graph.

A space identifies states up to their names. So each state is shown as the plain run that first
found it leaves it, and its edges are replayed from there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

from chfcheck.languages.chf.reductions.interleaving import Edge, InterleavingSpace
from chfcheck.languages.chf.runner import ChfRunner, State
from chfcheck.search.explorer import Exploration
from chfcheck.search.limits import poll
from chfcheck.search.protocol import Normalising, Semantics, Step


class Unfolded(NamedTuple):
    state: Any
    edges: Sequence[tuple[int, Sequence[Step[Any]]]]
    """The number of each target, with the steps that lead to it."""


@runtime_checkable
class _KeepsStates(Protocol):
    def state(self, number: int) -> Any:
        """The plain state that stands for this one."""


def unfold(semantics: Semantics[Any], exploration: Exploration[Any]) -> Iterator[Unfolded]:
    """Each state, in the order of their numbers. Raises ReplayError and LimitExceeded."""
    space = exploration.space
    if isinstance(space, InterleavingSpace):
        return _edge_by_edge(semantics, space, exploration)
    if isinstance(space, _KeepsStates) and space.level == "none":
        return _step_by_step(semantics, space, exploration)
    return _from_the_start(semantics, exploration)


def _step_by_step(
    semantics: Semantics[Any], space: _KeepsStates, exploration: Exploration[Any]
) -> Iterator[Unfolded]:
    graph = exploration.graph
    for number, key in enumerate(graph.keys):
        poll()
        state = space.state(key)
        steps: dict[tuple[str, Any], Step[Any]] = {}
        if graph.targets(number):
            edges = exploration.space.successors(key)
            for edge, step in zip(edges, semantics.steps(state), strict=True):
                steps.setdefault(edge, step)
        yield Unfolded(state, [(graph.numbers[to], [step]) for (_, to), step in steps.items()])


def _from_the_start(semantics: Semantics[Any], exploration: Exploration[Any]) -> Iterator[Unfolded]:
    """For any space, at the price of a whole run for each edge."""
    graph, replay = exploration.graph, exploration.space.replay
    for number in range(len(graph)):
        poll()
        path = graph.path_to(number)
        run = list(replay(path))
        edges = [
            (target, list(replay([*path, (output, graph.keys[target])]))[len(run) :])
            for output, target in graph.edges(number)
        ]
        state = run[-1].state if run else semantics.start()
        yield Unfolded(_live_part(semantics, state), edges)


class _Named(NamedTuple):
    state: State
    threads: dict[int, str]
    """The name of the thread at each position of the space's state."""


def _edge_by_edge(
    semantics: Semantics[State], space: InterleavingSpace, exploration: Exploration[Any]
) -> Iterator[Unfolded]:
    graph, start = exploration.graph, semantics.start()
    _, first = _follow(space, _Named(start, dict(enumerate(start.threads()))), space.entry())
    waiting = {0: first}
    for number, key in enumerate(graph.keys):
        poll()
        source = waiting.pop(number)
        source = source._replace(state=_live_part(semantics, source.state))
        edges: dict[tuple[str, int], Sequence[Step[State]]] = {}
        for edge in space.edges(key) if graph.targets(number) else []:
            target = graph.numbers[edge.target]
            if (edge.output, target) not in edges:
                edges[edge.output, target], after = _follow(space, source, edge)
                if target > number:
                    waiting.setdefault(target, after)
        yield Unfolded(source.state, [(target, steps) for (_, target), steps in edges.items()])


def _follow(
    space: InterleavingSpace, source: _Named, edge: Edge
) -> tuple[list[Step[State]], _Named]:
    runner = ChfRunner(space.rules, source.state)
    numbers = {position: runner.born.index(x) for position, x in source.threads.items()}
    steps = list(edge.replay(runner, numbers))
    state = steps[-1].state if steps else source.state
    names = {position: runner.born[number] for position, number in numbers.items()}
    if edge.runs and not steps:
        # The edge only copies a variable, which the replay of the edge before has done already.
        thread, run, _ = edge.runs[0]
        steps.append(Step(names[thread], run.rule, state, copies_variable=True))
    running = set(runner.threads)
    threads = edge.renumbered({old: x for old, x in names.items() if x in running})
    return steps, _Named(state, threads)


def _live_part(semantics: Semantics[Any], state: Any) -> Any:
    return semantics.without_garbage(state) if isinstance(semantics, Normalising) else state
