"""Plants each fault in the search, and reports whether the campaign and spot runs notice it."""

import argparse
import gc
import sys

from tabulate import tabulate

from tests.soundness.faults.catalogue import FAULTS, SEED
from tests.soundness.faults.trials import is_flagged, trials_of

_HEADERS = [
    "Fault",
    "Area",
    "Slip",
    "Caught at",
    "Wrong",
    "Exit 70",
    "With no spot runs",
]


def main():
    known = {fault.name: fault for fault in FAULTS}
    parser = argparse.ArgumentParser(prog="python -m tests.soundness.faults", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, every fault")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--count", type=int, default=600, help="programs to seek wrong answers in")
    parser.add_argument("--wrong", type=int, default=10, help="wrong answers wanted of a fault")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"there is no fault {unknown[0]}; there are {', '.join(known)}")
    gc.set_threshold(100_000)
    faults = [known[name] for name in arguments.names] or FAULTS
    trials = trials_of(faults, arguments.seed, arguments.count, arguments.wrong)
    rows = [_row(trial, arguments.seed) for trial in trials]
    caught = sum(trial.caught_at is not None for trial in trials)
    counts = map(sum, zip(*[row[-3:] for row in rows], strict=True))
    total = ["Total", "", "", f"{caught} of {len(trials)}", *counts]
    print(tabulate([*rows, total], _HEADERS, tablefmt="github"))
    return caught < len(trials)


def _row(trial, seed):
    fault, wrong = trial.fault, trial.wrong
    unflagged = [number for number in wrong if not is_flagged(fault, seed, number)]
    anyway = sum(is_flagged(fault, seed, number, spot_runs=0) for number in wrong)
    print(f"{fault.name}: wrong on {wrong}, with no exit 70 on {unflagged}", file=sys.stderr)
    caught_at = "missed" if trial.caught_at is None else trial.caught_at
    counts = len(wrong), len(wrong) - len(unflagged), anyway
    return [f"`{fault.name}`", fault.area, fault.description, caught_at, *counts]


if __name__ == "__main__":
    sys.exit(main())
