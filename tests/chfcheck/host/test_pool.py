import itertools
import math
import multiprocessing
import os

import pytest

from chfcheck.host.jobs import WorkerLost, Workers
from chfcheck.host.jobs.pool import Pool
from tests.commands import EXAMPLES, chfcheck, without_timings
from tests.programs import LEAKY_TAKE, ONE_TOKEN, dying_once, saved

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_come_in_order_and_arguments_are_taken_as_needed(jobs):
    with Workers(jobs) as workers:
        results = list(itertools.islice(workers.map(math.factorial, itertools.count()), 5))
    assert results == [1, 1, 2, 6, 24]
    assert multiprocessing.active_children() == []


def test_a_job_that_raises_or_kills_each_worker_harms_no_other():
    with Workers(2) as workers:
        killing, raising = workers.submit(os._exit, 1), workers.submit(math.factorial, -1)
        sound = workers.submit(math.factorial, 4)
        with pytest.raises(WorkerLost):
            killing.result()
        with pytest.raises(ValueError, match="negative"):
            raising.result()
        assert sound.result() == 24


def test_a_worker_that_dies_costs_no_result(scratch):
    variant = saved("v.py", dying_once(scratch / "died"))
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--variant", variant, "--jobs", 2)
    assert (scratch / "died").exists()
    assert result.code == 0


def test_the_report_does_not_depend_on_the_number_of_workers():
    paths = *sorted(EXAMPLES.glob("[op]*.chf")), saved("bad.chf", "(")
    arguments = "check", *paths, "--variant", saved("v.py", LEAKY_TAKE), "--format", "json"
    alone, shared = (chfcheck(*arguments, "--jobs", jobs) for jobs in (1, 3))
    assert without_timings(alone.out) == without_timings(shared.out)
    assert (alone.code, alone.err) == (shared.code, shared.err)


@pytest.mark.parametrize(("small", "sides"), [(math.inf, []), (0, [("chf",), ("ciom1",)])])
def test_with_no_flag_only_a_large_programs_sides_go_to_workers(monkeypatch, small, sides):
    """What counts as small is set here, so that the speed of the machine does not matter."""
    monkeypatch.setattr("chfcheck.checks.conformance.checking._SECONDS_FOR_A_SMALL_PROGRAM", small)
    monkeypatch.setattr("chfcheck.host.jobs.workers._SECONDS_BEFORE_A_POOL_PAYS", math.inf)
    monkeypatch.setattr("chfcheck.host.jobs.workers.usable_cores", lambda: 2)
    advance, running = Pool.advance, []

    def watched(pool):
        running.append([worker.job.argument.sides for worker in pool._workers if worker.job])
        advance(pool)

    monkeypatch.setattr(Pool, "advance", watched)
    assert chfcheck("check", saved("a.chf", ONE_TOKEN)).code == 0
    assert next(iter(running), []) == sides
