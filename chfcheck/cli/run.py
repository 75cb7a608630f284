"""Run a program once. Without --steps, standard output is exactly what the program prints."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

from calculus.machinery.errors import InputError, LimitExceeded
from chfcheck.cli import console, exits, options
from chfcheck.cli.output import Output, add_output, write_standard_output
from chfcheck.search.endings import ending_from
from chfcheck.search.limits import STATES
from chfcheck.search.protocol import (
    Hastening,
    Move,
    Notated,
    Retraceable,
    Run,
    Semantics,
    Step,
    Stride,
)
from chfcheck.search.scheduling import scheduled_run
from chfcheck.search.watchdog import enforced
from reports.conformance.wording import counted, limit_reached, quoted
from reports.terminal_text import printable

# JSON has steps even where nobody asked for them, and those of a long run would fill a disk.
_MOST_CHARACTERS_OF_UNASKED_STEPS = 2_000_000
_MOST_STEPS_REPLAYED = 100_000

_Step = Move | Step[Any] | Stride

_EXIT_CODES = {
    "success": exits.OK,
    "stuck": exits.FAILED,
    "loops": exits.FAILED,
    "unknown": exits.UNDECIDED,
    "interrupted": exits.INTERRUPTED,
    "quit": exits.OK,
    "unfinished": exits.UNDECIDED,
}


def configure(parser: ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--on",
        metavar="SEMANTICS",
        help="chf, m1, iom1, ciom1 or ciom3 (default: ciom1's output, from ciom3 where there is "
        "no race); for .cgr and .moc, one of their sides",
    )
    parser.add_argument(
        "--scheduler", choices=("round-robin", "random"), help="default: round-robin"
    )
    parser.add_argument(
        "--seed", type=int, metavar="N", help="for the random scheduler (default: 0)"
    )
    parser.add_argument(
        "--steps", action="store_true", help="show each step and the state after it"
    )
    parser.add_argument("--interactive", action="store_true", help="choose each step, with undo")
    parser.add_argument("--unicode", action="store_true", help="show states in the paper's symbols")
    add_output(parser, ["text", "json"])
    options.add_variant(parser)
    options.add_limits(parser, states=False)
    parser.add_argument(
        "--max-states",
        type=options.positive_integer,
        dest="most_steps",
        metavar="N",
        help="stop after N steps (default: no limit)",
    )
    options.add_example(
        parser,
        "chfcheck run examples/hello.chf",
        "chfcheck run examples/one_token.chf --on chf --scheduler random --seed 3 --steps",
    )


def run(args: Namespace) -> int:
    output = Output.of(args)
    if args.interactive and args.file == "-":
        raise InputError("--interactive reads choices from standard input, so give it a file")
    if args.interactive and (args.scheduler or args.seed is not None):
        raise InputError("with --interactive you are the scheduler; leave out --scheduler, --seed")
    # A seed means nothing to any other scheduler.
    args.scheduler = args.scheduler or ("round-robin" if args.seed is None else "random")
    args.seed = args.seed or 0
    loaded = options.load_file(args)
    program = loaded.program
    with loaded.source.blamed():
        with enforced(options.limits_of(args)):
            semantics = program.semantics(args.on or program.runs_on)
        chosen = None
        if args.interactive:
            from chfcheck.cli.interactive import interact

            chosen = interact(loaded, semantics, options.limits_of(args))
        is_free = not (args.on or args.most_steps) and isinstance(program, Hastening)
        command = _Command(semantics, args, chosen, cast(Hastening, program) if is_free else None)
        show = _run_as_json if output.format == "json" else _run_as_text
        return _EXIT_CODES[show(command, output, args.steps).outcome]


@dataclass
class _Ending:
    outcome: str = "unknown"
    steps: int = 0
    why: list[str] = field(default_factory=list)
    limit: str = ""
    value: str | None = None

    def sentence(self) -> str:
        after = f"after {counted(self.steps, 'step')}"
        if self.outcome == "success":
            return f"main finished {after}" + (
                f" with the value {self.value}" if self.value else ""
            )
        if self.outcome == "unknown":
            return f"unknown: the run stopped {after}, at {limit_reached(self.limit)}"
        if self.outcome == "unfinished":
            return f"unknown: the choices ran out {after}"
        if self.outcome in ("interrupted", "quit"):
            return f"{self.outcome} {after}"
        return f"main cannot finish: {'; '.join(self.why) or 'it loops for ever'}"


@dataclass(frozen=True)
class _Command:
    semantics: Semantics[Any]
    args: Namespace
    chosen: Run | None
    """What the user chose, in place of a scheduler."""
    hastening: Hastening | None
    """The program, if the steps of a run that is not shown may be any machine's."""

    def run(self, plain: bool, watch: Callable[[_Step, Run], None]) -> _Ending:
        ending, args = _Ending(), self.args
        try:
            with enforced(options.limits_of(args)):
                run = self.chosen or self._scheduled(plain)
                for move in run:
                    steps = move.steps if isinstance(move, Stride) else 1
                    if args.most_steps and ending.steps + steps > args.most_steps:
                        ending.steps = args.most_steps
                        raise LimitExceeded(STATES)
                    watch(move, run)
                    ending.steps += steps
                ending.outcome = run.outcome or "unknown"
                if run.outcome in ("stuck", "loops"):
                    ending.why = self._why(run.state(), ending.steps)
                elif run.outcome == "success" and isinstance(self.semantics, Notated):
                    ending.value = self.semantics.value(run.state(), args.unicode)
        except LimitExceeded as exceeded:
            ending.limit = exceeded.limit
        except KeyboardInterrupt:
            ending.outcome = "interrupted"
        return ending

    def _scheduled(self, plain: bool) -> Run:
        if self.hastening and not plain:
            return self.hastening.quick_run(self.args.scheduler, self.args.seed)
        return scheduled_run(self.semantics, self.args.scheduler, self.args.seed, plain)

    def _why(self, state: Any, steps: int) -> list[str]:
        ending = ending_from(self.semantics, state)
        if any(o.kind == "exception" for o in ending.obstacles) and steps < _MOST_STEPS_REPLAYED:
            from chfcheck.languages.chf.call_stacks import with_origin

            with suppress(LimitExceeded):
                ending = with_origin(ending, self.semantics, self._again())
        return ending.sentences()

    def _again(self) -> Iterable[Any]:
        semantics, args = self.semantics, self.args
        if isinstance(semantics, Retraceable) and not self.chosen:
            return semantics.retraced(args.scheduler, args.seed)
        return self.chosen or scheduled_run(semantics, args.scheduler, args.seed, True)

    def show(self, state: Any, as_file: bool = False) -> str:
        if as_file and isinstance(self.semantics, Notated):
            return self.semantics.as_file(state, self.args.unicode)
        return self.semantics.show(state, self.args.unicode)


