import re
from xml.etree import ElementTree

import pytest

from tests.commands import EXAMPLES, check, chfcheck, verdicts
from tests.programs import DEADLOCK, LEAKY_TAKE, ONE_TOKEN, OUTPUT_RACE, saved

pytestmark = pytest.mark.usefixtures("scratch")

STATED = {"may, should": (True, True), "may, not should": (True, False), "not may": (False, False)}


@pytest.mark.parametrize("level", ["private", "full"])
def test_every_example_gets_its_stated_verdict_on_both_sides(level):
    paths = sorted(EXAMPLES.glob("*.chf"))
    code, programs = check(*paths, "--reduce", level)
    stated = [re.search("-- expect: (.*)", path.read_text("utf-8"))[1] for path in paths]
    assert [verdicts(program) for program in programs] == [[STATED[text]] * 2 for text in stated]
    assert code == 0


def test_the_json_has_the_promised_shape():
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--format", "json", "--reduce", "none")
    (program,) = result.json["programs"]
    assert (result.json["format"], program["path"], program["status"]) == (1, "a.chf", "agree")
    promised = {"may": True, "should": False, "complete": True, "reduce": "none"}
    promised |= {"outputs": [""], "outputs_complete": True}
    for side in (program["chf"], program["ciom1"]):
        assert side.items() >= promised.items()
        assert side["transitions"] >= side["states"] - 1 > 0
        assert side["seconds"] >= 0
    assert (result.code, result.err) == (0, "")


def test_at_most_100_outputs_are_listed_shortest_first():
    text = r'letrec dots = putStr "." >> dots in future dots >> return ()'
    code, (program,) = check(saved("dots.chf", text))
    assert program["chf"]["outputs"] == ["." * n for n in range(100)]
    assert (code, program["chf"]["outputs_complete"]) == (0, False)


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        (DEADLOCK, [], 0),
        (DEADLOCK, ["--expect", "may"], 1),
        (ONE_TOKEN, ["--expect", "may"], 0),
        (ONE_TOKEN, ["--expect", "should"], 1),
        (OUTPUT_RACE, ["--expect", "should"], 0),
        (f"-- expect: not may\n{DEADLOCK}", [], 0),
        (f"-- expect: may, should\n{ONE_TOKEN}", [], 1),
        (f"-- expect: may, not should\n{OUTPUT_RACE}", [], 1),
    ],
)
def test_a_missed_expectation_fails_but_agreeing_on_a_deadlock_does_not(text, options, code):
    found, (program,) = check(saved("a.chf", text), *options)
    assert (found, program["status"]) == (code, "agree")


def test_a_changed_rule_makes_the_sides_disagree():
    code, (program,) = check(saved("a.chf", ONE_TOKEN), "--variant", saved("v.py", LEAKY_TAKE))
    assert (code, program["status"]) == (1, "disagree")
    assert verdicts(program) == [(True, True), (True, False)]


def test_sides_that_differ_only_in_their_outputs_disagree():
    code, (program,) = check(saved("a.chf", 'putStr "a"'), "--variant", "putstr-adds-newline")
    assert (code, program["status"], verdicts(program)) == (1, "disagree", [(True, True)] * 2)
    assert (program["chf"]["outputs"], program["ciom1"]["outputs"]) == (["a\n"], ["a"])


def test_results_are_the_values_that_main_can_return():
    text = r"newMVar 1 >>= \a. future (takeMVar a >> putMVar a 2) >> takeMVar a >>= \n."
    code, (program,) = check(saved("a.chf", text + "return (Just (n * 10))"), "--results")
    assert program["chf"]["results"] == program["ciom1"]["results"] == ["Just 10", "Just 20"]
    assert code == 0


def test_results_are_compared_only_on_request():
    arguments = saved("a.chf", "return (3 - 1)"), "--variant", "op-swaps-operands"
    assert check(*arguments)[0] == 0
    code, (program,) = check(*arguments, "--results")
    assert (code, program["chf"]["results"], program["ciom1"]["results"]) == (1, ["-2"], ["2"])


def test_a_failure_goes_before_bad_input_and_that_before_undecided():
    failing, bad = saved("f.chf", f"-- expect: should\n{DEADLOCK}"), saved("b.chf", "(")
    large = EXAMPLES / "spinlock.chf"
    runs = [[large], [large, bad], [large, bad, failing]]
    assert [check(*paths, "--max-states", 5)[0] for paths in runs] == [3, 2, 1]


def test_a_folder_gives_each_program_once_in_order():
    for name in ("d/b.chf", "d/A.CHF", "d/sub/c.chf", "d/.hidden.chf", "d/notes.txt"):
        saved(name, "return ()")
    _, programs = check("d", "d/b.chf")
    assert [program["path"] for program in programs] == ["d/A.CHF", "d/b.chf", "d/sub/c.chf"]


def test_a_dash_is_standard_input():
    result = chfcheck("check", "-", "--format", "json", stdin=OUTPUT_RACE)
    assert result.json["programs"][0]["ciom1"]["outputs"] == ["ab", "ba"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("put_full", "main waits to put into the full MVar box"),
        ("futures_wait_for_each_other", "a waits for the future b; b waits for the future a"),
        ("black_hole", "x needs itself"),
        ("livelock", "main loops for ever"),
    ],
)
def test_the_table_says_why_a_program_is_not_should_convergent(name, words):
    assert words in chfcheck("check", EXAMPLES / f"{name}.chf").out


def test_haskell_threads_are_numbered_as_in_a_trace():
    assert "thread 1 waits to take" in chfcheck("check", EXAMPLES / "haskell" / "Bank.hs").out


def test_a_bad_run_through_a_sleep_is_pointed_out():
    _, (program,) = check(EXAMPLES / "haskell" / "Sleep.hs")
    assert any("threadDelay on line" in note for note in program["chf"]["notes"])


@pytest.mark.parametrize(
    ("name", "start"),
    [("r.json", "{"), ("r.xml", "<?xml"), ("r.MD", "# "), ("r.html", "<!doctype"), ("r", "prog")],
)
def test_the_format_follows_the_suffix(scratch, name, start):
    assert chfcheck("check", saved("a.chf", ONE_TOKEN), "-o", name) == (0, "", "")
    assert (scratch / name).read_text("utf-8").lower().startswith(start)


def test_junit_has_a_case_of_the_right_kind_for_each_program():
    paths = [saved("ok.chf", "return ()"), saved("failed.chf", DEADLOCK), saved("bad.chf", "(")]
    options = ["--expect", "may", "--max-states", 5, "--format", "junit", "--jobs", 1]
    result = chfcheck("check", *paths, EXAMPLES / "spinlock.chf", *options)
    suite = ElementTree.fromstring(result.out).find("testsuite")
    assert [case[0].tag for case in suite] == ["system-out", "failure", "error", "skipped"]
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == [*"4111"]


@pytest.mark.parametrize("form", ["table", "junit", "markdown", "html"])
def test_names_and_outputs_stay_text(form):
    path = saved("<i>|\x1b[2J.chf", r'putStr "<script>|\ESC[2J"')
    result = chfcheck("check", path, "--format", form)
    assert result.code == 0
    assert "\x1b" not in result.out
    assert form == "table" or not re.search(r"<i>\||<script>\|", result.out)


def test_a_variant_that_breaks_what_the_search_assumes_is_still_decided():
    code, (program,) = check(EXAMPLES / "shared_thunk.chf", "--variant", "enter-before-update")
    assert (code, verdicts(program)) == (0, [(True, True)] * 2)
