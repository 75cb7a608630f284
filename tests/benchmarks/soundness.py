"""Compares `private` and `full` with the plain search on generated programs.

python -m tests.benchmarks.soundness [--seed N] [--count N] [--scripts]

With --scripts the programs are too large for the plain search, and `private` is the reference.
"""

import argparse
import sys
from collections import Counter

from calculus.notation.printer import show_module
from chfcheck.chf.program import ChfProgram
from chfcheck.fuzzing import generate
from chfcheck.search.endings import run_to
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import outputs_of
from tests.benchmarks.scripts import scripted

PLAIN = Limits(max_states=20_000)
REDUCED = Limits(max_states=20_000)
# Each state of an endless reduced search stands for many steps.
BRIEF = Limits(max_states=12)


def faults_in(module, tally, reference="none", plain_limits=PLAIN):
    """Where a reduced search contradicts the plain one, or decides less, on either side."""
    program = ChfProgram(module)
    faults = []
    for side in program.sides:
        semantics = program.semantics(side)
        plain = search(semantics, reference, plain_limits)
        expected = outputs_of(plain, plain_limits)
        tally[side, "decided in full" if plain.complete else "cut short"] += 1
        for level in ("private", "full")[reference == "private" :]:
            found = search(semantics, level, REDUCED if plain.complete else BRIEF)
            faults += [f"{side}, {level}: {f}" for f in _differences(plain, expected, found)]
            faults += [f"{side}, {level}: {f}" for f in _bad_replays(semantics, found)]
    return faults


def _differences(plain, expected, found):
    outputs = outputs_of(found, PLAIN)
    if plain.complete and not found.complete:
        yield "left undecided"
    for question in ("may", "should"):
        if {getattr(plain, question), getattr(found, question)} == {True, False}:
            yield f"differs on {question}"
    if expected.exact and (extra := outputs.not_in(expected)) is not None:
        yield f"invents the output {extra!r}"
    if outputs.exact and (lost := expected.not_in(outputs)) is not None:
        yield f"loses the output {lost!r}"


def _bad_replays(semantics, found):
    for goals, succeeds in ((found.graph.successes, True), (found.doomed, False)):
        for goal in goals[:1]:
            run = run_to(found, goal)
            printed = "".join(output for output, _ in found.graph.path_to(goal))
            if semantics.is_successful(run[-1].state if run else semantics.start()) != succeeds:
                yield "a replay ends in the wrong kind of state"
            if "".join(step.output for step in run) != printed:
                yield "a replay prints something else"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--scripts", action="store_true")
    arguments = parser.parse_args()
    tally = Counter()
    failed = 0
    for number in range(arguments.count):
        module = (scripted if arguments.scripts else generate)(arguments.seed, number)
        if faults := faults_in(module, tally, "private" if arguments.scripts else "none"):
            failed += 1
            print(f"-- program {number}: {'; '.join(faults)}\n{show_module(module)}", flush=True)
    for (side, outcome), count in sorted(tally.items()):
        print(f"{side}: the reference search was {outcome} on {count}")
    print(f"{failed} of {arguments.count} programs show a difference")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
