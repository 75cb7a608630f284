"""A damaged file of any kind gets a result or a clear error: no traceback, and no hang.

CHFCHECK_FUZZ_SECONDS=600 makes this a ten-minute campaign, shared among the readers.
"""

import os
import re
import time
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import chfcheck
from calculus.machinery.errors import InputError
from chfcheck.checks.conformance.baselines import Baseline
from chfcheck.checks.equivalence.laws import read_law
from chfcheck.languages.loading import LANGUAGES, Source
from reports.conformance.data import Report
from tests.commands import EXAMPLES, ROOT
from tests.mutants import mutate

pytestmark = pytest.mark.usefixtures("scratch")

FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
KINDS = [*LANGUAGES, "law", "json"]
SECONDS_EACH = float(os.environ.get("CHFCHECK_FUZZ_SECONDS", 0)) / len(KINDS)
ROUNDS = 60


def samples(kind):
    if kind == "lhs":
        return [
            "Prose.\n\n> " + re.sub("-- .*\n", "", x).replace("\n", "\n> ") for x in samples("hs")
        ]
    paths = [FIXTURES / "baseline.json"] if kind == "json" else EXAMPLES.rglob(f"*.{kind}")
    return [path.read_text(encoding="utf-8") for path in sorted(paths)]


def use(path):
    if path.suffix == ".json":
        baseline = Baseline.read(str(path))
        program = chfcheck.check(FIXTURES / "two_outputs.chf", results=True)
        baseline.changes(Report(programs=tuple(replace(program, path=x) for x in baseline.records)))
    elif path.suffix == ".law":
        read_law(Source.read(path, "chf"))
    else:
        report = chfcheck.check(chfcheck.load(path), reduce="none", max_states=20)
        assert report.status in ("agree", "unknown") or report.claims, report.error


@pytest.mark.parametrize("kind", KINDS)
def test_a_mutated_file_is_used_or_refused(kind, scratch):
    """The file that fails is left in the test's folder."""
    texts, chance, path = samples(kind), Random(0), scratch / f"mutant.{kind}"
    path.write_text(texts[0], encoding="utf-8")
    use(path)
    outcomes, deadline = Counter(), time.monotonic() + SECONDS_EACH
    while outcomes.total() < ROUNDS or len(outcomes) < 2 or time.monotonic() < deadline:
        path.write_bytes(mutate(chance.choice(texts), chance))
        try:
            use(path)
            outcomes["used"] += 1
        except InputError as error:
            assert error.message and error.path == str(path)
            outcomes["refused"] += 1
        assert len(outcomes) == 2 or outcomes.total() < 50 * ROUNDS, "the mutants are all alike"
    print(kind, dict(outcomes))
