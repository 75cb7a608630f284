import re
import shlex

import pytest

from chfcheck.cli.entry import COMMANDS, parser_of
from tests.commands import CHFCHECK, EXAMPLES, ROOT, chfcheck, in_a_process

PROGRAM = EXAMPLES / "one_token.chf"
QUICK_USES = {
    "check": [PROGRAM],
    "run": [EXAMPLES / "hello.chf", "--steps", "--unicode"],
    "trace": [PROGRAM, "--to", "doom", "--on", "both"],
    "graph": [PROGRAM],
    "translate": [PROGRAM, "--unicode"],
    "simulate": [PROGRAM],
    "fuzz": ["--count", 2],
    "mutate": ["--variant", "cp-moves"],
    "equiv": ["-e", "True", "True"],
    "rules": [],
}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_has_examples_that_parse_and_name_files_that_exist(name):
    result = chfcheck(name, "--help", encoding="ascii")
    examples = re.findall(rf"(?m)^  chfcheck {name}\b([^&\n]*)", result.out)
    assert result.code == 0
    assert examples
    for words in map(shlex.split, examples):
        parser_of(name).parse_intermixed_args(words)
        assert all((ROOT / word).exists() for word in words if word.startswith("examples"))


@pytest.mark.parametrize("name", QUICK_USES)
def test_a_command_works_on_an_ascii_console_and_has_json_of_format_1(name):
    result = chfcheck(name, *QUICK_USES[name], encoding="ascii")
    assert result.code == 0
    assert result.out
    assert result.out.isascii() or name == "graph"
    assert not re.search(r"\\(u[0-9a-f]{4}|x[0-9a-f]{2})", result.out), "a symbol has no spelling"
    as_json = chfcheck(name, *QUICK_USES[name], "--format", "json", encoding="ascii")
    assert as_json.json["format"] == 1


@pytest.mark.parametrize("name", QUICK_USES)
def test_a_command_starts_in_a_process_that_has_imported_nothing(name):
    assert in_a_process(*CHFCHECK, name, *QUICK_USES[name]).code == 0


def test_no_command_is_bad_usage():
    assert [chfcheck(*words).code for words in ([], ["chek"], ["--help"])] == [2, 2, 0]
