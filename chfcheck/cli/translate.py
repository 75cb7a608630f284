"""Show a program in the core calculus, simplified by sigma, or loaded on the machine.

What `--to core` and `--to simplified` print is valid .chf.
"""

from argparse import ArgumentParser, Namespace

from calculus.notation.printer import show_module
from calculus.processes import Module
from chfcheck.cli import exits, options
from chfcheck.cli.output import Output, add_output
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.search.watchdog import enforced

_WIDTH = 100


def configure(parser: ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--to", choices=("core", "simplified", "machine"), default="core", help="default: core"
    )
    parser.add_argument("--unicode", action="store_true", help="use the paper's symbols")
    add_output(parser, ["text", "json"])
    options.add_variant(parser)
    options.add_limits(parser, states=False)
    options.add_example(parser, "chfcheck translate examples/one_token.chf --to simplified")


def run(args: Namespace) -> int:
    output = Output.of(args)
    loaded = options.load_file(args)
    with loaded.source.blamed(), enforced(options.limits_of(args)):
        text = _translated(loaded.chf("translate"), args.to, args.unicode and output.unicode)
    if output.format == "json":
        output.write_json({"path": loaded.source.path, "to": args.to, "text": text})
    else:
        # An escape in place of a letter of a name would not be read back.
        output.write(text, as_utf_8=True)
    return exits.OK


def _translated(program: ChfProgram, to: str, unicode: bool) -> str:
    if to == "machine":
        machine = program.semantics("ciom1")
        return machine.show(machine.start(), unicode)
    module = program.module
    if to == "simplified":
        module = Module(program.simplified, module.declarations)
    return show_module(module, unicode, _WIDTH)
