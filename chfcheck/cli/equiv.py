"""Look for a context that tells two expressions, or two processes, apart.

A and B may be open. Given .law files, or folders of them, it tests each law.
For two .moc files, it decides weak bisimilarity instead.
"""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from typing import get_args

from calculus.machinery.errors import InputError
from chfcheck.checks.equivalence import laws
from chfcheck.checks.equivalence.pairs import Use, read_pair
from chfcheck.checks.equivalence.reporting import compare
from chfcheck.checks.equivalence.search import Result, Settings
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.cli.trace import ink_for
from chfcheck.explain.inequivalence import traces_of
from chfcheck.host.files import check_folder, write_file
from chfcheck.languages.loading import Source, load_source
from chfcheck.languages.source import decode, suffix_of
from chfcheck.search.limits import Limits
from chfcheck.search.watchdog import enforced
from reports.equivalence import Comparison, LawResult, as_json, laws_as_json, render, render_laws
from reports.terminal_text import printable

_LIMITS = Limits(max_states=100_000)
_EXITS = {"not-found": exits.OK, "as-stated": exits.OK, "unknown": exits.UNDECIDED}


def configure(parser: ArgumentParser) -> None:
    parser.usage = "chfcheck equiv [options] [-e] A B\n       chfcheck equiv [options] LAWS..."
    parser.add_argument("inputs", nargs="+", metavar="A B", help="two files, or laws")
    parser.add_argument("-e", dest="are_texts", action="store_true", help="A and B are the texts")
    parser.add_argument(
        "--language", choices=("chf", "moc"), help="default: by the suffix, or else chf"
    )
    count = options.positive_integer
    parser.add_argument("--count", type=count, metavar="N", help="try N contexts")
    parser.add_argument("--time", type=options.seconds, metavar="SECONDS", help="search so long")
    parser.add_argument(
        "--max-size",
        type=count,
        default=Settings.max_size,
        metavar="N",
        help=f"of a context (default: {Settings.max_size})",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--save-programs", metavar="DIR", help="write A and B in their context as DIR/A.chf, B.chf"
    )
    parser.add_argument(
        "--exceptions",
        choices=get_args(Use),
        default=Settings.exceptions,
        help="whether contexts throw, catch and kill (default: auto, which is if A or B does)",
    )
    add_output(parser, ["text", "json"])
    options.add_reduce(parser)
    options.add_variant(parser)
    parser.add_argument(
        "--max-states",
        type=count,
        metavar="N",
        help="for each program (default: more for the first contexts than for later ones)",
    )
    options.add_limits(parser, _LIMITS, states=False)
    parser.set_defaults(max_states=None)
    options.add_workers(parser)
    options.add_example(
        parser,
        r"chfcheck equiv -e '\x. f x' 'f'",
        "chfcheck equiv -e 'act >> act' 'act' --save-programs witness",
        """chfcheck equiv -e 'error "a"' 'error "b"' --exceptions always""",
        "chfcheck equiv examples/laws/new_then_take.law --variant nmvar-starts-empty",
    )


def run(args: Namespace) -> int:
    output = Output.of(args)
    if args.save_programs is not None:
        check_folder(args.save_programs)
    fixed_states, args.max_states = args.max_states, args.max_states or _LIMITS.max_states
    settings = Settings(
        count=args.count,
        seconds=args.time,
        max_size=args.max_size,
        seed=args.seed,
        max_states=fixed_states,
        limits=options.limits_of(args),
        reduce=args.reduce,
        variant=options.variant_of(args),
        exceptions=args.exceptions,
    )
    if not args.are_texts and any(map(laws.holds_laws, args.inputs)):
        return _test_laws(args, settings, output)
    first, second = _two_sources(args)
    if first.language == "moc":
        return _decide_bisimilarity(first, second, settings, output)
    with enforced(settings.limits):
        pair = read_pair(first, second, settings.rules.vocabulary, settings.exceptions)
    with console.Progress() as progress:

        def show(result: Result) -> None:
            progress.show(f"{result.tried:,} contexts tried, up to size {result.largest}")

        comparison = compare(pair, settings, show, traces_of)
    if output.format == "json":
        output.write_json(as_json(comparison))
    else:
        output.write(render(comparison, ink_for(output, args)))
    codes = [_exit_code(comparison, comparison.status), console.show_bugs("equiv", comparison.bugs)]
    try:
        _save_programs(comparison, args.save_programs)
    except InputError as error:
        console.show_error(error)
        codes.append(exits.BAD_INPUT)
    return exits.worst(codes)