def _run_as_text(command: _Command, output: Output, with_steps: bool) -> _Ending:
    pieces: list[str] = []
    write = write_standard_output if output.path is None else pieces.append
    number = 0

    def line(label: str, state: Any, printed: str = "") -> None:
        shown = printable(command.show(state), keep="\n").replace("\n", "\n" + " " * 29)
        write(f"{printable(label):28} {shown}\n")
        if printed:
            write(f"{'':6}prints {printable(quoted(printed, len(printed)))}\n")

    def watch(move: _Step, run: Run) -> None:
        nonlocal number
        number += 1
        if with_steps:
            line(f"{number:4}  {move.thread:10} {move.rule}", run.state(), move.output)
        elif move.output:
            write(move.output)

    if with_steps:
        line(f"{0:4}  start", command.semantics.start())
    ending = command.run(with_steps, watch)
    if with_steps and ending.outcome == "success":
        write(f"{printable(ending.sentence())}\n")
    elif ending.outcome != "success" or ending.value:
        console.say(ending.sentence())
    if output.path is not None:
        output.write("".join(pieces), exactly=True)
    return ending


class _TooManySteps(Exception):
    pass


def _run_as_json(command: _Command, output: Output, with_steps: bool) -> _Ending:
    printed: list[str] = []
    steps: list[dict[str, str]] = []
    characters = 0

    def record(move: _Step, run: Run) -> None:
        nonlocal characters
        state = command.show(run.state(), as_file=True)
        step = {"thread": move.thread, "rule": move.rule, "state": state}
        steps.append(step | {"output": move.output} if move.output else step)
        listen(move, run)
        characters += len(state)
        if characters > _MOST_CHARACTERS_OF_UNASKED_STEPS and not with_steps:
            raise _TooManySteps

    def listen(move: _Step, run: Run) -> None:
        if move.output:
            printed.append(move.output)

    complete = True
    try:
        ending = command.run(True, record)
    except _TooManySteps:
        printed.clear()
        ending, complete = command.run(False, listen), False
    fields = {"on": command.semantics.name, "outcome": ending.outcome, "output": "".join(printed)}
    extras = {"value": ending.value, "why": ending.why, "limit": ending.limit}
    told = {key: value for key, value in extras.items() if value}
    output.write_json({**fields, **told, "steps": steps, "steps_complete": complete})
    return ending
