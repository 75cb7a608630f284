"""What the tests on generated programs share."""

import random

from calculus.processes import Process
from calculus.reduction import CHF

SEED, PROGRAMS_CHECKED = 3, 400
"""The standard rules pass these programs, and every planted bug fails one of them."""


def random_run(module, seed, length=60):
    """The processes on one run of the calculus. Every name but main is restricted."""
    rng, components = random.Random(seed), module.process.components
    run = [Process(components, frozenset(components) - {"main"})]
    while len(run) < length and (reducts := CHF.reducts(run[-1])):
        run.append(rng.choice(reducts)[1])
    return run
