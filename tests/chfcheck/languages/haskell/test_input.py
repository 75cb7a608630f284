"""Standard input and arguments, as fixed text."""

from pathlib import Path

import pytest

import chfcheck
from tests.chfcheck.languages.haskell import ghc
from tests.chfcheck.languages.haskell.helpers import IMPORTS, load, output, refusal, run, saved
from tests.commands import check
from tests.commands import chfcheck as command

READER = Path(__file__).with_name("programs") / "input" / "Reader.hs"
ECHO = "import System.Environment\nmain = getArgs >>= print >> getContents >>= putStr\n"
ALL_AT_ONCE = ["getContents'", "hGetContents' stdin", "T.getContents"]
STATED = f'-- input: "a\\n"\n-- input: "b"\n-- args: ["x", "y z"]\n{ECHO}'


@pytest.fixture
def text_file(tmp_path):
    (tmp_path / "input.txt").write_text("given\n")
    return tmp_path / "input.txt"


@pytest.mark.parametrize("args", [[], ["-n"], ["a b", ""]])
def test_a_program_reads_what_it_reads_in_ghc(args):
    text = "-3 \nx\né\n\ntext\r\nno end"
    result = command("run", READER, "--input", "-", *[f"--arg={a}" for a in args], stdin=text)
    assert result[:2] == (0, ghc.output_of(READER, text, args))
    assert "checked under the name `main`" in result.err


@pytest.mark.parametrize("action", ALL_AT_ONCE)
def test_all_of_the_input_can_be_read_at_once(action):
    text = f'-- input: "a\\nb"\n{IMPORTS}import qualified Data.Text.IO as T\n'
    assert output(f"{text}main = {action} >>= print") == '"a\\nb"\n'


def test_a_file_states_both_and_what_is_given_comes_first(tmp_path, text_file):
    [path] = saved(tmp_path, [STATED])
    assert command("run", path) == (0, '["x","y z"]\na\nb', "")
    assert command("run", path, "--arg", "1").out == '["1"]\na\nb'
    assert command("run", path, "--input", text_file).out == '["x","y z"]\ngiven\n'
    report = chfcheck.check(chfcheck.load(path, input="", args=[]))
    assert [side.outputs.listed for side in report.sides] == [("[]\n",)] * 2


def test_both_are_empty_by_default_with_a_warning():
    text = f"-- input: a list of names\n-- args: [threads]\n{ECHO}"
    assert output(text) == "[]\n"
    warnings = [(w.place[:2], w.message.partition(";")[0]) for w in load(text).warnings]
    assert warnings == [
        ((4, 8), "the program is checked with no arguments"),
        ((4, 29), "the program is checked with no input"),
    ]
    assert run("main = getLine") == ("", False)


@pytest.mark.parametrize("name", ["trace", "graph", "translate"])
def test_each_command_that_loads_a_file_takes_them(name, tmp_path, text_file):
    [path] = saved(tmp_path, ["main = getLine >>= putStr"])
    result = command(name, path, "--input", text_file)
    assert (result.code, "given" in result.out, result.err) == (0, True, "")


def test_they_reach_the_workers_and_leave_other_languages_alone(tmp_path, text_file):
    saved(tmp_path, [ECHO])
    (tmp_path / "other.chf").write_text('putStr "chf"')
    flags = ["--input", text_file, "--arg", "1", "--jobs", 2, "--format", "json"]
    programs = command("check", tmp_path, *flags).json["programs"]
    assert [p["ciom1"]["outputs"] for p in programs] == [['["1"]\ngiven\n'], ["chf"]]


def test_threads_share_the_lines_and_a_kill_leaves_the_input_usable(tmp_path):
    bodies = [
        "m <- newEmptyMVar; forkIO (getLine >>= putMVar m); l <- getLine; takeMVar m; putStr l",
        "t <- forkIO (void getLine); killThread t; getLine >>= putStr",
    ]
    texts = [f'-- input: "a\\nb\\n"\n{IMPORTS}main = do {{ {body} }}' for body in bodies]
    code, reports = check(*saved(tmp_path, texts), "--expect", "should")
    assert (code, [report["chf"]["outputs"] for report in reports]) == (0, [["a", "b"]] * 2)


@pytest.mark.parametrize(
    ("line", "column"), [('-- input: "open', 11), ('-- input: "a" b', 11), ("-- args: [1]", 10)]
)
def test_a_damaged_line_is_an_error_only_where_it_matters(line, column):
    error = refusal(f"\n{line}\n{ECHO}")
    assert (error.place[:2], "expected a JSON" in error.message) == ((2, column), True)
    assert output(f"{line}\nmain = print 1") == "1\n"


def test_bad_input_is_refused_with_its_place(tmp_path, text_file):
    [path] = saved(tmp_path, [ECHO])
    text_file.write_bytes(b"a\nb\xe9")
    refusals = {
        (path, "--input", text_file): f"{text_file}:2:2: byte 0xE9 is not UTF-8",
        (path, "--input", tmp_path / "none"): "there is no such file",
        (path, "--input", text_file, "-o", text_file): "-o would overwrite",
        ("-", "--input", "-"): "standard input is already in use",
        (path, "--interactive", "--input", "-"): "standard input is already in use",
    }
    for arguments, words in refusals.items():
        result = command("run", *arguments)
        assert (result.code, words in result.err) == (2, True)
    with pytest.raises(chfcheck.InputError, match="limit of 20,000 lines"):
        chfcheck.load(path, input="\n" * 20_001)
    with pytest.raises(TypeError, match="a list of strings"):
        chfcheck.load(path, args="1 2")
