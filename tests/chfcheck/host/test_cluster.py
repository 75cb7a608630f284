"""Against a real Dask scheduler and worker processes, which these tests start on loopback."""

import socket
import sys

import pytest

from tests.commands import EXAMPLES, chfcheck, without_timings
from tests.programs import LEAKY_TAKE, ONE_TOKEN, dying_once, saved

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
