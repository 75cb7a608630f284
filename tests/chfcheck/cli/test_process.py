"""What shows only in a process of its own: signals, pipes, terminals and hash seeds."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from chfcheck import __version__
from tests.commands import CHFCHECK, EXAMPLES, chfcheck, environment, in_a_process, without_timings
from tests.programs import COUNTING_WHILE_MAIN_WAITS, LEAKY_TAKE, ONE_TOKEN, saved, with_a_hook

pytestmark = pytest.mark.usefixtures("scratch")


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment()} | options
    return subprocess.Popen([*CHFCHECK, *map(str, arguments)], **options)


def test_python_m_gives_the_version():
    assert in_a_process(*CHFCHECK, "--version") == (0, f"chfcheck {__version__}\n", "")


def test_a_small_check_imports_no_heavy_library():
    script = "import sys, chfcheck.cli; chfcheck.cli.main(sys.argv[1:]); print(*sys.modules)"
    result = in_a_process(sys.executable, "-c", script, "check", EXAMPLES / "race.chf", "--jobs", 1)
    assert "1 agree" in result.out
    heavy = {"distributed", "hypothesis", "jinja2", "networkx", "tree_sitter"}
    assert heavy.isdisjoint(result.out.split())


def test_workers_may_be_spawned():
    script = (
        "import multiprocessing, sys, chfcheck.cli; multiprocessing.set_start_method('spawn');"
        "sys.exit(chfcheck.cli.main(sys.argv[1:]))"
    )
    arguments = "check", saved("a.chf", ONE_TOKEN), "--variant", saved("v.py", LEAKY_TAKE)
    spawned = in_a_process(sys.executable, "-c", script, *arguments, "--jobs", 2)
    assert spawned == chfcheck(*arguments, "--jobs", 1)
    assert spawned.code == 1


def test_the_same_bytes_whatever_the_hash_seed():
    paths = [EXAMPLES / name for name in ("race.chf", "haskell/Bank.hs", "mocaml/join.moc")]
    command = *CHFCHECK, "check", *paths, "--results", "--format", "json"
    first, second = (in_a_process(*command, env=environment(PYTHONHASHSEED=n)) for n in "12")
    assert first.code == 0
    assert without_timings(first.out) == without_timings(second.out)


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_reports_what_was_finished_and_leaves_no_worker(scratch, jobs):
    """The rule hangs on all programs but the first, which is done once each worker hangs."""
    hang = "if 'NewMVar' in repr(at.action): open(f'hanging-{os.getpid()}', 'w'); time.sleep(600)"
    arguments = saved("a.chf", "return ()"), saved("b.chf", ONE_TOKEN), saved("c.chf", ONE_TOKEN)
    options = "--variant", saved("v.py", with_a_hook(hang)), "--format", "json", "--jobs", jobs
    with start(
        "check", *arguments, *options, "--save-baseline", "b.json", process_group=0
    ) as child:
        while len(list(scratch.glob("hanging-*"))) < jobs:
            assert child.poll() is None
            time.sleep(0.02)
        os.killpg(child.pid, signal.SIGINT)
        out, err = child.communicate()
    report = json.loads(out)
    assert [(p["path"], p["status"]) for p in report["programs"]] == [("a.chf", "agree")]
    assert (child.returncode, report["interrupted"]) == (130, True)
    assert b"Traceback" not in err
    assert not (scratch / "b.json").exists()
    with pytest.raises(ProcessLookupError):
        os.killpg(child.pid, 0)


@pytest.mark.parametrize("command", ["check", "run"])
def test_a_closed_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    with start(command, EXAMPLES / "hello.chf", stdout=writer) as child:
        os.close(writer)
        assert (child.stderr.read(), child.wait()) == (b"", 141)


def on_a_terminal(*arguments, **variables):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    env = environment(**{"TERM": "xterm", "NO_COLOR": "", **variables})
    shown = b""
    with start(*arguments, stdout=theirs, stderr=theirs, env=env), open(ours, "rb", 0) as screen:
        os.close(theirs)
        with suppress(OSError):
            while piece := screen.read(4096):
                shown += piece
    return shown.decode()


def test_a_terminal_gets_colour_unless_it_is_refused():
    assert "\x1b[" in on_a_terminal("check", EXAMPLES / "hello.chf")
    assert "\x1b[" not in on_a_terminal("check", EXAMPLES / "hello.chf", NO_COLOR="1")


def test_only_a_terminal_gets_progress():
    path = saved("a.chf", COUNTING_WHILE_MAIN_WAITS)
    arguments = "check", path, "--reduce", "none", "--timeout", 4, "--jobs", 1
    assert "states on ciom1" in on_a_terminal(*arguments)
    assert chfcheck(*arguments).err == ""


def test_the_table_fits_the_terminal():
    names = "two_philosophers.chf", "futures_wait_for_each_other.chf"
    paths = [saved(f"examples/{name}", (EXAMPLES / name).read_bytes()) for name in names]
    shown = on_a_terminal("check", *paths, NO_COLOR="1")
    lines = [line.rpartition("\r")[2] for line in shown.split("\r\n")]
    assert max(map(len, lines)) <= 80
    assert re.fullmatch(rf"{paths[0]} +may, not should .* agree", lines[1])
