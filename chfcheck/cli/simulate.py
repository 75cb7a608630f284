"""Check the paper's proof on each program, at every state that the machine reaches.

Each step of the machine must be matched by its own rule of the calculus (Lemma 4.5), each step of
the calculus by the machine (Lemma 4.7), and every state must be valid (Lemma 3.4). A quarter of
--max-states goes to the states nearest the start, and the rest to whole runs.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress

from calculus.machinery.errors import InputError
from chfcheck.checks.conformance.examination import error_of, problem_of
from chfcheck.checks.simulation.reporting import Job, simulate_source
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.host.jobs import WorkerLost, Workers
from chfcheck.languages.loading import CHF_LANGUAGES
from chfcheck.search.limits import Limits
from reports.simulation import Report, Simulated, as_json, render

_DEFAULT_STATES = 10_000

_EXITS = {
    "holds": exits.OK,
    "violated": exits.FAILED,
    "error": exits.BAD_INPUT,
    "unknown": exits.UNDECIDED,
}


def configure(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    add_output(parser, ["text", "json"])
    options.add_variant(parser)
    options.add_limits(parser, Limits(max_states=_DEFAULT_STATES))
    options.add_workers(parser)
    options.add_example(
        parser,
        "chfcheck simulate examples/one_token.chf",
        "chfcheck simulate examples --variant my_rule.py --max-states 1000",
    )


def run(args: Namespace) -> int:
    output = Output.of(args)
    variant, limits = options.variant_of(args), options.limits_of(args)
    if variant:
        # That of a related system has no meaning here.
        variant.load()
    sources = options.sources_of(args, CHF_LANGUAGES)
    jobs = [Job(s, variant, limits) for s in sources if not isinstance(s, InputError)]
    programs: list[Simulated] = []
    with (
        suppress(KeyboardInterrupt),
        console.Progress() as progress,
        options.workers_of(args, progress) as workers,
    ):
        results = _results(workers, jobs)
        for source in sources:
            if isinstance(source, InputError):
                programs.append(Simulated(path=source.path, error=problem_of(source)))
            else:
                programs.append(next(results))
    report = Report(
        programs=tuple(programs),
        variant=variant.name if variant else None,
        unfinished=len(sources) - len(programs),
    )
    for problem in dict.fromkeys([program.error for program in programs if program.error]):
        console.show_error(error_of(problem))
    if output.format == "json":
        output.write_json(as_json(report))
    else:
        output.write(render(report))
    codes = [_EXITS[program.status] for program in programs]
    return exits.INTERRUPTED if report.unfinished else exits.worst(codes)


def _results(workers: Workers, jobs: list[Job]) -> Iterator[Simulated]:
    """A program that kills every worker that tries it costs no other result."""
    done = 0
    while done < len(jobs):
        try:
            for result in workers.map(simulate_source, jobs[done:]):
                done += 1
                yield result
        except WorkerLost:
            done += 1
            yield Simulated(path=jobs[done - 1].source.path, limit="workers")
