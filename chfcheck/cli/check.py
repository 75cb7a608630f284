"""Explore every schedule of each program under both semantics, and compare what they allow."""

from __future__ import annotations

import importlib
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace

from calculus.machinery.errors import InputError
from chfcheck.checks.conformance.checking import check_all
from chfcheck.checks.conformance.examination import error_of
from chfcheck.checks.conformance.settings import Settings, sides_in
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.host.files import check_writable
from chfcheck.languages.loading import LANGUAGES, Source
from chfcheck.languages.source import suffix_of
from reports.conformance import table
from reports.conformance.data import Report
from reports.conformance.wording import summary
from reports.terminal_text import printable


def configure(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    add_output(parser, ["table", "json", "junit", "markdown", "html"])
    parser.add_argument(
        "--on",
        type=_sides,
        default=(),
        metavar="SIDE[,SIDE...]",
        help="out of chf, ciom1 and ciom3 (default: chf,ciom1); one alone is compared with nothing",
    )
    parser.add_argument(
        "--expect", choices=("may", "should"), help="fail unless every program converges so"
    )
    parser.add_argument(
        "--results", action="store_true", help="also compare the values that main can return"
    )
    parser.add_argument(
        "--no-outputs", action="store_true", help="verdicts only, which may take far fewer states"
    )
    parser.add_argument(
        "--coverage", action="store_true", help="say which rules the programs fire on each side"
    )
    parser.add_argument("--baseline", metavar="FILE", help="fail if anything differs from FILE")
    parser.add_argument("--save-baseline", metavar="FILE", help="record the verdicts and outputs")
    options.add_reduce(parser)
    options.add_variant(parser)
    options.add_limits(parser)
    options.add_workers(parser)
    options.add_example(
        parser,
        "chfcheck check examples",
        "chfcheck check examples/haskell --on ciom3",
        "chfcheck check examples/race.chf --results -o report.json",
        "chfcheck check examples --variant my_rule.py --baseline baseline.json",
    )


def _sides(text: str) -> tuple[str, ...]:
    try:
        return sides_in(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def run(args: Namespace) -> int:
    output = Output.of(args)
    baseline = None
    if args.baseline is not None:
        from chfcheck.checks.conformance.baselines import Baseline

        baseline = Baseline.read(args.baseline)
    if args.save_baseline is not None:
        check_writable(args.save_baseline)
        # As in `check --save-baseline *.chf`, where the baseline's name was forgotten.
        if suffix_of(args.save_baseline) in (*LANGUAGES, "py"):
            message = "this is a program's name; --save-baseline takes one such as baseline.json"
            raise InputError(message, path=args.save_baseline)
    variant = options.variant_of(args)
    settings = Settings(
        variant=variant,
        reduce=args.reduce,
        limits=options.limits_of(args),
        expect=args.expect,
        outputs=not args.no_outputs,
        results=args.results,
        coverage=args.coverage,
        on=args.on,
        digests=baseline is not None or args.save_baseline is not None,
    )
    sources = options.sources_of(args, variant=variant)
    with console.Progress() as progress, options.workers_of(args, progress) as workers:
        report = check_all(sources, settings, workers, progress.show)
    if baseline:
        report = replace(report, changes=baseline.changes(report))
    _show_problems(report)
    codes = list(_exit_codes(report))
    # One file that cannot be written must neither cost the other nor hide a disagreement.
    writes: list[Callable[[], None]] = [
        lambda: _save(report, args.save_baseline),
        lambda: output.write(_rendered(report, output, sources, settings)),
    ]
    for write in writes:
        try:
            write()
        except InputError as error:
            console.show_error(error)
            codes.append(exits.BAD_INPUT)
    return exits.worst(codes)


def _rendered(
    report: Report, output: Output, sources: list[Source | InputError], settings: Settings
) -> str:
    if output.format == "table":
        # The errors have just been shown, and a table would only repeat them.
        if output.path is None and not report.changes and _checked_nothing(report):
            return printable(summary(report))
        return table.render(report, output.colour, output.width)
    if output.format == "html":
        from chfcheck.explain.report_page import html_report

        return html_report(report, sources, settings)
    text: str = importlib.import_module(f"reports.conformance.{output.format}").render(report)
    return text


def _checked_nothing(report: Report) -> bool:
    return all(program.error and not program.sides for program in report.programs)


def _save(report: Report, path: str | None) -> None:
    if path is None:
        return
    from chfcheck.checks.conformance.baselines import save_baseline

    if any(side.limit == "workers" for program in report.programs for side in program.sides):
        # No input is at fault, so the exit code stays that of an undecided program.
        console.show_error(
            InputError("the baseline is not saved, since workers were lost", path=path)
        )
        return
    reasons = {
        "the check was interrupted": report.unfinished,
        "a search was wrong": any(program.error and program.sides for program in report.programs),
        "no program was checked": _checked_nothing(report),
    }
    if reason := next((reason for reason, holds in reasons.items() if holds), None):
        raise InputError(f"the baseline is not saved, since {reason}", path=path)
    save_baseline(report, path)


def _show_problems(report: Report) -> None:
    for program in report.programs:
        for warning in program.warnings:
            console.show_error(error_of(warning), "warning")
    # A faulty variant gives many programs the same error.
    for problem in dict.fromkeys([program.error for program in report.programs if program.error]):
        if problem.traceback:
            console.show_bug(f"{problem.path}:\n{problem.traceback}")
        elif problem.is_bug:
            console.show_bug(str(problem))
        else:
            console.show_error(error_of(problem))


def _exit_codes(report: Report) -> Iterator[int]:
    if report.unfinished:
        yield exits.INTERRUPTED
    for change in report.changes or ():
        yield exits.FAILED if change.is_certain else exits.UNDECIDED
    for program in report.programs:
        if program.error:
            yield exits.BUG if program.error.is_bug else exits.BAD_INPUT
        elif not program.passed:
            yield exits.FAILED if program.failed else exits.UNDECIDED
