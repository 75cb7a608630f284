"""`fuzz` and `mutate`."""

from pathlib import Path

import pytest

from chfcheck.languages.chf.reductions.interleaving import InterleavingSpace
from machine.transitions import Machine
from tests.commands import CHFCHECK, check, chfcheck, environment, in_a_process, without_timings

pytestmark = pytest.mark.usefixtures("scratch")


def as_json(*arguments):
    result = chfcheck(*arguments, "--format", "json", "--jobs", 1)
    return result.code, result.json


def test_a_failure_is_written_as_a_program_that_fails_again():
    code, report = as_json("fuzz", "--seed", 1, "--variant", "pmvar-overwrites")
    path = report["failure"]["path"]
    assert (code, path) == (1, f"fuzz-1-{report['failure']['number']}.chf")
    assert report["failure"]["witness"] in Path(path).read_text(encoding="utf-8")
    assert chfcheck("simulate", path, "--variant", "pmvar-overwrites").code == 1
    assert chfcheck("simulate", path).code == 0


@pytest.mark.parametrize("option", ["-o", "--witness"])
def test_the_witness_goes_where_it_is_asked_to(option):
    result = chfcheck("fuzz", "--variant", "cp-moves", option, "w.chf", "--jobs", 1)
    assert "chfcheck simulate w.chf --variant cp-moves" in result.out
    assert [path.name for path in Path().iterdir()] == ["w.chf"]


@pytest.mark.parametrize(
    ("variant", "by"), [("tmvar-stays-full", "verdicts"), ("putstr-adds-newline", "outputs")]
)
def test_without_the_lemmas_verdicts_and_outputs_are_still_compared(variant, by):
    code, report = as_json("fuzz", "--variant", variant, "--no-lemmas")
    assert (code, report["failure"]["by"], report["states"]) == (1, by, 0)
    _, [program] = check(report["failure"]["path"], "--variant", variant, "--reduce", "none")
    assert program["status"] == "disagree"


def test_a_disagreement_that_does_not_replay_is_a_bug_and_no_failure(monkeypatch):
    """A search at `private` that prints too much on the machine, as no plain run does."""
    honest, lies = InterleavingSpace.successors, []

    def successors(space, state):
        if space.level != "private" or not isinstance(space.rules, Machine):
            return honest(space, state)
        lies.extend([output for output, _ in honest(space, state) if output])
        return [(output and "!", target) for output, target in honest(space, state)]

    monkeypatch.setattr(InterleavingSpace, "successors", successors)
    code, out, err = chfcheck("fuzz", "--count", 12, "--no-lemmas", "--jobs", 1)
    assert (code, out) == (70, "")
    assert lies and "on ciom1, the search at --reduce private is wrong" in err


def test_the_report_counts_programs_and_names_rules_that_never_fired():
    code, report = as_json("fuzz", "--count", 7)
    assert (code, report["programs"]) == (0, 7)
    assert sum(report["verdicts"].values()) + report["undecided"] == 7
    assert "Never fired:" in chfcheck("fuzz", "--count", 1).out


def test_little_decided_is_no_pass():
    code, report = as_json("fuzz", "--count", 2, "--max-states", 1, "--reduce", "none")
    assert (code, report["undecided"]) == (3, 2)


def test_time_alone_ends_a_campaign():
    code, report = as_json("fuzz", "--time", 0.001)
    assert code == 0
    assert report["programs"] > 0


def test_a_seed_gives_one_report_whatever_the_hash_seed():
    command = *CHFCHECK, "fuzz", "--seed", 5, "--variant", "branch-keeps-frame", "--format", "json"
    first, second = (in_a_process(*command, env=environment(PYTHONHASHSEED=n)) for n in "12")
    assert first.code == 1
    assert without_timings(first.out) == without_timings(second.out)


def test_mutate_reports_the_check_the_witness_and_the_time():
    code, report = as_json("mutate", "--variant", "sigma-skips-actions")
    [bug] = report["bugs"]
    assert (code, bug["caught"], bug["by"], bug["nodes"]) == (0, True, "simplified form", 2)
    assert {"name", "explanation", "witness", "seconds"} <= bug.keys()


def test_a_bug_that_survives_fails_mutate():
    result = chfcheck("mutate", "--variant", "rho-swaps-put", "--no-lemmas", "--count", 3)
    assert result.code == 1
    assert "rho-swaps-put: SURVIVED 3 programs" in result.out


def test_a_harmless_variant_is_listed_apart_with_its_reason():
    code, report = as_json("mutate", "--variant", "unio-ends-main", "--count", 2)
    [variant] = report["harmless"]
    assert (code, report["bugs"], variant["caught"]) == (0, [], False)
    assert variant["reason"] == "a successful process takes no step"


def test_a_witness_that_fails_the_standard_rules_too_catches_nothing(monkeypatch):
    monkeypatch.setattr("translations.matching.Pair.matches", lambda *arguments: False)
    result = chfcheck("mutate", "--variant", "cp-moves", "--jobs", 1)
    assert result.code == 1
    assert "NOT CAUGHT" in result.out
