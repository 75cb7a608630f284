"""`chfcheck trace`: its exit codes, and its text for a terminal."""

import re

import pytest

from reports.terminal_text import width_of
from reports.trace import terminal
from reports.trace.ink import Ink
from tests.commands import CHFCHECK, EXAMPLES, chfcheck, environment, in_a_process
from tests.tracing import example

PHILOSOPHERS = EXAMPLES / "two_philosophers.chf"
COUNTING = "letrec count = \\n. seq n (return () >> count (n + 1)) in count 0"


@pytest.mark.parametrize(
    ("name", "options", "sentence"),
    [
        ("hello.chf", ["--to", "doom"], "No run leads to doom: success always stays within reach."),
        ("black_hole.chf", [], "No run leads to success."),
        ("output_race.chf", ["--output", "aa"], 'No successful run prints exactly "aa".'),
        (
            "one_token.chf",
            ["--to", "disagreement"],
            "The sides agree: there is no run to a disagreement.",
        ),
        ("cgr/omega.cgr", [], "No run leads to success."),
    ],
)
def test_a_run_that_does_not_exist_gives_a_sentence(name, options, sentence):
    assert chfcheck("trace", EXAMPLES / name, *options) == (1, f"{sentence}\n", "")


def test_no_file_is_written_for_a_run_that_does_not_exist(tmp_path):
    code, _, err = chfcheck("trace", EXAMPLES / "black_hole.chf", "-o", tmp_path / "run.html")
    assert (code, err, list(tmp_path.iterdir())) == (1, "No run leads to success.\n", [])


@pytest.mark.parametrize("to", ["success", "doom", "disagreement"])
def test_a_limit_is_never_taken_for_an_answer(to):
    options = "--to", to, "--max-states", 30, "--reduce", "none", "--format", "json"
    result = chfcheck("trace", "-", *options, stdin=COUNTING)
    assert (result.code, result.json["status"], result.json["runs"]) == (3, "undecided", [])


@pytest.mark.parametrize("options", [["--on", "m2"], ["--to", "doom", "--output", "a"]])
def test_a_request_that_makes_no_sense_is_refused(options):
    code, out, err = chfcheck("trace", PHILOSOPHERS, *options)
    assert (code, out, err.count("\n")) == (2, "", 1)


def test_the_summary_has_a_column_for_each_thread():
    lines = chfcheck("trace", PHILOSOPHERS, "--to", "doom").out.split("\n")
    heading, *rows = [[cell.strip() for cell in line.split("│")] for line in lines if "│" in line]
    assert heading == ["step", "main", "a", "b"]
    _, main, a, b = [[cell for cell in column if cell] for column in zip(*rows, strict=True)]
    assert main == ["forks a", "forks b", "waits for a"]
    assert (a, b) == (["takes left", "waits for right"], ["takes right", "waits for left"])


@pytest.mark.parametrize("name", ["two_philosophers.chf", "cgr/omega.cgr", "mocaml/unlucky.moc"])
def test_every_line_fits_the_width(name):
    traces = example(name, to="doom"), example(name, to="doom", on="both")
    for trace in traces:
        for ink in (Ink(24), Ink(50, ascii=True), Ink(80)):
            text = terminal.render(trace, "states", ink)
            assert max(map(width_of, text.split("\n"))) <= ink.width
            assert text.isascii() or not ink.ascii


def test_a_console_without_unicode_gets_ascii():
    arguments = "trace", PHILOSOPHERS, "--to", "doom", "--steps"
    text = chfcheck(*arguments, encoding="ascii").out
    assert text == chfcheck(*arguments, "--ascii").out
    assert "[[takeMVar left]]" in text


def test_colour_adds_nothing_to_the_text():
    trace = example("two_philosophers.chf", to="doom")
    coloured, plain = [terminal.render(trace, "rules", Ink(colour=c)) for c in (True, False)]
    assert coloured != plain == re.sub("\x1b\\[[0-9;]*m", "", coloured)


def test_the_page_is_the_same_whatever_the_hash_seed():
    command = *CHFCHECK, "trace", PHILOSOPHERS, "--to", "doom", "--format", "html"
    first, second = [in_a_process(*command, env=environment(PYTHONHASHSEED=s)) for s in "12"]
    assert first == second
    assert first.code == 0
