"""Running the command line: in this process, which is quick, or as a user would."""

import gc
import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from chfcheck.cli import main

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
CHFCHECK = [sys.executable, "-m", "chfcheck"]


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def chfcheck(*arguments, stdin="", encoding="utf-8"):
    """In this process, on a console with that encoding."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    given = io.TextIOWrapper(io.BytesIO(stdin.encode()), "utf-8")
    threshold = gc.get_threshold()
    with redirect_stdout(out), redirect_stderr(err), patch.object(sys, "stdin", given):
        code = main([str(argument) for argument in arguments])
    gc.set_threshold(*threshold)
    return Result(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def environment(**changes):
    """One in which a new Python process finds this checkout."""
    return {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8", **changes}


def in_a_process(*command, **options):
    options = {"env": environment(), "stdin": subprocess.DEVNULL, "timeout": 300, **options}
    done = subprocess.run([str(word) for word in command], capture_output=True, **options)
    return Result(done.returncode, done.stdout.decode(), done.stderr.decode())


def check(*arguments):
    """The exit code, and the report on each program. No worker is started."""
    result = chfcheck("check", *arguments, "--format", "json", "--jobs", 1)
    return result.code, result.json["programs"]


def verdicts(program):
    return [(program[side]["may"], program[side]["should"]) for side in program["sides"]]


def without_timings(text):
    return re.sub(r'"seconds": [-+.e\d]+', '"seconds": 0', text)
