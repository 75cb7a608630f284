import pytest

from tests.commands import EXAMPLES, check, chfcheck, verdicts
from tests.programs import COUNTING_WHILE_MAIN_WAITS, DEADLOCK, ONE_TOKEN, OUTPUT_RACE, saved

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("on", ["chf", "iom1", "ciom1"])
def test_standard_output_is_exactly_the_programs(on):
    path = saved("a.chf", 'print (6 * 7) >> putStr "λ"')
    assert chfcheck("run", path, "--on", on) == (0, "42\nλ", "")


def test_m1_evaluates_and_performs_no_action():
    result = chfcheck("run", saved("a.chf", r'(\s. putStr s) "never"'), "--on", "m1")
    assert (result.code, result.out) == (0, "")
    assert "with the value putStr" in result.err


@pytest.mark.parametrize("on", ["chf", "ciom1"])
def test_the_random_scheduler_finds_each_order_and_repeats_from_its_seed(on):
    arguments = "run", saved("a.chf", OUTPUT_RACE), "--on", on, "--scheduler", "random", "--seed"
    first, second = ([chfcheck(*arguments, seed).out for seed in range(20)] for _ in range(2))
    assert first == second
    assert set(first) == {"ab", "ba"}


@pytest.mark.parametrize("on", ["chf", "ciom1"])
def test_round_robin_starves_no_thread(on):
    assert chfcheck("run", EXAMPLES / "busy_wait.chf", "--on", on).code == 0


@pytest.mark.parametrize(
    ("text", "code", "outcome", "words"),
    [
        (DEADLOCK, 1, "stuck", "main waits to put into the full MVar box"),
        ("letrec loop = return () >> loop in loop", 1, "loops", "loops for ever"),
        (COUNTING_WHILE_MAIN_WAITS, 3, "unknown", "--max-states"),
    ],
)
def test_a_run_that_does_not_finish_says_why(text, code, outcome, words):
    arguments = "run", saved("a.chf", text), "--max-states", 50 if code == 3 else 5000
    result = chfcheck(*arguments)
    assert (result.code, result.out) == (code, "")
    assert words in result.err
    assert chfcheck(*arguments, "--format", "json").json["outcome"] == outcome


def test_steps_have_the_papers_rule_names_and_states_that_read_back():
    path = saved("a.chf", r"data T = T; newMVar T >>= \box. takeMVar box")
    run = chfcheck("run", path, "--on", "chf", "--format", "json").json
    assert (run["format"], run["outcome"], run["output"]) == (1, "success", "")
    assert [step["rule"] for step in run["steps"]] == ["nmvar", "lunit", "lbeta", "cp", "tmvar"]
    assert {step["thread"] for step in run["steps"]} == {"main"}
    assert check(saved("last.chf", run["steps"][-1]["state"]), "--results")[1][0]["chf"][
        "results"
    ] == ["T"]
    shown = chfcheck("run", path, "--on", "chf", "--steps").out.splitlines()
    assert [line.split()[2] for line in shown[1:-1]] == [step["rule"] for step in run["steps"]]


@pytest.mark.parametrize("to", ["core", "simplified"])
@pytest.mark.parametrize("options", [[], ["--unicode"]])
def test_a_translation_is_a_program_with_the_same_verdict(to, options):
    text = chfcheck("translate", saved("a.chf", ONE_TOKEN), "--to", to, *options).out
    assert verdicts(check(saved("b.chf", text))[1][0]) == [(True, False)] * 2


def test_the_machine_is_loaded_with_the_simplified_program():
    path = saved("a.chf", "main <== takeMVar box | box m content | content = True")
    loaded = chfcheck("translate", path, "--to", "machine").out
    assert "content |-> True" in loaded
    assert "{(main, takeMVar box, [], [])}" in loaded