def _exit_code(comparison: Comparison, outcome: str) -> int:
    if comparison.stopped == "interrupted":
        return exits.INTERRUPTED
    return _EXITS.get(outcome, exits.FAILED)


def _save_programs(comparison: Comparison, folder: str | None) -> None:
    if folder is None or not comparison.programs:
        return
    try:
        os.makedirs(folder, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"the folder cannot be made: {reason.lower()}", path=folder) from None
    for program in comparison.programs:
        write_file(os.path.join(folder, f"{program.name}.chf"), program.source.encode())


def _test_laws(args: Namespace, settings: Settings, output: Output) -> int:
    if args.save_programs is not None:
        raise InputError("--save-programs is for one pair; for laws, --format json has them")
    jobs = [(source, settings) for source in laws.find_laws(args.inputs)]
    results: list[LawResult] = []
    codes = []
    try:
        with console.Progress() as progress, options.workers_of(args) as workers:
            for result in workers.map(laws.try_law, jobs):
                if isinstance(result, InputError):
                    console.show_error(result)
                    codes.append(exits.BAD_INPUT)
                else:
                    results.append(result)
                    codes.append(_exit_code_of_law(result))
                if codes[-1] == exits.INTERRUPTED:
                    break
                progress.show(f"{len(codes)} of {len(jobs)} laws")
    except KeyboardInterrupt:
        codes.append(exits.INTERRUPTED)
    if exits.INTERRUPTED in codes:
        results = [law for law in results if law.comparison.stopped != "interrupted"]
        console.say(f"chfcheck: interrupted after {len(results)} of {len(jobs)} laws")
    codes += [console.show_bugs(law.path, law.comparison.bugs) for law in results]
    if output.format == "json":
        output.write_json({"laws": laws_as_json(results)})
    elif results:
        output.write(render_laws(results, ink_for(output, args)))
    return exits.worst(codes)


def _exit_code_of_law(law: LawResult) -> int:
    """That no context was found for a law that is said to fail does not show that it holds."""
    if law.outcome == "not-refuted":
        return _exit_code(law.comparison, "unknown" if law.holds is False else "not-found")
    return _exit_code(law.comparison, law.outcome)


def _two_sources(args: Namespace) -> tuple[Source, Source]:
    if len(args.inputs) != 2:
        kind = "two texts" if args.are_texts else "two files, or .law files and folders of them"
        raise InputError(f"equiv takes {kind}, but was given {len(args.inputs)}")
    first, second = [
        _source(given, name, args) for given, name in zip(args.inputs, "AB", strict=True)
    ]
    if first.language != second.language or first.language not in ("chf", "moc"):
        raise InputError(
            "equiv compares two .chf files or two .moc files, "
            f"not .{first.language} with .{second.language}"
        )
    return first, second


def _source(given: str, name: str, args: Namespace) -> Source:
    if args.are_texts:
        with Source(name, "").blamed():
            if not given.strip():
                raise InputError("the text is empty")
            return Source(name, decode(os.fsencode(given)), args.language or "chf")
    if given != "-" and not os.path.exists(given) and suffix_of(given) not in ("chf", "moc"):
        raise InputError("there is no such file; to compare two texts, give -e", path=given)
    return Source.read(given, args.language)


def _decide_bisimilarity(first: Source, second: Source, settings: Settings, output: Output) -> int:
    from chfcheck.languages.mocaml import bisimulation
    from chfcheck.languages.mocaml.program import Expression

    limits = settings.limits
    left, right = [load_source(side, settings.variant, limits).program for side in (first, second)]
    assert isinstance(left, Expression) and isinstance(right, Expression)
    with enforced(limits):
        found = bisimulation(left, right, limits.max_states, limits.timeout)
    if output.format == "json":
        output.write_json(found.json())
    else:
        output.write(printable("\n".join(found.lines()), keep="\n"))
    return {True: exits.OK, False: exits.FAILED, None: exits.UNDECIDED}[found.holds]
