import codecs
import io
import random
import sys

import pytest

from calculus.machinery.errors import InputError
from chfcheck.languages.source import (
    LARGEST_FILE,
    Expectation,
    decode,
    read_source,
    stated_expectation,
)

TEXT = '-- café\nmain ⇐ putStr "é 😀\u00a0"\n'


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(mark, encoding, ending):
    assert decode((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    "text",
    [
        "-- café\nreturn ()",
        "return () {- {- ü -} é -}",
        "putChar '\"' -- it's é",
        'putStr "\\"" -- é',
        "return\u00a0()",
    ],
)
def test_latin_1_is_read_where_it_can_change_nothing(text):
    assert decode(text.encode("latin-1")) == text


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ('-- é\nputStr "é"', (2, 9)),
        ('putStr "-- é"', (1, 12)),
        ('putStr "\u00a0"', (1, 9)),
        ("{- -} café", (1, 10)),
        ("putChar 'é'", (1, 10)),
    ],
)
def test_latin_1_in_a_string_or_name_is_refused_with_the_cause(text, place):
    with pytest.raises(InputError, match="is not UTF-8") as error:
        decode(text.encode("latin-1"))
    assert error.value.place[:2] == place


def test_the_prose_of_a_literate_file_is_a_comment(tmp_path):
    path = tmp_path / "Main.LHS"
    text = "Un café.\n\n> main = return ()\n\n\\begin{code}\nx = 1\n\\end{code}\nVoilà."
    path.write_bytes(text.encode("latin-1"))
    assert read_source(path) == text
    path.write_bytes(text.replace("x", "é").encode("latin-1"))
    with pytest.raises(InputError, match="is not UTF-8"):
        read_source(path)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \r\n", "empty"),
        (bytes(64), "binary"),
        (b"return ()\0", "1:10: there is a zero byte"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (random.Random(0).randbytes(4096), "binary"),
        ("return ()".encode("utf-16")[:-1], "UTF-16, but is damaged"),
        (b" " * (LARGEST_FILE + 1), "larger than the limit"),
    ],
    ids=["empty", "blank", "zeros", "one zero", "image", "noise", "cut short", "large"],
)
def test_what_is_not_a_text_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        decode(data)


@pytest.mark.parametrize(
    ("name", "words"),
    [("missing.chf", "no such file"), (".", "folder"), ("a" * 999, "cannot be read")],
)
def test_a_path_that_cannot_be_read_is_named(tmp_path, name, words):
    with pytest.raises(InputError, match=words) as error:
        read_source(tmp_path / name)
    assert error.value.path == str(tmp_path / name)


def test_a_dash_is_standard_input_whatever_the_console_encoding(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode()), "ascii"))
    assert read_source("-") == TEXT


@pytest.mark.parametrize(
    ("text", "may", "should"),
    [
        ("-- expect: may, should", True, True),
        ("return ()\n  --Expect:\u00a0may,  not should \n", True, False),
        ("-- expect: not may -- it blocks\n-- expect: not may", False, False),
        ("> -- expect: not may", False, False),
    ],
)
def test_the_stated_verdict_is_found(text, may, should):
    expectation = stated_expectation(text)
    assert isinstance(expectation, Expectation)
    assert (expectation.may, expectation.should) == (may, should)


def test_other_comments_state_nothing():
    assert stated_expectation('-- We expect: trouble\nputStr "-- expect: not may"') is None


@pytest.mark.parametrize(
    "line",
    [
        "-- expect: may, shuold",
        "-- expect: may",
        "-- expect:",
        "-- expect: not may",
        "-- expected: may, should",
        "-- expect may, should",
    ],
)
def test_a_misspelt_or_conflicting_verdict_is_an_error(line):
    with pytest.raises(InputError) as error:
        stated_expectation(f"-- expect: may, should\n{line}")
    assert error.value.place.line == 2
