"""GHC, as a judge that owes nothing to this project."""

import os
import re
import subprocess

from tests.tools import require

_ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}
_AS_IF_COMPILED = "System.IO.hSetBuffering System.IO.stdout System.IO.LineBuffering"


def _ghc(*arguments, stdin=""):
    command = [require("ghc"), "-w", "-ignore-dot-ghci", *map(str, arguments)]
    options = {"capture_output": True, "encoding": "utf-8", "env": _ENVIRONMENT, "timeout": 300}
    return subprocess.run(command, input=stdin, **options)


def output_of(path):
    done = _ghc("-e", ":main", path)
    assert done.returncode == 0, done.stderr
    return done.stdout


def outputs_of(paths):
    """In one session, for programs whose threads all end. What fails prints what it can."""
    script = "".join(f':load {path}\n{_AS_IF_COMPILED} >> main\nputStr "\\0"\n' for path in paths)
    return _ghc("--interactive", "-v0", stdin=script).stdout.split("\0")[:-1]


def lines_at_fault(paths):
    """For each file, the lines on which GHC finds errors."""
    script = "".join(f":load {path}\n" for path in paths)
    messages = _ghc("--interactive", "-v0", "-fno-code", stdin=script).stderr
    found = {str(path): set() for path in paths}
    for path, line in re.findall(r"^(.+\.hs):\(?(\d+)[:,].* error:", messages, re.MULTILINE):
        found[path].add(int(line))
    return list(found.values())
