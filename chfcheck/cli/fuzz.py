"""Check the lemmas, the verdicts and the outputs on generated programs, until one fails.

The failing program is shrunk and written out. A seed gives the same programs everywhere. Some of
them have no end of states, so a few are always undecided; the exit code is 3 only if most are.
"""

from __future__ import annotations

import math
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import get_args

from calculus.machinery.errors import InputError
from chfcheck.checks.fuzzing.campaign import DEFAULT_LIMITS, Campaign, fuzz
from chfcheck.checks.fuzzing.seeds import Frequency
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.host.files import check_writable, write_file
from chfcheck.languages.chf.variants import VariantSource
from chfcheck.languages.loading import Source, load_source
from chfcheck.languages.source import suffix_of
from reports.fuzzing import Contrast, Report, as_json, render, witness_file

DEFAULT_COUNT = 3000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--count",
        type=options.positive_integer,
        metavar="N",
        help=f"how many programs (default: {DEFAULT_COUNT:,}, or as many as --time allows)",
    )
    parser.add_argument("--time", type=options.seconds, metavar="SECONDS", help="when to stop")
    parser.add_argument(
        "--witness",
        metavar="FILE",
        help="where a failing program goes, as with -o FILE.chf (default: fuzz-SEED-NUMBER.chf)",
    )
    parser.add_argument(
        "--against",
        choices=["standard"],
        help="look for a program whose verdict, outputs or results the variant changes",
    )
    parser.add_argument(
        "--require-coverage",
        action="store_true",
        help="exit with 3 if nothing failed, but a line of the variant's rules never ran",
    )
    add_campaign(parser)
    options.add_example(
        parser,
        "chfcheck fuzz --seed 7 --time 60",
        "chfcheck fuzz --variant my_rule.py",
        "chfcheck fuzz --variant my_rule.py --against standard",
    )


def add_campaign(parser: ArgumentParser) -> None:
    """The options that `mutate` has too."""
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--no-lemmas",
        dest="lemmas",
        action="store_false",
        help="compare only verdicts and outputs, for rules that are not meant to keep step",
    )
    parser.add_argument(
        "--exceptions",
        choices=get_args(Frequency),
        default="sometimes",
        help="how often a program throws, catches, masks, kills, tries an MVar or has a transaction"
        " (default: sometimes, which is about one in three)",
    )
    add_output(parser, ["text", "json"])
    options.add_variant(parser)
    options.add_reduce(parser)
    options.add_limits(parser, DEFAULT_LIMITS)
    options.add_workers(parser)


def campaign_of(args: Namespace) -> Campaign:
    variant = options.variant_of(args) or VariantSource()
    # That of a related system has no meaning here.
    variant.load()
    limits = options.limits_of(args)
    return Campaign(variant, args.seed, limits, args.reduce, args.lemmas, args.exceptions)


def run(args: Namespace) -> int:
    if args.witness is None and suffix_of(args.output_file or "") == "chf":
        args.witness, args.output_file = args.output_file, None
    output = Output.of(args)
    if args.witness is not None:
        check_writable(args.witness)
    if args.against and args.variant is None:
        raise InputError("--against standard needs a --variant to hold against it")
    campaign = replace(campaign_of(args), against_standard=bool(args.against))
    count = args.count or (None if args.time else DEFAULT_COUNT)
    with console.Progress() as progress, options.workers_of(args) as workers:
        report = fuzz(campaign, count, args.time or math.inf, workers, progress.show)
    if witness := report.failure:
        path = args.witness or f"fuzz-{report.seed}-{witness.number}.chf"
        try:
            write_file(path, witness_file(report, witness).encode())
            report = replace(report, witness_path=path)
        except InputError as error:
            console.show_error(error)
        if witness.contrast:
            report = replace(report, trace=_trace(campaign, witness.text, witness.contrast, output))
    if output.format == "json":
        output.write_json(as_json(report))
    else:
        output.write(render(report))
    return _exit_code(report, args.require_coverage)


def _trace(campaign: Campaign, text: str, contrast: Contrast, output: Output) -> str:
    from chfcheck.explain.traces import trace_program
    from reports.trace import terminal
    from reports.trace.ink import Ink

    variant = campaign.variant if contrast.is_the_variants else None
    loaded = load_source(Source("witness.chf", text), variant, campaign.limits)
    trace = trace_program(loaded, contrast.goal, contrast.output, contrast.side)
    ink = Ink(output.width, output.colour and output.format == "text", not output.unicode)
    return terminal.render(trace, ink=ink).rstrip()


def _exit_code(report: Report, requires_coverage: bool) -> int:
    if report.interrupted:
        return exits.INTERRUPTED
    if report.failure:
        return exits.FAILED
    is_untested = requires_coverage and bool(report.never_ran)
    return exits.UNDECIDED if report.is_inconclusive or is_untested else exits.OK
