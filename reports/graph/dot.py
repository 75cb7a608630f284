"""A state graph in the DOT language."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from reports.graph.data import MEANINGS, Edge, Node, Outlook, StateGraph
from reports.terminal_text import printable, shortened

_LONGEST_TOOLTIP = 1500
_LONGEST_LABEL = 90
_LONGEST_STATE = 600
_WIDTH_OF_A_STATE = 48
_WAITS_SHOWN = 6
_FONT = "Helvetica,Arial,sans-serif"
_INK, _RED = "#1f2430", "#a4161a"


class _Look(NamedTuple):
    """No two outlooks share a shape and an outline, so they differ in black and white too."""

    shape: str
    style: str
    fillcolor: str
    color: str = _INK
    fontcolor: str = _INK
    peripheries: int = 1


_LOOKS: dict[Outlook, _Look] = {
    "successful": _Look("ellipse", "filled", "#a7dfb5", "#14602e", peripheries=2),
    "safe": _Look("ellipse", "filled", "#eaf7ed", "#14602e"),
    "at-risk": _Look("hexagon", "filled", "#ffe9a8", "#7a5800"),
    "doomed": _Look("box", "filled", _RED, _RED, "white"),
    "undecided": _Look("note", "filled", "#eceef2", "#5b6270"),
    "unexplored": _Look("ellipse", "filled,dashed", "white", "#5b6270"),
}
# Around several lines of text these shapes waste room, so a box with such corners stands in.
_CORNERS = {"ellipse": "rounded", "hexagon": "diagonals"}


def render(graph: StateGraph, with_states: bool = False) -> str:
    """A state is shown as its number, or `with_states` as its text."""
    lines = [
        _attributes(tooltip=_as_tooltip(f"{graph.path} on {graph.on}")),
        f"graph [{_attributes(fontname=_FONT, nodesep=0.3, ranksep=0.3, pad=0.2)}]",
        f"node [{_attributes(fontname=_FONT, fontsize=12, width=0.45, height=0.32, margin=0.04)}]",
        f"edge [{_attributes(fontname=_FONT, fontsize=11, color='#5b6270', arrowsize=0.7)}]",
        f"start [{_attributes(shape='point', width=0.08)}]",
        "start -> 0",
    ]
    lines += [f"{n} [{_node(n, node, with_states)}]" for n, node in enumerate(graph.nodes)]
    lines += [f"{e.source} -> {e.target} [{_edge(e, graph.is_fatal(e))}]" for e in graph.edges]
    lines += _legend(graph, with_states)
    return "\n  ".join(["digraph states {", *lines]) + "\n}\n"


def _look(outlook: Outlook, with_states: bool) -> dict[str, object]:
    look = _LOOKS[outlook]
    if with_states and look.shape in _CORNERS:
        look = look._replace(shape="box", style=f"{look.style},{_CORNERS[look.shape]}")
    return {**look._asdict(), "class": outlook}


def _node(number: int, node: Node, with_states: bool) -> str:
    why = [shortened(wait, _LONGEST_LABEL) for wait in node.why[:_WAITS_SHOWN]]
    why += ["…"] if node.why[_WAITS_SHOWN:] else []
    if with_states:
        lines = [f"{number}", *_lines_of(node.state), *([""] if why else []), *why]
        label = "".join([f"{_escaped(line)}\\l" for line in lines])
    else:
        label = _escaped("\n".join([f"{number}", *why]))
    room = {"margin": "0.14,0.08"} if with_states or why else {}
    tooltip = _as_tooltip(f"{node.outlook}\n{shortened(node.state, _LONGEST_TOOLTIP)}".strip())
    look = _look(node.outlook, with_states)
    return f'label="{label}", {_attributes(**look, **room, tooltip=tooltip)}'


def _lines_of(state: str) -> Iterator[str]:
    """Each parallel component starts a line."""
    for line in shortened(state, _LONGEST_STATE).replace(" | ", "\n| ").split("\n"):
        yield from textwrap.wrap(printable(line), _WIDTH_OF_A_STATE, subsequent_indent="      ")


def _edge(edge: Edge, fatal: bool) -> str:
    label = f" {shortened(edge.label, _LONGEST_LABEL)} "
    further = f", and {edge.steps - 1:,} more" if edge.steps > 1 else ""
    told = _attributes(label=label, labeltooltip=_as_tooltip(f"({edge.rule}){further}"))
    if not fatal:
        return told
    return f"{told}, {_attributes(color=_RED, fontcolor=_RED, penwidth=2.5, **{'class': 'fatal'})}"


def _legend(graph: StateGraph, with_states: bool) -> Iterator[str]:
    """Only the outlooks that occur."""
    present = {node.outlook for node in graph.nodes}
    outlooks = [outlook for outlook in MEANINGS if outlook in present]
    yield "subgraph cluster_legend {"
    yield f"  graph [{_attributes(rank='same', color='#c3c7d0', style='rounded')}]"
    for outlook in outlooks:
        look = _look(outlook, with_states) | {"class": "key", "margin": "0.1,0.04"}
        key = _attributes(label=outlook, **look, fontsize=10, tooltip=MEANINGS[outlook])
        yield f"  {_quoted(outlook)} [{key}]"
    if outlooks[1:]:
        yield f"  {' -> '.join(map(_quoted, outlooks))} [style=invis]"
    yield "}"


def _attributes(**values: object) -> str:
    return ", ".join([f"{name}={_quoted(str(value))}" for name, value in values.items()])


def _quoted(text: str) -> str:
    return f'"{_escaped(text)}"'


def _escaped(text: str) -> str:
    """Graphviz reads entities and backslashes even inside a quoted string."""
    text = printable(text, keep="\n").replace("&", "&amp;").replace("\\", "\\\\")
    return text.replace('"', '\\"').replace("\n", "\\n")


def _as_tooltip(text: str) -> str:
    """There, Graphviz reads backslashes twice."""
    return printable(text, keep="\n").replace("\\", "\\\\")
