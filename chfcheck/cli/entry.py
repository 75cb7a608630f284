"""Finding the command, and turning whatever ends it into an exit code."""

from __future__ import annotations

import argparse
import gc
import importlib
import sys
from collections.abc import Sequence

from calculus.machinery.errors import InputError, LimitExceeded
from chfcheck.cli import console, exits
from chfcheck.host.jobs.tickets import WorkerLost, traceback_of
from chfcheck.host.version import __version__
from chfcheck.search.protocol import Contradiction

COMMANDS = {
    "check": "check that both semantics agree on programs, under every schedule",
    "run": "run a program once",
    "trace": "show a shortest run to success, to doom or to a disagreement",
    "graph": "draw a program's state graph",
    "translate": "show a program in the core calculus, simplified, or loaded on the machine",
    "simulate": "check the paper's lemmas on every step of a program",
    "fuzz": "check generated programs",
    "mutate": "run the checks against each planted bug",
    "equiv": "look for a context that tells two expressions apart",
    "rules": "list the rules, and the variants",
    "examples": "write the bundled examples out",
}

_EXAMPLE = """example:
  chfcheck examples examples && chfcheck check examples

`chfcheck COMMAND --help` describes a command."""

# A search allocates millions of objects that stay, and makes hardly any cyclic garbage.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare_streams()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        code = _guarded(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        console.say("chfcheck: interrupted")
        return exits.INTERRUPTED
    except BrokenPipeError:
        console.abandon_standard_output()
        return exits.CLOSED_PIPE
    except OSError as error:
        console.abandon_standard_output()
        console.say(f"chfcheck: standard output cannot be written: {error.strerror}")
        return exits.BAD_INPUT


def _guarded(argv: list[str]) -> int:
    try:
        return _dispatch(argv)
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else exits.BAD_INPUT
    except InputError as error:
        console.show_error(error)
        return exits.BAD_INPUT
    except LimitExceeded as exceeded:
        console.say(f"chfcheck: unknown: the {exceeded.limit} limit was reached")
        return exits.UNDECIDED
    except MemoryError:
        console.say("chfcheck: unknown: memory ran out")
        return exits.UNDECIDED
    except WorkerLost as lost:
        console.say(f"chfcheck: unknown: {lost}")
        return exits.UNDECIDED
    except BrokenPipeError:
        raise
    except Contradiction as contradiction:
        console.show_bug(str(contradiction))
        return exits.BUG
    except Exception as error:
        console.show_bug(traceback_of(error))
        return exits.BUG


def _dispatch(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        overview = _overview()
        overview.parse_args(argv)
        overview.print_help(sys.stderr)
        return exits.BAD_INPUT
    name, *arguments = argv
    args = parser_of(name).parse_intermixed_args(arguments)
    code: int = args.run_command(args)
    return code


def parser_of(name: str) -> argparse.ArgumentParser:
    command = importlib.import_module(f"chfcheck.cli.{name}")
    parser = _parser(f"chfcheck {name}", command.__doc__)
    parser.set_defaults(run_command=command.run)
    command.configure(parser)
    return parser


def _parser(name: str, description: str | None) -> argparse.ArgumentParser:
    # An abbreviation that worked once would have to be kept for good.
    return argparse.ArgumentParser(
        prog=name,
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def _overview() -> argparse.ArgumentParser:
    parser = _parser("chfcheck", sys.modules["chfcheck"].__doc__)
    parser.epilog = _EXAMPLE
    parser.add_argument("--version", action="version", version=f"chfcheck {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
