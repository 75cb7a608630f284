import json
import os
from pathlib import Path

import pytest

from tests.commands import chfcheck
from tests.programs import DEADLOCK, ONE_TOKEN, OUTPUT_RACE, saved

pytestmark = pytest.mark.usefixtures("scratch")


def save(*arguments):
    assert chfcheck("check", *arguments, "--save-baseline", "b.json", "--jobs", 1).code == 0
    with open("b.json", encoding="utf-8") as file:
        return file.read()


def changes(*arguments, baseline="b.json"):
    result = chfcheck("check", *arguments, "--baseline", baseline, "--format", "json", "--jobs", 1)
    found = {c["path"]: (c["kind"], c["description"]) for c in result.json["changes"]}
    return result.code, found


def test_a_baseline_depends_on_neither_the_order_nor_the_search():
    a, b = saved("a.chf", ONE_TOKEN), saved("b.chf", OUTPUT_RACE)
    assert save(a, b, "--reduce", "none") == save(f"./{b}", a, "--reduce", "full")
    assert changes(".") == (0, {})


def test_each_changed_new_and_missing_program_is_named():
    save(*[saved(f"{name}.chf", OUTPUT_RACE) for name in ("same", "verdict", "output", "gone")])
    saved("verdict.chf", f"({OUTPUT_RACE}) >> {ONE_TOKEN}")
    saved("output.chf", 'putStr "ab"')
    os.rename("gone.chf", "added.chf")
    code, found = changes(".")
    assert {path: kind for path, (kind, _) in found.items()} == {
        "./verdict.chf": "changed",
        "./output.chf": "changed",
        "./added.chf": "new",
        "gone.chf": "missing",
    }
    assert "was `may, should`, and is now `may, not should`" in found["./verdict.chf"][1]
    assert 'lost "ba"' in found["./output.chf"][1]
    assert code == 1


NO_FORK = """
from calculus.reduction import RULES
from chfcheck import Variant
from machine.ciom1 import CIOM1

VARIANT = Variant(calculus=RULES.without("fork"), machine=CIOM1.rules.without("fork"))
"""


def test_a_change_to_both_semantics_alike_is_caught():
    arguments = saved("a.chf", ONE_TOKEN), "--variant", saved("v.py", NO_FORK)
    save("a.chf")
    assert chfcheck("check", *arguments).code == 0
    code, found = changes(*arguments)
    assert (code, found["a.chf"][0]) == (1, "changed")


def test_a_change_beyond_the_listed_outputs_is_caught():
    dots = 'letrec dots = putStr "." >> dots in future ({}dots) >> return ()'
    save(saved("a.chf", dots.format("")))
    saved("a.chf", dots.format('putStr "." >> ' * 120 + 'putStr "!" >> '))
    assert changes("a.chf")[0] == 1


def test_an_answer_that_a_limit_took_away_is_undecided_and_not_changed():
    save(saved("a.chf", ONE_TOKEN))
    code, found = changes("a.chf", "--max-states", 1, "--spot-runs", 0)
    assert (code, found["a.chf"][0]) == (3, "undecided")


def suite(baseline, stored):
    """Two programs of one name, saved from their parent. The first release did not say that."""
    saved("suite/a.chf", ONE_TOKEN)
    saved("suite/suite/a.chf", OUTPUT_RACE)
    os.makedirs("other/deep")
    assert chfcheck("check", "suite", "--save-baseline", baseline, "--jobs", 1).code == 0
    if stored:
        fields = json.loads(Path(baseline).read_text())
        saved(baseline, json.dumps({key: fields[key] for key in ("format", "kind", "programs")}))


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    ("folder", "baseline"),
    [
        ("suite", "b.json"),
        ("suite", "suite/b.json"),
        ("other/deep", "suite/b.json"),
        ("suite/suite", "other/deep/b.json"),
    ],
)
def test_a_baseline_holds_from_anywhere(scratch, monkeypatch, folder, baseline, stored):
    suite(baseline, stored)
    monkeypatch.chdir(folder)
    programs, baseline = os.path.relpath(scratch / "suite"), os.path.relpath(scratch / baseline)
    assert changes(programs, baseline=baseline) == (0, {})
    assert changes(scratch / "suite", baseline=scratch / folder / baseline) == (0, {})
    outer = os.path.join(programs, "a.chf")
    assert [*changes(outer, baseline=baseline)[1]] == ["suite/suite/a.chf"]
    inner = os.path.relpath(scratch / "suite/suite/a.chf")
    assert [*changes(inner, baseline=baseline)[1]] == ["suite/a.chf"]
    saved(outer, DEADLOCK)
    code, found = changes(programs, baseline=baseline)
    assert (code, [*found], found[outer][0]) == (1, [outer], "changed")


