"""Runs SPIN, Redex, GHC and chfcheck side by side, and writes the figures into docs/benchmarks.md.

python -m tests.benchmarks [search] [runs]
"""

import os
import platform
import re
import shutil
import statistics
import subprocess
import sys

from tests.benchmarks import rates, running, scaling
from tests.benchmarks.measuring import ROOT

PAGE = ROOT / "docs" / "benchmarks.md"


def write(section, text):
    start, end = f"<!-- {section} -->\n", f"\n<!-- /{section} -->"
    before, rest = PAGE.read_text(encoding="utf-8").split(start)
    PAGE.write_text(before + start + text + end + rest.split(end)[1], encoding="utf-8")
    print(text, flush=True)


def version(*command):
    return re.search(r"\d[\d.]*\d", subprocess.check_output(command, text=True))[0]


def main():
    if missing := [tool for tool in ("spin", "gcc", "racket", "runghc") if not shutil.which(tool)]:
        sys.exit(f"The benchmark needs {' and '.join(missing)}: on Debian, `apt-get install` it.")
    spins_runs = [scaling.spin("philosophers", 8, patience=600) for _ in range(3)]
    unit = statistics.median(run.seconds for run in spins_runs)
    for part in sys.argv[1:] or PARTS:
        PARTS[part](unit, spins_runs[0]._replace(seconds=unit))


def search(unit, spins_run):
    curves = scaling.curves(unit)
    write(
        "machine",
        f"Measured on {os.cpu_count()} cores ({platform.machine()}), with Python"
        f" {platform.python_version()}, SPIN {version('spin', '-V')} and Racket"
        f" {version('racket', '--version')}. T was {unit:.1f} s.",
    )
    write("scaling", scaling.table(curves, unit))
    scaling.plot(curves, unit, ROOT / "docs" / "images" / "benchmarks.svg")
    write("hard", scaling.hard_cases(unit))
    write("spot", scaling.spot_runs(curves, unit))
    write("rates", rates.raw_speed(spins_run, curves["lost_update"]["chfcheck"][-1]))
    write("costs", rates.costs())


def runs(unit, spins_run):
    write("runs", running.speeds())
    write("extremes", running.extremes(unit))


PARTS = {"search": search, "runs": runs}

if __name__ == "__main__":
    main()
