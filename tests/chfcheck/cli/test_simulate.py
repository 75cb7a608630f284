import pytest

from tests.commands import EXAMPLES, chfcheck
from tests.programs import COUNTING_WHILE_MAIN_WAITS, LEAKY_TAKE, saved

pytestmark = pytest.mark.usefixtures("scratch")

TAKE_TWICE = "main <== takeMVar box >>= k | k = \\x. takeMVar box | box m ()"


def simulate(*arguments):
    result = chfcheck("simulate", *arguments, "--jobs", 1, "--format", "json")
    return result.code, result.json["programs"]


def test_no_example_violates_a_lemma():
    _, programs = simulate(*EXAMPLES.glob("*.chf"), "--max-states", 600)
    assert [p["path"] for p in programs if p["status"] not in ("holds", "unknown")] == []
    assert sum(p["status"] == "holds" for p in programs) >= 20


def test_a_haskell_program_can_be_simulated():
    code, [program] = simulate(saved("a.hs", "main = print (length [1, 2] + 1)"))
    assert (code, program["status"]) == (0, "holds")


def test_every_state_and_step_is_counted():
    """pushTake and takeMVar on the machine, which are one tmvar in the calculus."""
    code, [program] = simulate(saved("a.chf", "main <== takeMVar box | box m ()"))
    counts = [program[key] for key in ("states", "machine_steps", "calculus_steps", "complete")]
    assert (code, counts) == (0, [3, 2, 1, True])


def test_a_violation_shows_the_state_the_step_and_what_the_other_side_could_do():
    arguments = saved("a.chf", TAKE_TWICE), "--variant", saved("v.py", LEAKY_TAKE)
    code, [program] = simulate(*arguments)
    found = program["violation"]
    assert (code, program["status"], found["claim"]) == (1, "violated", "Lemma 4.5")
    assert found["run"][-1] == {"thread": "main", "rule": "pushTake"}
    assert "(main, box, [], [#take, #>>=(k)])" in found["state"]
    assert "main <== takeMVar box >>= k" in found["image"]
    assert found["step"]["rules"] == ["takeMVar"]
    assert "box m -" in found["step"]["image"]
    [answer] = found["answers"]
    assert answer["rules"] == ["tmvar"]
    assert "box m ()" in answer["state"]
    text = chfcheck("simulate", *arguments).out
    assert all(part in text for part in (found["state"], found["step"]["image"], answer["state"]))


def test_a_limit_leaves_it_unknown():
    code, [program] = simulate(saved("a.chf", COUNTING_WHILE_MAIN_WAITS), "--max-states", 50)
    assert (code, program["status"], program["states"]) == (3, "unknown", 50)


def test_bad_input_costs_no_other_file():
    files = saved("bad.chf", "("), "missing.chf", saved("a.cgr", "x"), saved("a.chf", TAKE_TWICE)
    code, programs = simulate(*files)
    assert (code, [p["status"] for p in programs]) == (2, ["error", "error", "error", "holds"])
    assert simulate(*files, "--variant", "tmvar-stays-full")[0] == 1


def test_a_bound_is_not_all_spent_near_the_start():
    """Main's take comes after some 150 steps, and three other threads are always ready."""
    spinning = " | ".join(f"{x} <== letrec go = return () >> go in go" for x in "abc")
    main = "main <== " + "return () >> " * 20 + "takeMVar box >> takeMVar box"
    program = saved("a.chf", f"{main} | box m () | {spinning}")
    code, _ = simulate(program, "--variant", "tmvar-stays-full", "--max-states", 2000)
    assert code == 1
