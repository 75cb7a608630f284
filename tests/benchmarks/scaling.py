"""chfcheck against SPIN on the workloads, at growing sizes."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from tabulate import tabulate

from reports.conformance.wording import verdict
from tests.benchmarks.measuring import HERE, check, measure


class Workload(NamedTuple):
    required: int | None
    aim: int | None
    ours: list[int]
    spins: list[int]


# A name may have options of `check` after it.
WORKLOADS = {
    "philosophers": Workload(16, 64, [4, 16, 32, 64, 96, 128, 192], [4, 6, 7, 8, 9]),
    "philosophers_ordered": Workload(16, 64, [4, 16, 32, 48, 64, 80], [4, 6, 7, 8, 9]),
    "counter": Workload(48, 256, [4, 48, 128, 256, 1024, 2048], [4, 8, 10, 11, 12, 13]),
    "lost_update": Workload(8, 12, [4, 8, 9, 10, 11, 12, 13], [4, 5, 6, 7, 8]),
    "channel": Workload(10, 16, [4, 10, 11, 12, 14, 16], [4, 7, 8, 9, 10]),
    "spinlock": Workload(48, 256, [4, 48, 256, 1024, 2048], [4, 7, 8, 9, 10]),
    # SPIN has at most 255 channels, and as many processes.
    "sorter": Workload(16, 48, [4, 16, 48, 64, 80, 96], [4, 8, 12, 15]),
    "sieve": Workload(32, 256, [4, 32, 96, 128, 160, 256], [4, 64, 128, 192, 253]),
    "done_mvars": Workload(16, 64, [4, 16, 64, 256, 512], [4, 12, 14, 16, 18]),
    "worker_pool": Workload(16, 96, [4, 12, 16, 20, 24, 32], [4, 16, 32, 48, 64, 96]),
    "bounded_buffer": Workload(4, 6, [2, 3, 4, 5, 6], [2, 3, 4, 5]),
    "printers": Workload(7, 10, [3, 5, 6, 7, 8], []),
    "printers --no-outputs": Workload(32, None, [4, 32, 128, 256], []),
    "barrier": Workload(None, None, [4, 32, 256, 1024, 2048], [4, 6, 7, 8, 9]),
    "pipeline": Workload(None, None, [4, 16, 48, 64, 96, 128], [4, 64, 128, 250]),
    "readers_writers": Workload(None, None, [4, 12, 16, 24, 32], [4, 6, 7, 8, 9]),
    "waiting_room": Workload(None, None, [4, 12, 24, 32, 48], [4, 7, 8, 9, 10]),
}
BUDGET = 1.5
"""In units of T, which is SPIN's whole time on philosophers at size 8."""
_PATIENCE = 2
_WITH_SPOT_RUNS = ["philosophers_ordered", "lost_update", "sieve", "worker_pool"]


class Point(NamedTuple):
    size: int
    seconds: float
    states: int
    memory: int


def spin(name, size, patience):
    """Generating, compiling and running the verifier. None if that takes too long."""
    vector, depth = 1024, 100_000
    while True:
        script = (
            f"spin -DSIZE={size} -a {name}.pml"
            f" && gcc -O2 -DSAFETY -DVECTORSZ={vector} -o pan pan.c"
            f" && ./pan -m{depth} -w24 {'-c0' if name == 'philosophers' else ''}"
        )
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(HERE / "peers" / f"{name}.pml", folder)
            seconds, memory, output = measure(["sh", "-c", script], patience, folder)
        if output is None:
            return None
        # Where SPIN asks for more room it gets it, and only the last attempt is counted.
        if "VECTORSZ" in output:
            vector *= 4
        elif "max search depth too small" in output:
            depth *= 10
        else:
            assert ("errors: 0" in output) == (name != "philosophers"), output
            states = float(re.search(r"(\S+) states, stored", output)[1])
            return Point(size, seconds, round(states), memory)


def chfcheck(name, size, patience, *options):
    """Both semantics and their outputs, from the Haskell file. None if that takes too long."""
    name, *own = name.split()
    options = (*own, *options)
    text = (HERE / "workloads" / f"{name}.hs").read_text()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.hs")
        path.write_text(re.sub(r"(?m)^size = \d+", f"size = {size}", text))
        (seconds, memory, _), report = check(path, *options, patience=patience)
    if not report or report["status"] == "unknown":
        return None
    assert report["status"] == "agree" and (report["outputs_compared"] or own), report
    assert report["chf"]["may"] and report["chf"]["should"] == (name != "philosophers"), report
    return Point(size, seconds, max(report["chf"]["states"], report["ciom1"]["states"]), memory)


