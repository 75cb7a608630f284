import pytest

from tests.commands import (
    CHFCHECK,
    EXAMPLES,
    check,
    chfcheck,
    environment,
    in_a_process,
    verdicts,
    without_timings,
)

RACE = "return ()", r"newMVar () >>= \t. future (takeMVar t) >> takeMVar t"


def equiv(*arguments, **options):
    return chfcheck("equiv", *arguments, **options)


def test_a_hit_shows_the_verdicts_the_direction_and_a_trace():
    result = equiv("-e", *RACE)
    assert result.code == 1
    assert "A and B have type IO ()." in result.out
    assert "with B   may, not should   may, not should" in result.out
    assert "A ≤⇓ B fails" in result.out and "≤↓" not in result.out
    assert "main waits to take from the empty MVar t" in result.out


def test_a_console_without_unicode_gets_ascii():
    out = equiv("-e", "f", r"\x. f x", encoding="ascii").out
    assert "B <=may A fails" in out and "?" not in out and "\\x" not in out


def test_json_names_the_failing_direction_and_has_a_run_of_each_program():
    report = equiv("-e", "return ()", "takeMVar a", "--format", "json").json
    assert (report["format"], report["status"]) == (1, "told-apart")
    assert {"convergence": "may", "left": "A", "right": "B", "on": ["chf", "ciom1"]} in report[
        "fails"
    ]
    assert [(t["to"], t["status"]) for t in report["traces"]] == [
        ("success", "found"),
        ("doom", "found"),
    ]


def test_the_saved_programs_pass_check_with_the_verdicts_shown(tmp_path):
    assert equiv("-e", *RACE, "--save-programs", tmp_path / "new").code == 1
    code, (first, second) = check(tmp_path / "new")
    assert code == 0
    assert (verdicts(first), verdicts(second)) == ([(True, True)] * 2, [(True, False)] * 2)


def test_with_no_hit_it_counts_and_claims_nothing():
    result = equiv("-e", "return x >>= f", "f x", "--count", 7)
    assert result.code == 0
    assert "7 contexts tried, up to size 2, 0 undecided" in result.out
    assert "equivalent" not in result.out.lower()


def test_too_few_states_leave_it_undecided():
    assert equiv("-e", *RACE, "--count", 5, "--max-states", 1).code == 3


def test_a_difference_in_output_is_pointed_out_but_is_no_witness():
    result = equiv("-e", 'putStr "a"', 'putStr "b"', "--count", 2)
    assert result.code == 0
    assert 'only A has a successful run that prints "a"' in result.out


def test_a_program_is_compared_with_its_translation(tmp_path):
    original, simplified = EXAMPLES / "race.chf", tmp_path / "simplified.chf"
    simplified.write_text(chfcheck("translate", original, "--to", "simplified").out)
    assert equiv(original, simplified, "--count", 5).code == 0


def test_one_side_may_use_the_data_types_of_the_other():
    assert equiv("-e", "Red", "data Colour = Red | Green; Green").code == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-e", "True", "return 1"], "the first has type Bool, and the second has type IO Int"),
        (["-e", "x + 1", "if x then 1 else 2"], "(where x :: Int), and the second has type Int"),
        (["-e", "True", "x = True"], "the first has type Bool, and the second is a process"),
        (["-e", "x", "f ("], "B:1:"),
        (["-e", "x", " "], "B: the text is empty"),
        (["-e", "x"], "two texts"),
        (["-e", "y = x", "x = True | y = x"], "needs `x` from its context"),
        (["-e", "data T = A; A", "data T = A | B; A"], "T"),
        (["f x", "g x"], "give -e"),
        ([EXAMPLES / "race.chf", EXAMPLES / "mocaml" / "race.moc"], "not .chf with .moc"),
        ([EXAMPLES / "mocaml"], "no .law files"),
    ],
)
def test_bad_input(arguments, message):
    result = equiv(*arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("text", "code", "told"),
    [
        ("-- law: holds\nTrue\n~\nFalse", 1, "1 broken"),
        ("-- law: fails\nTrue\n~\nFalse", 0, "1 as stated"),
        ("True\n~\nFalse", 1, "1 refuted"),
        ("-- law: fails\nTrue\n~\nTrue", 3, "1 not refuted"),
        ("True\n~\nTrue", 0, "1 not refuted"),
        ("-- law: maybe\nTrue\n~\nTrue", 2, "my.law:1:9: expected `holds` or `fails`"),
        ("True\nTrue", 2, "a law has two sides"),
        ("True\n~\n\nTrue )", 2, "my.law:4:6:"),
    ],
)
def test_a_law_is_held_to_what_it_states(tmp_path, text, code, told):
    (tmp_path / "my.law").write_text(text)
    result = equiv(tmp_path, "--jobs", 1)
    assert result.code == code
    assert told in result.out + result.err


def test_the_report_depends_on_neither_hashing_nor_workers():
    laws = [EXAMPLES / "laws" / f"{name}.law" for name in ("read_twice", "beta")]
    command = [*CHFCHECK, "equiv", *laws, "--count", 40, "--format", "json"]
    first, second = [
        in_a_process(*command, "--jobs", n, env=environment(PYTHONHASHSEED=str(n))) for n in (1, 2)
    ]
    assert first.code == 0
    assert without_timings(first.out) == without_timings(second.out)
