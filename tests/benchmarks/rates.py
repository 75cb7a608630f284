"""States a second against Redex and SPIN, memory for each state, start-up, and sequential code."""

import json
import statistics
import tempfile
from pathlib import Path

from tabulate import tabulate

from tests.benchmarks.measuring import HERE, ROOT, check, measure

_REPEATS = 3

# The calculus takes nine steps for each round of the loop.
_LOOP = "letrec go = \\n. if n == 0 then return () else return () >> go (n - 1) in go {}"
_STEPS_FOR_EACH_ROUND = 9
_CROWD = (
    "newMVar () >>= \\lock. "
    + "".join(f"future (takeMVar lock >> putMVar lock () >> return {n}) >> " for n in range(6))
    + "letrec spin = readMVar lock >> spin in spin"
)


def raw_speed(spins_run, ours):
    """`spins_run` is SPIN on philosophers at size 8, and `ours` chfcheck's largest lost_update."""
    path = ROOT / "examples" / "spinlock.chf"
    command = ["racket", str(HERE / "peers" / "chf.rkt"), str(path)]
    redex = [json.loads(measure(command, 300).output) for _ in range(_REPEATS)]
    # One job, so that each side has the machine to itself, as Redex has.
    plain = [check(path, "--reduce", "none", "--jobs", "1")[1] for _ in range(_REPEATS)]
    runs = {
        "Redex, spinlock.chf": redex,
        "The calculus at `none`, spinlock.chf": [report["chf"] for report in plain],
        "The machine at `none`, spinlock.chf": [report["ciom1"] for report in plain],
        f"SPIN, philosophers at {spins_run.size}, whole time": [spins_run._asdict()],
        f"`full`, lost_update at {ours.size}, whole time": [ours._asdict()],
    }
    rows = []
    for label, found in runs.items():
        states, seconds = found[0]["states"], statistics.median(run["seconds"] for run in found)
        rows.append([label, states, seconds, round(states / seconds)])
    rows = [[*row, row[-1] / rows[0][-1]] for row in rows]
    headings = ["Search", "States", "Seconds", "States a second", "Against Redex"]
    return tabulate(rows, headings, "github", floatfmt=".2f", intfmt=",")


def costs():
    small = _median_seconds(ROOT / "examples" / "one_token.chf")
    bounded = ("--reduce", "none", "--jobs", "1", "--max-states", "500000")
    crowded, report = _check_text(_CROWD, *bounded)
    states = min(report["chf"]["states"], report["ciom1"]["states"])
    rows = [
        ["`check` on one_token.chf, start-up included", f"{small:.2f} s"],
        *[_spot_runs_on(name) for name in ("spinlock.chf", "haskell/Bank.hs")],
        [f"Memory at {states:,} states, over their number", f"{crowded.memory // states} bytes"],
    ]
    for level in ("private", "full"):
        for steps in (10_000, 100_000):
            text = _LOOP.format(steps // _STEPS_FOR_EACH_ROUND)
            _, report = _check_text(text, "--reduce", level)
            assert report["status"] == "agree", report
            seconds = " and ".join(f"{report[side]['seconds']:.2f} s" for side in ("chf", "ciom1"))
            rows.append([f"One thread, {steps:,} steps, `{level}`: calculus and machine", seconds])
    return tabulate(rows, ["What", "Measured"], "github")


def _median_seconds(path, *options):
    return statistics.median(check(path, *options)[0].seconds for _ in range(9))


def _spot_runs_on(name):
    on, off = (_median_seconds(ROOT / "examples" / name, *o) for o in ([], ["--spot-runs", "0"]))
    return [f"What spot runs add to `check` on {name}", f"{on - off:.2f} s"]


def _check_text(text, *options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.chf")
        path.write_text(text)
        return check(path, *options)
