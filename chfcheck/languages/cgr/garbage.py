"""Finding the subgraphs that γ may remove."""

from collections.abc import Callable, Sequence

from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.terms import Cell


def unreferenced(
    graph: Graph, pointers: Callable[[Cell], Sequence[str]] = lambda cell: cell.term.free()
) -> dict[str, list[str]]:
    """The smallest sets of local nodes that nothing else points to, each under its first node.

    Removing such sets one after another removes any D that γ could remove at once.
    """
    live = set(graph.reach(graph.written, pointers))
    dead = graph.only([x for x in graph.nodes if x not in live])
    readers: dict[str, list[str]] = {x: [] for x in dead.nodes}
    for x, cell in dead.nodes.items():
        for y in pointers(cell):
            readers.get(y, []).append(x)

    # As in Kosaraju's algorithm: no earlier search reached the start of the last one, so only
    # its own component points to it. That holds again once all it reaches is taken away.
    left = dict(dead.nodes)
    starts = []
    for x in dead.nodes:
        if x in left:
            starts.append(x)
            for y in Graph(left).reach([x], pointers):
                del left[y]

    left = dict(dead.nodes)
    sources = {}
    for x in reversed(starts):
        if x in left:
            sources[x] = _ancestors(x, readers)
            for y in Graph(left).reach([x], pointers):
                del left[y]
    return sources


def _ancestors(x: str, readers: dict[str, list[str]]) -> list[str]:
    found = {x: None}
    pending = [x]
    while pending:
        for y in readers[pending.pop()]:
            if y not in found:
                found[y] = None
                pending.append(y)
    return list(found)
