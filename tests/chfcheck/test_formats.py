"""Files of format 1 must serve in every later release, so their fixtures are never made again."""

import json

import pytest

from tests.commands import ROOT, chfcheck

# These keep their keys and types, but their values depend on the search or the wording.
FREE = {"states", "transitions", "seconds", "reduce", "message", "why"}


@pytest.fixture
def report(monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "fixtures" / "format-1")
    with open("report.json", encoding="utf-8") as file:
        return json.load(file)


def check_again(report, *options):
    paths = [program["path"] for program in report["programs"]]
    return chfcheck("check", *paths, "--results", "--format", "json", "--jobs", 1, *options).json


def assert_extends(new, old, key=None):
    assert type(new) is type(old), key
    if isinstance(old, dict):
        for name, value in old.items():
            assert_extends(new[name], value, name)
    elif isinstance(old, list) and key not in FREE:
        for pair in zip(new, old, strict=True):
            assert_extends(*pair, key)
    elif key not in FREE:
        assert new == old, key


def test_a_report_still_has_all_that_the_first_release_wrote(report):
    assert_extends(check_again(report), report)


def test_a_baseline_of_the_first_release_still_opens_and_matches(report):
    assert check_again(report, "--baseline", "baseline.json")["changes"] == []


def test_a_baseline_of_the_first_release_still_catches_a_change(report):
    options = "--baseline", "baseline.json", "--variant", "put-mvar-overwrites"
    assert {c["path"] for c in check_again(report, *options)["changes"]} == {"deadlock.chf"}
