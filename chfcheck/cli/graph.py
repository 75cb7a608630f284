"""Draw a program's state graph, or write it for another tool."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.explain.graphs.building import state_graph, without_forced_states
from chfcheck.explain.traces.presenters import presenter_of
from chfcheck.explain.wording import wording_of
from chfcheck.host.extras import require_extra
from chfcheck.languages.loading import Loaded
from chfcheck.search.explorer import Exploration
from chfcheck.search.levels import Fallback, Reduce, search
from chfcheck.search.limits import TIME, Limits
from chfcheck.search.protocol import Semantics
from chfcheck.search.watchdog import enforced
from reports.conformance.wording import counted, limit_reached
from reports.graph import dot, exchange, svg
from reports.graph.data import StateGraph

_PICTURES = ("dot", "svg")
_STATES_OF_A_GLIMPSE = 100


class _TooLargeToDraw(Exception):
    pass


def configure(parser: ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--on", metavar="SIDE", help="chf (the default), ciom1 or ciom3; other systems have theirs"
    )
    parser.add_argument("--fold", action="store_true", help="fold the steps local to a thread")
    parser.add_argument(
        "--states", action="store_true", help="in a picture, write each state into its node"
    )
    add_output(parser, [*_PICTURES, "graphml", "aut", "json"])
    options.add_reduce(parser, default="none")
    options.add_variant(parser)
    options.add_limits(parser, Limits(max_states=10_000))
    options.add_example(
        parser,
        "chfcheck graph examples/two_philosophers.chf --fold -o philosophers.svg",
        "chfcheck graph examples/one_token.chf --on ciom1 -o one_token.aut",
    )


def run(args: Namespace) -> int:
    output = Output.of(args)
    pygraphviz = require_extra("pygraphviz", "svg", "SVG") if output.format == "svg" else None
    loaded = options.load_file(args)
    fallback = Fallback("private" if args.fold and args.reduce == "none" else args.reduce)
    try:
        with loaded.source.blamed():
            with enforced(options.limits_of(args)):
                semantics = loaded.program.semantics(args.on or loaded.program.sides[0])
            graph = fallback.attempt(semantics, partial(_graph, loaded, args, output.format))
        code = _write(graph, output, args, pygraphviz)
    except _TooLargeToDraw as refusal:
        console.say(f"{loaded.source.path}: {refusal}")
        code = exits.UNDECIDED
    for note in fallback.notes:
        console.say(note)
    return exits.worst([code, console.show_bugs(loaded.source.path, fallback.bugs)])


def _write(graph: StateGraph, output: Output, args: Namespace, pygraphviz: Any) -> int:
    if output.format == "json":
        output.write_json(exchange.as_json(graph))
    elif output.format in _PICTURES:
        text = dot.render(graph, args.states)
        output.write(svg.drawn(text, pygraphviz) if pygraphviz else text)
    else:
        write = exchange.as_graphml if output.format == "graphml" else exchange.as_aldebaran
        output.write(write(graph))
    if graph.limit is None:
        return exits.OK
    unexplored = sum(node.outlook == "unexplored" for node in graph.nodes)
    advice = "" if args.fold or graph.reduce != "none" else "; --fold may leave fewer states"
    console.say(
        f"{graph.path}: the search stopped at {limit_reached(graph.limit)}, "
        f"and left {unexplored:,} of {counted(len(graph.nodes), 'state')} unexplored{advice}"
    )
    return exits.UNDECIDED


def _graph(
    loaded: Loaded, args: Namespace, format: str, semantics: Semantics[Any], reduce: Reduce
) -> StateGraph:
    limits = options.limits_of(args)
    with console.Progress() as progress:
        found = search(semantics, reduce, limits, lambda n: progress.show(f"{n:,} states"))
    if not found.graph:
        raise LimitExceeded(found.limit or TIME)
    folds_later = args.fold and "private" not in semantics.levels
    if format == "svg" and not folds_later:
        _admit(len(found.graph), found.graph.transitions, found, args)
    # Printing the states is most of the work, and nobody reads the tooltips of a huge picture.
    huge = format == "dot" and not args.states and len(found.graph) > svg.MOST_STATES
    show = (lambda _: "") if huge or format == "aut" else _printer(loaded, semantics, format)
    # A search that took all the time has still found something worth showing.
    with enforced(replace(limits, timeout=max(limits.timeout, Limits().timeout))):
        graph = state_graph(loaded.source, semantics, found, show)
    graph = without_forced_states(graph) if folds_later else graph
    if format == "svg":
        _admit(len(graph.nodes), len(graph.edges), found, args)
    return graph


def _printer(loaded: Loaded, semantics: Semantics[Any], format: str) -> Callable[[Any], str]:
    if format in _PICTURES:
        return partial(semantics.show, unicode=True)
    return presenter_of(semantics, wording_of(loaded.source)).text


def _admit(states: int, edges: int, found: Exploration[Any], args: Namespace) -> None:
    if svg.is_drawable(states, edges):
        return
    ways = [] if args.fold or found.space.level != "none" else ["--fold, to fold local steps"]
    ways += ["--reduce full, to leave out schedules"] if found.space.level == "private" else []
    ways += [
        f"--max-states {_STATES_OF_A_GLIMPSE}, to draw how it starts",
        "-o FILE.graphml or -o FILE.dot, for a tool that shows large graphs",
    ]
    size = f"{'' if found.complete else 'at least '}{states:,} states and {edges:,} edges"
    most = f"{svg.MOST_STATES} and {svg.MOST_EDGES}"
    heading = f"the graph is too large to draw: it has {size}, and the most are {most}. Try"
    raise _TooLargeToDraw("\n    ".join([heading, *ways]))
