"""GHC, as a judge that owes nothing to this project."""

import json
import os
import re
import subprocess

from tests.tools import require

_ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}
_OPTIONS = {"capture_output": True, "encoding": "utf-8", "env": _ENVIRONMENT, "timeout": 300}
_AS_IF_COMPILED = "System.IO.hSetBuffering System.IO.stdout System.IO.LineBuffering"


def _ghc(*arguments, stdin=""):
    command = [require("ghc"), "-w", "-ignore-dot-ghci", *map(str, arguments)]
    return subprocess.run(command, input=stdin, **_OPTIONS)


def output_of(path, stdin="", args=()):
    done = _ghc("-e", f":main {json.dumps(list(args))}", path, stdin=stdin)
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


def instances(modules, classes, types):
    """The declarations of the classes' instances, each on one line. All names are qualified."""
    # GHC lists only what it has loaded, and asking about a type loads that type's module.
    script = [f"import qualified {module}" for module in modules]
    script += [f":kind {name}" for name in types] + [f":info! {name}" for name in classes]
    said = _ghc("--interactive", "-v0", stdin="\n".join(script)).stdout
    found = re.findall(r"^instance .*(?:\n +.*)*", said, re.MULTILINE)
    return [" ".join(declaration.split("--")[0].split()) for declaration in found]


# GHC switches threads where a block of its heap fills up. Each run first allocates a different
# amount, which moves those places, so that runs differ even when they get only one core.
_DISPATCHER = """
import Control.Monad
import Data.IORef
import System.Environment
{imports}
main = do
  [program, run] <- map read <$> getArgs
  replicateM_ run (newIORef ())
  [{mains}] !! program
"""


class Threaded:
    """Programs with no module header, built with -threaded into one executable."""

    def __init__(self, programs, folder):
        modules = [f"P{number}" for number, _ in enumerate(programs)]
        for module, text in zip(modules, programs, strict=True):
            (folder / f"{module}.hs").write_text(f"module {module} where\n{text}", "utf-8")
        imports = "\n".join(f"import qualified {module}" for module in modules)
        mains = ", ".join(f"void {module}.main" for module in modules)
        main = folder / "Main.hs"
        main.write_text(_DISPATCHER.format(imports=imports, mains=mains), "utf-8")
        self._executable = folder / "programs"
        done = _ghc("-threaded", "-rtsopts", f"-i{folder}", main, "-o", self._executable)
        assert done.returncode == 0, done.stderr

    def output(self, program, run):
        """Of one run on two cores. With the usual clock, each exit would wait 10 ms for a tick."""
        command = [self._executable, str(program), str(run), "+RTS", "-N2", "-V0.001"]
        return subprocess.run(command, check=True, **_OPTIONS).stdout
