"""What is left of ≡ (Table 1) once a declaration is a `Graph`: α and ∨COMM."""

from collections.abc import Hashable
from typing import Any

from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.terms import Fork


def congruent(d: Graph, e: Graph) -> bool:
    """D ≡ E, exactly. The search uses `fingerprint`, which is faster and merges less."""
    import networkx

    def labelled(graph: Graph) -> Any:
        picture: Any = networkx.DiGraph()
        for x, (tagged, term) in graph.nodes.items():
            picture.add_node(x, label=(x if x in graph.written else None, tagged, term.shape()))
            commutes = tagged and type(term) is Fork
            for position, y in enumerate(term.free()):
                picture.add_edge(x, y, label=None if commutes else position)
        return picture

    return bool(
        networkx.is_isomorphic(
            labelled(d), labelled(e), node_match=dict.__eq__, edge_match=dict.__eq__
        )
    )


def fingerprint(graph: Graph) -> Hashable:
    """Equal for two graphs whose nodes, taken in order, differ only in their names."""
    number = {x: i for i, x in enumerate(graph.nodes)}
    parts: list[object] = []
    for tagged, term in graph.nodes.values():
        parts += (tagged, term.shape(), *[number.get(y) for y in term.free()])
    return (*[number.get(x) for x in graph.written], *parts)