def climb(tool, name, sizes, unit):
    """Up to the first size that is over the budget."""
    points = []
    for size in sizes:
        point = tool(name, size, _PATIENCE * unit)
        print(f"{tool.__name__} {name}: {point or f'{size} stopped'}", flush=True)
        points += [point] if point else []
        if not point or point.seconds > BUDGET * unit:
            break
    return points


def curves(unit):
    return {
        name: {
            "SPIN": climb(spin, name, workload.spins, unit),
            "chfcheck": climb(chfcheck, name, workload.ours, unit),
        }
        for name, workload in WORKLOADS.items()
    }


def table(curves, unit):
    def largest(points):
        within = [point for point in points if point.seconds <= BUDGET * unit]
        if not within:
            return "none" if points else "has no outputs"
        size, seconds, states, _ = within[-1]
        return f"**{size}** ({seconds / unit:.2f} T, {states:,} states)"

    def at(size, points):
        if size is None:
            return ""
        point = next((point for point in points if point.size == size), None)
        if point is None or point.seconds > BUDGET * unit or point.memory > 10**9:
            return f"{size}: **missed**"
        return f"{size}: {point.seconds / unit:.2f} T, {point.memory / 10**6:.0f} MB"

    rows = [
        [
            name,
            largest(curves[name]["SPIN"]),
            largest(ours := curves[name]["chfcheck"]),
            at(workload.required, ours),
            at(workload.aim, ours),
        ]
        for name, workload in WORKLOADS.items()
    ]
    headings = ["Workload", "SPIN's largest", "chfcheck's largest", "Target", "Aim"]
    return tabulate(rows, headings, "github")


def hard_cases(unit):
    """Each has twice the budget, so that a miss shows by how much."""
    rows = []
    for path in sorted((HERE / "hard").glob("*.hs")):
        (seconds, _, _), report = check(path, "--timeout", str(2 * BUDGET * unit))
        assert report["status"] != "disagree" and report["expectations"][0]["holds"] is not False
        verdicts = {
            verdict(report[side]["may"], report[side]["should"]) for side in report["sides"]
        }
        outputs = "compared" if report["outputs_compared"] else "not compared"
        rows.append([path.stem, " / ".join(sorted(verdicts)), outputs, seconds / unit])
    return tabulate(rows, ["Program", "Verdict", "Outputs", "Time in T"], "github", floatfmt=".2f")


def spot_runs(curves, unit):
    """What they add to the time, at the largest size within the budget. Runs take turns."""
    rows = []
    for name in _WITH_SPOT_RUNS:
        tools = curves[name]
        size = [point.size for point in tools["chfcheck"] if point.seconds <= BUDGET * unit][-1]
        ways = [], ["--spot-runs", "0"]
        pairs = [[chfcheck(name, size, 600, *way) for way in ways] for _ in range(3)]
        on, off = (min(point.seconds for point in points) for points in zip(*pairs, strict=True))
        rows.append([name, size, f"{on / off:.2f}"])
    return tabulate(
        rows, ["Workload", "Size", "With spot runs, over without"], "github", floatfmt=".2f"
    )


def plot(curves, unit, path):
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot, ticker

    pyplot.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "chfcheck", "font.size": 9}
    curves = {name: tools for name, tools in curves.items() if name != "printers --no-outputs"}
    figure, grid = pyplot.subplots(4, 4, figsize=(10, 9), sharey=True, layout="constrained")
    for axes, (name, tools) in zip(grid.flat, curves.items(), strict=True):
        for (tool, points), style in zip(tools.items(), ("s--", "o-"), strict=True):
            sizes, seconds = [p.size for p in points], [p.seconds for p in points]
            axes.plot(sizes, seconds, style, label=tool, markersize=4)
        axes.axhline(BUDGET * unit, color="grey", linestyle=":", label=f"{BUDGET} T")
        axes.set(title=name, yscale="log")
        axes.set_xscale("log", base=2)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    figure.supxlabel("size")
    figure.supylabel("seconds")
    figure.legend(*grid.flat[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
