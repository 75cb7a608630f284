"""`run` beside the first release's and `runghc`, and what CIOM3 does with long and deep runs."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tabulate import tabulate

from tests.benchmarks.measuring import CHFCHECK, HERE, ROOT, check, measure

RELEASE = "cbc1805"
PROGRAMS = "recursion", "lists", "tree", "messages", "exceptions"

_SECONDS_FOR_A_RATE = 2.0
_PATIENCE = 600


def speeds():
    """The work of each program is linear in its size, so each tool gets a size that suits it."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for name in PROGRAMS:
            path = Path(folder, f"{name}.hs")
            # The first release has no exceptions, so there today's CIOM1 stands in for it.
            before = [sys.executable, "-m", "chfcheck", "run", "--timeout", "inf", path]
            before = before if name != "exceptions" else [*_run(path), "--on", "ciom1"]
            size, ghc, printed = _rate(["runghc", path], path)
            _, slow, _ = _rate(before, path)
            rates = []
            for command in _run(path), [*_run(path), "--on", "ciom3"]:
                seconds, output = _seconds(command, path, size)
                assert output == printed, (name, output, printed)
                rates.append((seconds - _seconds(command, path, 0)[0]) / size)
            rows.append([name, size, *[slow / rate for rate in rates], rates[0] / ghc])
            print(rows[-1], flush=True)
    headers = [
        "Program",
        "Size",
        "`run`, times as fast",
        "With `--on ciom3`",
        "`run` over `runghc`",
    ]
    return tabulate(rows, headers, "github", floatfmt=".1f", intfmt=",")


def _run(path):
    return [*CHFCHECK, "run", "--timeout", "inf", path]


def _rate(command, path):
    """A size that takes a few seconds, the seconds for each unit of it, and what is printed."""
    idle, size = min(_seconds(command, path, 0)[0] for _ in range(3)), 1
    while True:
        seconds, output = _seconds(command, path, size)
        if seconds - idle > _SECONDS_FOR_A_RATE:
            return size, (seconds - idle) / size, output
        size *= 2 if seconds - idle > _SECONDS_FOR_A_RATE / 4 else 4


def _seconds(command, path, size):
    _write(path, size)
    seconds, _, output = measure(command, _PATIENCE, path.parent)
    return seconds, output


def _write(path, size):
    text = (HERE / "runs" / path.name).read_text()
    path.write_text(re.sub(r"(?m)^size = \d+", f"size = {size}", text))


def extremes(unit):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, size, what in [
            ("loop", 10_000, "A loop of 10,000 rounds"),
            ("loop", 10_000_000, "A loop of 10,000,000 rounds"),
            ("deep", 1_000_000, "A recursion 1,000,000 deep"),
        ]:
            _write(path := Path(folder, f"{name}.hs"), size)
            seconds, memory, output = measure(_run(path), _PATIENCE)
            assert output == f"{size * (size + 1) // 2}\n", output
            rows.append([f"`run`: {what}", seconds / unit, f"{memory >> 20} MB"])
        _write(path := Path(folder, "pure_work.hs"), 25)
        (seconds, memory, _), report = check(path, "--on", "ciom3")
        assert report["ciom3"]["should"] and report["ciom3"]["outputs"] == ["121393\n"], report
        rows.append(["`check --on ciom3`: pure_work at 25", seconds / unit, f"{memory >> 20} MB"])
    return tabulate(rows, ["What", "Time in T", "Memory"], "github", floatfmt=".2f")
