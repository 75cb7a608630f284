"""A state graph for other programs: JSON, GraphML and Aldebaran."""

from __future__ import annotations

import io
import re
from typing import Any

from reports.graph.data import Edge, StateGraph
from reports.terminal_text import printable

# mCRL2 reads a label as a multi-action: it matches brackets, and sorts what bars separate.
_SYNTAX_OF_ALDEBARAN = '"()|'
_UNSAFE_IN_ALDEBARAN = re.compile(rf"[^ -~]|[\\{_SYNTAX_OF_ALDEBARAN}]")
_MARKED_BY_A_LOOP = {"successful": "success", "unexplored": "unexplored"}


def as_json(graph: StateGraph) -> dict[str, Any]:
    return {
        "path": graph.path,
        "on": graph.on,
        "reduce": graph.reduce,
        "complete": graph.limit is None,
        "limit": graph.limit,
        "states": [
            {"id": number, "outlook": node.outlook, "state": node.state, "why": list(node.why)}
            for number, node in enumerate(graph.nodes)
        ],
        "transitions": [edge._asdict() | {"fatal": graph.is_fatal(edge)} for edge in graph.edges],
    }


def as_graphml(graph: StateGraph) -> str:
    import networkx

    drawn: networkx.MultiDiGraph[int] = networkx.MultiDiGraph()
    drawn.graph |= _for_xml(path=graph.path, on=graph.on, reduce=graph.reduce)
    drawn.graph["complete"] = graph.limit is None
    for number, node in enumerate(graph.nodes):
        told = _for_xml(outlook=node.outlook, state=node.state, why="; ".join(node.why))
        drawn.add_node(number, label=str(number), start=number == 0, **told)
    for number, edge in enumerate(graph.edges):
        told = _for_xml(label=edge.label, thread=edge.thread, rule=edge.rule, output=edge.output)
        told |= {"steps": edge.steps, "fatal": graph.is_fatal(edge)}
        drawn.add_edge(edge.source, edge.target, key=f"e{number}", **told)
    # The plain writer, since the default one gives other bytes where lxml is installed.
    writer, stream = networkx.GraphMLWriter(drawn), io.BytesIO()
    # It spells booleans as Python does, which XML Schema does not allow.
    booleans = {key.get("id") for key in writer.xml if key.get("attr.type") == "boolean"}
    for data in writer.xml.iter("data"):
        if data.get("key") in booleans:
            data.text = str(data.text).lower()
    writer.dump(stream)
    return stream.getvalue().decode()


def _for_xml(**texts: str) -> dict[str, Any]:
    """XML has no way to hold most control characters."""
    return {name: printable(text, keep="\n\t") for name, text in texts.items() if text}


def as_aldebaran(graph: StateGraph) -> str:
    """The format has no labels on states, so without a loop success would look like deadlock."""
    transitions = [(edge.source, _action(edge), edge.target) for edge in graph.edges]
    transitions += [
        (number, _MARKED_BY_A_LOOP[node.outlook], number)
        for number, node in enumerate(graph.nodes)
        if node.outlook in _MARKED_BY_A_LOOP
    ]
    lines = [f'({source}, "{action}", {target})' for source, action, target in transitions]
    return "\n".join([f"des (0, {len(transitions)}, {len(graph.nodes)})", *lines, ""])


def _action(edge: Edge) -> str:
    action = edge.step + (f" !{edge.output}" if edge.output else "")
    return _UNSAFE_IN_ALDEBARAN.sub(_escape, action)


def _escape(character: re.Match[str]) -> str:
    if character[0] in _SYNTAX_OF_ALDEBARAN:
        return f"\\x{ord(character[0]):02x}"
    return character[0].encode("unicode_escape").decode()
