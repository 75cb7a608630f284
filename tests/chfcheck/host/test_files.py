"""A place that cannot be written to is noticed before any rule has run."""

import errno
import os
import socket

import pytest

from chfcheck.host.files import check_writable
from tests.commands import chfcheck
from tests.programs import ONE_TOKEN, saved, with_a_hook

pytestmark = pytest.mark.usefixtures("scratch")


def refusal(*arguments):
    saved("a.chf", ONE_TOKEN)
    result = chfcheck(*arguments, "--variant", saved("v.py", with_a_hook("open('ran', 'w')")))
    assert (result.code, result.out, os.path.exists("ran")) == (2, "", False)
    return result.err


@pytest.mark.parametrize(
    "path", ["x" * 300, "loop", "plug", "a.chf/x", "/dev/fd/987"], ids="{:.12}".format
)
def test_places_that_not_even_root_can_write_to(path):
    os.symlink("loop", "loop")
    with socket.socket(socket.AF_UNIX) as plug:
        plug.bind("plug")
    assert "cannot be written" in refusal("check", "a.chf", "--jobs", 1, "-o", path)


@pytest.mark.parametrize(
    "line",
    [
        "check a.chf --jobs 1 --save-baseline",
        "trace a.chf -o",
        "graph a.chf -o",
        "fuzz --count 3 --jobs 1 --witness",
        "equiv a.chf a.chf --count 3 --save-programs",
    ],
)
def test_each_option_that_names_a_place(line):
    assert "cannot be" in refusal(*line.split(), "x" * 300 + "/y")


def test_a_folder_that_takes_no_new_file(monkeypatch):
    def refuse(path, mode):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("chfcheck.host.files.open", refuse, raising=False)
    assert "read-only file system" in refusal("trace", "a.chf", "-o", "new.json")


def test_a_file_that_is_read_only(monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: not path.endswith("kept.json"))
    assert "permission denied" in refusal("trace", "a.chf", "-o", saved("kept.json", "{}"))


def test_looking_changes_nothing_and_waits_for_no_reader(scratch):
    os.mkfifo("pipe")
    for path in ("new", saved("old", "text"), "pipe", os.devnull):
        check_writable(path)
    assert (sorted(os.listdir()), (scratch / "old").read_text()) == (["old", "pipe"], "text")
