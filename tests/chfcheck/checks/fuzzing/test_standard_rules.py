"""The rules as they stand in calculus/, machine/ and translations/, on generated programs."""

import shutil

import pytest

from tests.commands import CHFCHECK, ROOT, chfcheck, environment, in_a_process
from tests.generated import PROGRAMS_CHECKED, SEED

FUZZ = "fuzz", "--seed", SEED, "--count", PROGRAMS_CHECKED, "--jobs", 1, "--format", "json"


def test_they_pass_and_every_rule_fires(scratch):
    result = chfcheck(*FUZZ)
    assert (result.json["failure"], result.code) == (None, 0)
    assert result.json["programs"] == PROGRAMS_CHECKED
    assert result.json["undecided"] <= PROGRAMS_CHECKED // 10
    assert [rule for side in result.json["rules"].values() for rule in side if not side[rule]] == []


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("calculus/rules.py", "at.plug(Return(e), {x: MVar(None)})", "at.plug(Return(e))"),
        ("machine/m1.py", "s.to(y, S)", "s.to(s.control, S)"),
    ],
)
def test_an_edit_in_place_fails_them(tmp_path, path, old, new):
    for package in ("calculus", "machine"):
        shutil.copytree(ROOT / package, tmp_path / package)
    text = (ROOT / path).read_text(encoding="utf-8")
    assert text.count(old) == 1
    (tmp_path / path).write_text(text.replace(old, new), encoding="utf-8")
    result = in_a_process(*CHFCHECK, *FUZZ, cwd=tmp_path, env=environment())
    assert (result.code, result.json["failure"]["by"]) == (1, "Lemma 4.5")
