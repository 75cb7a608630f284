import os

import pytest

from tests.commands import check, chfcheck, verdicts
from tests.programs import LEAKY_TAKE, ONE_TOKEN, saved

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("return ()\n>>= )", 2, 5, "expected an expression"),
        ("return ()\n>> return y", 2, 11, "`y` is unbound"),
        ("takeMVar True", 1, 10, "has type Bool"),
        ("newMVar () >>= \\x.\nseq x (return ())", 2, 5, "`seq`"),
        ("main <== return ()\n| x = True\n| x = False", 3, 3, "introduced twice"),
        ("\ncase True of { True -> return () }", 2, 1, "alternative for `False`"),
    ],
)
def test_an_error_has_its_place_and_the_other_files_are_checked(text, line, column, words):
    paths = saved("bad.chf", text), saved("good.chf", ONE_TOKEN)
    result = chfcheck("check", *paths, "--format", "json", "--jobs", 1)
    bad, good = result.json["programs"]
    assert (result.code, bad["status"], good["status"]) == (2, "error", "agree")
    assert (bad["error"]["line"], bad["error"]["column"]) == (line, column)
    assert words in bad["error"]["message"]
    assert result.err.splitlines() == [
        f"bad.chf:{line}:{column}: {bad['error']['message']}",
        "    " + text.split("\n")[line - 1],
        "    " + "^".rjust(column),
    ]


@pytest.mark.parametrize("command", ["check", "simulate", "run", "trace", "graph", "translate"])
@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("empty.chf", "empty"),
        ("binary.chf", "binary"),
        ("comment.chf", "no program"),
        ("folder", "folder"),
        ("missing.chf", "no such file"),
        ("folder/notes.txt", "suffix"),
    ],
)
def test_checking_nothing_is_never_a_pass(command, path, words):
    saved("empty.chf", "")
    saved("binary.chf", bytes(range(256)))
    saved("comment.chf", "-- to do")
    saved("folder/notes.txt", "return ()")
    result = chfcheck(command, path)
    assert result.code == 2
    assert result.err.startswith(f"{path}:")
    assert words in result.err.removeprefix(path)


PROCESS = """-- Café: the future may be first.
nu x t.
  main <== takeMVar x >>= \\v. case v of { True -> putStr "yes"; False -> putStr "no" }
| t <== putMVar x True >> takeMVar x
| x m -
"""
PASTED = {"nu ": "ν", "<==": "⇐", ">>=": "≫=", "\\": "λ", " ->": " →", "m -": "m −"}
HASKELL = """import Control.Concurrent
-- Café: the thread may be first.
main = do
        x <- newMVar ()
        _ <- forkIO (takeMVar x)
        takeMVar x
        putStr "yes"
"""


def pasted(text):
    for plain, symbol in PASTED.items():
        text = text.replace(plain, symbol)
    return text


def test_files_as_people_save_them_give_the_same_result():
    paths = [
        saved("pasted.chf", pasted(PROCESS)),
        saved("bird.lhs", "Prose.\n\n" + "".join(f"> {x}\n" for x in HASKELL.splitlines())),
        saved("latex.lhs", f"Prose.\n\\begin{{code}}\n{HASKELL}\\end{{code}}\n"),
    ]
    for suffix, text in [("chf", PROCESS), ("hs", HASKELL)]:
        paths += [
            saved(f"marked.{suffix}", text.encode("utf-8-sig")),
            saved(f"wide.{suffix}", text.encode("utf-16")),
            saved(f"latin.{suffix}", text.encode("latin-1")),
            saved(f"windows.{suffix}", text.replace("\n", "\r\n")),
            saved(f"tabs.{suffix}", text.replace(" " * 8, "\t", 2).replace("| ", "|\t")),
            saved(f"unfinished.{suffix}", text.rstrip()),
            saved(f"spaces.{suffix}", text.replace(" ", "\N{NO-BREAK SPACE}")),
            saved(f"capitals.{suffix.upper()}", text),
        ]
    code, programs = check(*paths)
    assert code == 0
    assert [(verdicts(p), p["chf"]["outputs"]) for p in programs] == [
        ([(True, False)] * 2, ["yes"])
    ] * len(paths)


@pytest.mark.parametrize(
    "data",
    [
        f"# Café\n{LEAKY_TAKE}".encode("latin-1"),
        f"# coding: cp1251\nИМЯ = '#я'\n{LEAKY_TAKE}".encode("cp1251"),
        LEAKY_TAKE.replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_a_variant_is_read_as_people_save_it(data):
    assert check(saved("a.chf", ONE_TOKEN), "--variant", saved("v.py", data))[0] == 1


def test_a_guess_at_the_encoding_of_a_variants_string_is_refused():
    variant = saved("v.py", f"NAME = '# Café'\n{LEAKY_TAKE}".encode("latin-1"))
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--variant", variant)
    assert result.code == 2
    assert result.err.startswith("v.py:1:14: byte 0xE9 is not UTF-8")


@pytest.mark.parametrize(
    "options",
    [
        ["--max-states", "0"],
        ["--timeout", "nan"],
        ["--max-memory", "lots"],
        ["--jobs", "-1"],
        ["--cluster", ""],
        ["--variant", "no-such-variant"],
        ["--form", "json"],
        ["-o", "report.pdf"],
        ["-o", "missing/report.json"],
        ["-o", "."],
    ],
)
def test_a_bad_option_is_refused_before_any_work(options):
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), *options)
    assert (result.code, result.out, os.listdir()) == (2, "", ["a.chf"])
    assert result.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "a.chf", "-o", "./a.chf"],
        ["check", ".", "-o", "a.chf"],
        ["check", "--save-baseline", "a.chf", "b.chf"],
        ["run", "a.chf", "-o", "a.chf"],
    ],
)
def test_a_slip_does_not_overwrite_a_program(scratch, arguments):
    saved("a.chf", ONE_TOKEN)
    saved("b.chf", ONE_TOKEN)
    assert chfcheck(*arguments).code == 2
    assert (scratch / "a.chf").read_text() == ONE_TOKEN


def test_a_bug_is_said_to_be_one_and_is_no_verdict(monkeypatch):
    monkeypatch.setattr("chfcheck.search.inquiry.search", lambda *arguments: 1 / 0)
    result = chfcheck("check", saved("a.chf", ONE_TOKEN), "--format", "json", "--jobs", 1)
    assert (result.code, result.json["programs"][0]["status"]) == (70, "error")
    assert "a bug in chfcheck" in result.err