def test_a_baseline_saved_beside_its_folder_moves_with_the_project(scratch, monkeypatch):
    saved("old/programs/a.chf", ONE_TOKEN)
    os.mkdir("old/ci")
    monkeypatch.chdir("old/programs")
    assert chfcheck("check", "a.chf", "--save-baseline", "../ci/b.json").code == 0
    monkeypatch.chdir(scratch)
    os.rename("old", "new")
    assert changes("new/programs", baseline="new/ci/b.json") == (0, {})


def test_a_baseline_serves_a_second_copy_of_the_programs(monkeypatch):
    save(saved("a.chf", ONE_TOKEN))
    saved("copy/a.chf", ONE_TOKEN)
    assert changes("copy")[1].keys() == {"copy/a.chf", "a.chf"}
    monkeypatch.chdir("copy")
    assert changes("a.chf", baseline="../b.json") == (0, {})


def test_links_and_standard_input_keep_their_own_entries(monkeypatch):
    os.symlink(saved("suite/a.chf", ONE_TOKEN), "link.chf")
    arguments = "check", "-", "--jobs", 1
    chfcheck(*arguments, "suite", "link.chf", "--save-baseline", "b.json", stdin=DEADLOCK)
    monkeypatch.chdir("suite")
    result = chfcheck(*arguments, "../link.chf", ".", "--baseline", "../b.json", stdin=DEADLOCK)
    assert "3 agree. No change" in result.out


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: "", "damaged"),
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace("true", '"yes"'), "damaged"),
        (lambda text: text.replace("a.chf", "\\ud800"), "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"saved_from": 1}), "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"saved_from": "\0"}), "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: b"\xff\x00\xfe", "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"programs": {}}), "no programs"),
        (lambda text: '{"format": 1, "programs": []}', "not a baseline"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "newer"),
    ],
)
def test_a_damaged_or_newer_baseline_is_refused(damage, words):
    saved("b.json", damage(save(saved("a.chf", ONE_TOKEN))))
    result = chfcheck("check", "a.chf", "--baseline", "b.json")
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("b.json:")
    assert words in result.err


@pytest.mark.parametrize("option", ["--save-baseline", "-o"])
def test_a_failed_write_leaves_the_old_file_whole(scratch, monkeypatch, option):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    before = save(saved("a.chf", ONE_TOKEN))
    monkeypatch.setattr(os, "fsync", full_disk)
    result = chfcheck("check", saved("a.chf", DEADLOCK), option, "b.json")
    assert (result.code, (scratch / "b.json").read_text()) == (2, before)
    assert "no space left" in result.err
    assert sorted(os.listdir()) == ["a.chf", "b.json"]


def test_a_check_of_nothing_leaves_the_baseline_alone(scratch):
    before = save(saved("a.chf", ONE_TOKEN))
    assert chfcheck("check", "missing.chf", "--save-baseline", "b.json").code == 2
    assert (scratch / "b.json").read_text() == before


def test_a_baseline_among_its_programs_holds_when_their_folder_is_renamed():
    os.makedirs("suite/sub")
    saved("suite/a.chf", ONE_TOKEN), saved("suite/sub/a.chf", DEADLOCK)
    assert chfcheck("check", "suite", "--save-baseline", "suite/b.json", "--jobs", 1).code == 0
    os.rename("suite", "week1")
    assert changes("week1", baseline="week1/b.json") == (0, {})
    saved("week1/sub/a.chf", ONE_TOKEN)
    assert list(changes("week1", baseline="week1/b.json")[1]) == ["week1/sub/a.chf"]
