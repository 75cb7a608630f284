"""The wall time and the memory of a command, its child processes included."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
CHFCHECK = [str(Path(sys.executable).with_name("chfcheck"))]

_SECONDS_BETWEEN_READINGS = 0.1


class Measured(NamedTuple):
    seconds: float
    memory: int
    """The most bytes resident in all of its processes together, read ten times a second."""
    output: str | None
    """None if it was stopped."""


def measure(command, patience, folder=None):
    with tempfile.TemporaryFile("w+") as output:
        started, memory = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
        while time.perf_counter() - started < patience:
            if _ends_soon(process):
                output.seek(0)
                return Measured(time.perf_counter() - started, memory, output.read())
            with contextlib.suppress(psutil.NoSuchProcess):
                memory = max(memory, sum(p.memory_info().rss for p in _family(process)))
        for member in _family(process):
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
        return Measured(patience, memory, None)


def _ends_soon(process):
    # `wait` with a timeout sleeps for up to 40 ms at a time, too coarse for a small check.
    until = time.perf_counter() + _SECONDS_BETWEEN_READINGS
    while process.poll() is None and time.perf_counter() < until:
        time.sleep(0.005)
    return process.poll() is not None


def _family(process):
    return [process, *process.children(recursive=True)]


def check(path, *options, patience=300):
    """The measurement of `chfcheck check`, and its report on the program if it made one."""
    command = [*CHFCHECK, "check", str(path), "--format", "json", "--timeout", "300", *options]
    measured = measure(command, patience)
    return measured, measured.output and json.loads(measured.output)["programs"][0]
