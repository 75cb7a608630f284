"""Compares raw searches at `private` and `full` with the plain search, on generated programs.

Each program is searched plain, padded with pure work, under tiny thresholds, and without output.
"""

import argparse
import gc
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from functools import partial

from tabulate import tabulate

from chfcheck.checks.conformance.settings import sides_in
from chfcheck.languages.chf.program import ChfProgram
from tests.soundness.campaign import examine, searches
from tests.soundness.cases import family_of, forms_of


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.soundness", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the number of the first program")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes to use")
    parser.add_argument("--exceptions", action="store_true", help="programs that throw and kill")
    parser.add_argument("--on", type=sides_in, default=ChfProgram.sides, help="as for `check`")
    arguments = parser.parse_args()
    numbers = range(arguments.first, arguments.first + arguments.count)
    numbers = [~number for number in numbers] if arguments.exceptions else numbers
    whole, failed, seconds = Counter(), 0, 0.0
    for result, spent in _results(arguments.seed, numbers, arguments.jobs, arguments.on):
        whole.update(result.whole)
        seconds += spent
        if result.differences:
            failed += 1
            print(_finding(arguments.seed, result), flush=True)
    families = Counter(map(family_of, numbers))
    print(f"Programs: {', '.join(f'{n} from {family}' for family, n in families.items())}\n")
    print(_table(whole, len(numbers), arguments.on))
    print(f"\n{failed} of {len(numbers)} programs show a difference ({seconds:.0f} s of CPU)")
    return bool(failed)


def _results(seed, numbers, jobs, sides):
    if jobs == 1:
        yield from map(partial(_timed, seed, sides), numbers)
    else:
        with ProcessPoolExecutor(jobs) as pool:
            yield from pool.map(partial(_timed, seed, sides), numbers, chunksize=20)


def _timed(seed, sides, number):
    # Terms are many and short-lived, and hardly any are in cycles.
    gc.set_threshold(100_000)
    began = time.process_time()
    return examine(seed, number, sides), time.process_time() - began


def _finding(seed, result):
    """The first form that differs, as a file that chfcheck reads."""
    form = forms_of(seed, result.number)[result.differences[0][0].way]
    values = [(field, getattr(form.tuning, field.name)) for field in fields(form.tuning)]
    changed = ", ".join(f"{f.name}={value}" for f, value in values if value != f.default)
    differences = [f"{search} {complaint}" for search, complaint in result.differences]
    comments = [f"seed {seed}, program {result.number}", *differences, f"Tuning({changed})"]
    return "".join(f"-- {comment}\n" for comment in comments) + f"{form.text}\n"


def _table(whole, count, sides):
    rows = {}
    for search in searches(sides):
        rows.setdefault((search.way, f"`{search.level}`"), []).append(whole[search])
    outcomes = [f"{how}, {side}" for how in ("Whole", "Cut short") for side in sides]
    cells = [[*row, *counts, *[count - n for n in counts]] for row, counts in rows.items()]
    return tabulate(cells, ["Way", "Level", *outcomes], tablefmt="github")


if __name__ == "__main__":
    sys.exit(main())
