"""Show a shortest run to success, to doom, a deadlock, a disagreement, or a given output."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import get_args

from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.explain.traces import GOALS, rendering, trace_program
from reports.trace import FORMATS, render, terminal
from reports.trace.data import Detail
from reports.trace.ink import Ink

_EXITS = {"found": exits.OK, "none": exits.FAILED, "undecided": exits.UNDECIDED}


def configure(parser: ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument("--to", choices=GOALS, default="success", help="default: success")
    parser.add_argument(
        "--output", metavar="TEXT", help="a successful run that prints exactly TEXT"
    )
    parser.add_argument(
        "--on",
        metavar="SIDE",
        help="chf (the default), ciom1, ciom3, or both of the first two; other systems have theirs",
    )
    parser.add_argument(
        "--detail",
        choices=get_args(Detail),
        default="summary",
        help="unfold library calls, every rule, or also every state (default: summary)",
    )
    parser.add_argument(
        "--steps", dest="detail", action="store_const", const="rules", help="--detail rules"
    )
    parser.add_argument("--ascii", action="store_true", help="use only ASCII in the text format")
    parser.add_argument(
        "--width",
        type=options.positive_integer,
        metavar="COLUMNS",
        help="of the text format (default: that of the terminal)",
    )
    add_output(parser, FORMATS)
    options.add_reduce(parser)
    options.add_variant(parser)
    options.add_limits(parser)
    options.add_example(
        parser,
        "chfcheck trace examples/two_philosophers.chf --to doom",
        "chfcheck trace examples/race.chf --to doom -o race.html",
        "chfcheck trace examples/output_race.chf --output ba --on both",
    )


def run(args: Namespace) -> int:
    output, limits = Output.of(args), options.limits_of(args)
    loaded = options.load_file(args)
    trace = trace_program(loaded, args.to, args.output, args.on, args.reduce, limits)
    code = exits.worst([_EXITS[trace.status], console.show_bugs(trace.path, trace.bugs)])
    if not trace.runs and output.format != "json":
        # A page or a file with nothing in it would only replace a useful one.
        if output.path is None and output.format == "text":
            output.write(terminal.render(trace, ink=replace(ink_for(output, args), width=1000)))
        else:
            console.say(trace.message)
        if "\\n" in (args.output or ""):
            console.say("--output takes its text as it is; in a shell, $'a\\n' ends in a newline.")
        return code
    with rendering(loaded, limits):
        if output.format == "text":
            text = terminal.render(trace, args.detail, ink_for(output, args))
        else:
            text = render(trace, output.format, args.detail)
    output.write(text)
    return code


def ink_for(output: Output, args: Namespace) -> Ink:
    width = getattr(args, "width", None) or output.width
    return Ink(max(20, width), output.colour, getattr(args, "ascii", False) or not output.unicode)
