"""The command line. Each command is a module with `configure(parser)` and `run(args) -> int`."""

from chfcheck.cli.entry import main as main
