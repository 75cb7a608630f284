"""Plant each built-in bug in turn, and see whether fuzzing catches it.

Every bug is hunted exactly as in `fuzz`. With --variant, only that
variant is planted.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from chfcheck.checks.fuzzing.mutation import mutate, planted
from chfcheck.cli import console, exits, options
from chfcheck.cli.fuzz import DEFAULT_COUNT, add_campaign, campaign_of
from chfcheck.cli.output import Output
from reports.mutation import as_json, render


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--count",
        type=options.positive_integer,
        default=DEFAULT_COUNT,
        metavar="N",
        help=f"a bug survives if it passes so many programs (default: {DEFAULT_COUNT:,})",
    )
    add_campaign(parser)
    options.add_example(parser, "chfcheck mutate --seed 2", "chfcheck mutate --variant cp-moves")


def run(args: Namespace) -> int:
    output, campaign = Output.of(args), campaign_of(args)
    variants = planted() if args.variant is None else [campaign.variant]
    campaigns = [replace(campaign, variant=variant) for variant in variants]
    with console.Progress() as progress, options.workers_of(args) as workers:
        report = mutate(campaigns, args.count, workers, progress.show)
    if output.format == "json":
        output.write_json(as_json(report))
    else:
        output.write(render(report))
    if report.unfinished:
        return exits.INTERRUPTED
    return exits.OK if all(trial.as_expected for trial in report.trials) else exits.FAILED
