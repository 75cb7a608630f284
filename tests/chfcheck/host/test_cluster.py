"""Against a real Dask scheduler and worker processes, which these tests start on loopback."""

import math
import os
import socket
import subprocess
import sys
import warnings
from contextlib import ExitStack

import pytest

from calculus.machinery.errors import InputError
from chfcheck.host.jobs import WorkerLost, Workers
from chfcheck.host.jobs.cluster import Cluster
from tests.commands import EXAMPLES, chfcheck, environment, without_timings
from tests.programs import LEAKY_TAKE, ONE_TOKEN, dying_once, saved, with_a_hook

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The workers start in another folder, so they cannot read a test's files by their names."""
    distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        n_workers=2,
        threads_per_worker=2,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster:
        yield cluster.scheduler_address


PROGRAMS = [EXAMPLES / name for name in ("one_token.chf", "output_race.chf", "put_last.chf")]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["check", *PROGRAMS, EXAMPLES / "haskell" / "Logger.hs", "bad.chf"], 2),
        (["check", *PROGRAMS, "--variant", "leaky.py"], 1),
        (["simulate", *PROGRAMS, "--variant", "leaky.py"], 1),
        (["fuzz", "--seed", 1, "--count", 3], 0),
        (["mutate", "--variant", "leaky.py"], 0),
        (["fuzz", "--count", 3, "--variant", EXAMPLES / "variants" / "swap_mvar.py"], 0),
    ],
    ids=["check", "variant", "simulate", "fuzz", "mutate", "primitive"],
)
def test_a_cluster_gives_the_report_that_one_process_does(address, arguments, code):
    saved("bad.chf", "(")
    saved("leaky.py", LEAKY_TAKE)
    there = chfcheck(*arguments, "--format", "json", "--cluster", address)
    here = chfcheck(*arguments, "--format", "json", "--jobs", 1)
    assert without_timings(there.out) == without_timings(here.out)
    assert there.code == here.code == code


def test_a_worker_that_dies_costs_no_result(address, scratch):
    variant = saved("v.py", dying_once(scratch / "died"))
    result = chfcheck("check", *PROGRAMS, "--variant", variant, "--cluster", address)
    assert (scratch / "died").exists()
    assert result.code == 0
    assert "3 agree" in result.out


@pytest.mark.parametrize("pattern", ["tcp://127.0.0.1:{port}", "nonsense://"])
def test_an_address_with_no_scheduler_is_bad_input(monkeypatch, pattern):
    pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    monkeypatch.setattr("chfcheck.host.jobs.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = pattern.format(port=deaf.getsockname()[1])
        result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--cluster", address)
    assert (result.code, result.out) == (2, "")
    assert "no Dask scheduler answers" in result.err


def test_a_missing_extra_gives_one_line_that_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--cluster", "inproc://nowhere")
    assert result == (
        2,
        "",
        "chfcheck: --cluster needs an extra: pip install 'chfcheck[cluster]'\n",
    )


@pytest.mark.parametrize(("package", "is_told"), [("python", False), ("distributed", True)])
def test_only_another_version_of_dask_is_warned_of(address, package, is_told):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        Cluster(address).close()
        warnings.warn(f"Mismatched versions found\n\n| {package} | 1 | 1 | 2 |", stacklevel=1)
    assert any("Mismatched" in str(warning.message) for warning in told) == is_told


def test_nothing_travels_as_code(address, monkeypatch):
    """Code is for one version of Python alone. It is cloudpickle that would send it."""
    sent = []
    monkeypatch.setattr("cloudpickle.cloudpickle._function_getstate", sent.append)
    assert chfcheck("check", saved("a.chf", ONE_TOKEN), "--cluster", address).code == 0
    assert sent == []


def test_a_worker_with_another_version_is_refused_even_if_it_joins_later(address, monkeypatch):
    with Workers(cluster=address) as workers:
        assert workers.submit(math.factorial, 4).result() == 24
        monkeypatch.setattr("chfcheck.host.jobs.cluster.__version__", "99")
        with pytest.raises(InputError, match="joined later needs chfcheck 99 installed, and has"):
            workers.submit(math.factorial, 4).result()
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--cluster", address)
    assert (result.code, result.out) == (2, "")
    assert "the Dask worker tcp://127.0.0.1" in result.err


class OwnCluster(ExitStack):
    """A scheduler and one worker, which nothing starts again."""

    def start(self, prelude=""):
        pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
        self.scheduler = self._serve("Scheduler(dashboard=False, port=0, ")
        address = self.scheduler.stdout.readline().strip()
        self.worker = self._serve(f"Worker({address!r}, nthreads=8, local_directory='.', ", prelude)
        self.worker.stdout.readline()
        return address

    def _serve(self, opening, prelude=""):
        script = f"""
import asyncio, distributed, os, sys
{prelude}
async def main():
    async with distributed.{opening}host="127.0.0.1", dashboard_address="127.0.0.1:0") as node:
        print(node.address, flush=True)
        await node.finished()
asyncio.run(main())
"""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        process = subprocess.Popen([sys.executable, "-c", script], env=environment(), **options)
        self.enter_context(process)
        self.callback(process.kill)
        return process


@pytest.fixture
def own(monkeypatch):
    monkeypatch.setattr("chfcheck.host.jobs.cluster._SECONDS_FOR_A_NEW_WORKER", 0)
    with OwnCluster() as cluster:
        yield cluster


@pytest.mark.parametrize(
    ("victim", "words"), [("worker", "every Dask worker was lost"), ("scheduler", "scheduler was")]
)
def test_what_was_finished_outlives_the_cluster(own, monkeypatch, victim, words):
    """One side of the first program never ends. The victim dies once all else is done."""
    advance = Cluster.advance

    def killing(cluster):
        if len(cluster._futures) == 1:
            getattr(own, victim).kill()
        advance(cluster)

    monkeypatch.setattr(Cluster, "advance", killing)
    programs = saved("a.chf", ONE_TOKEN), saved("b.chf", "return ()")
    stalling = saved("v.py", with_a_hook("time.sleep(600)"))
    options = "--variant", stalling, "--format", "json", "--save-baseline", "b.json"
    result = chfcheck("check", *programs, *options, "--cluster", own.start())
    lost, finished = result.json["programs"]
    assert (result.code, lost["status"], finished["status"]) == (3, "unknown", "agree")
    assert words in lost["notes"][0]
    assert result.err == "b.json: the baseline is not saved, since workers were lost\n"
    assert not os.path.exists("b.json")


def test_a_job_for_a_scheduler_that_has_gone_is_lost(own):
    with Workers(cluster=own.start()) as workers:
        assert workers.submit(math.factorial, 4).result() == 24
        own.scheduler.terminate()
        own.scheduler.wait()
        for _ in range(2):
            with pytest.raises(WorkerLost, match="scheduler"):
                workers.submit(math.factorial, 4).result()


@pytest.mark.parametrize(
    "prelude",
    [
        "sys.modules['chfcheck'] = None",
        "import chfcheck; del chfcheck.__version__; chfcheck.__getattr__ = lambda _: os._exit(1)",
    ],
    ids=["missing", "crashing"],
)
def test_a_worker_that_cannot_be_checked_is_refused(own, prelude):
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--cluster", own.start(prelude))
    assert (result.code, result.out) == (2, "")
    assert "cannot be checked" in result.err
