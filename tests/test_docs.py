"""The commands in the manual work, and print what the manual shows.

Each page starts in a fresh folder that holds a copy of examples/. Its blocks are taken in order:

- A block that follows `<!-- file: NAME -->` is saved under that name.
- In a `console` block, each `$` line is run. It must exit with 0, or with N if it ends in
  `# exit N`. Each line beneath it must be among those that it prints. Spacing and numbers may
  differ, since timings do, and `...` or `…` stands for any text.
"""

import re
import shlex
import shutil
import sys
from typing import NamedTuple

import pytest

from chfcheck.cli.entry import COMMANDS
from tests.commands import EXAMPLES, ROOT, chfcheck, in_a_process
from tests.tools import require

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

BLOCK = re.compile(
    r"(?:<!-- file: (?P<file>\S+) -->\s+)?^```(?P<language>\w*)\n(?P<text>.*?)^```$",
    re.DOTALL | re.MULTILINE,
)
SHELL_FUNCTIONS = f"""set -o pipefail
python() {{ {shlex.quote(sys.executable)} "$@"; }}
chfcheck() {{ python -m chfcheck "$@"; }}
pytest() {{ python -m pytest "$@"; }}
"""


class Command(NamedTuple):
    line: str
    code: int
    shown: list[str]


def commands_in(block):
    for entry in re.split(r"(?m)^\$ ", block)[1:]:
        line, *shown = re.sub(r" \\\n\s*", " ", entry).splitlines()
        stated = re.search(r"#\s*exit (\d+)\b", line)
        yield Command(line, int(stated[1]) if stated else 0, shown)


def run(line):
    words = shlex.split(line, comments=True)
    if words[0] == "chfcheck" and not re.search(r"[|&;<>*$]", line):
        return chfcheck(*words[1:])
    if words[0] == "pdflatex":
        require("pdflatex")
    return in_a_process(require("bash"), "-c", SHELL_FUNCTIONS + line)


def lines_not_printed(shown, printed):
    def blurred(line):
        return " ".join(re.sub(r"\d+(?:[,.]\d+)*", "0", line).split())

    def pattern(line):
        return ".*".join(re.escape(part.strip()) for part in re.split(r"\.\.\.|…", blurred(line)))

    lines = ["", *map(blurred, printed.splitlines())]
    return [x for x in shown if not any(re.fullmatch(pattern(x), line) for line in lines)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_do_what_it_shows(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if block["file"]:
            (tmp_path / block["file"]).write_text(block["text"], encoding="utf-8")
        for line, code, shown in commands_in(block["text"] * (block["language"] == "console")):
            result = run(line)
            printed = f"{result.out}\n{result.err}"
            assert result.code == code, f"$ {line}\n{printed}"
            assert lines_not_printed(shown, printed) == [], f"$ {line}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_output_that_was_not_printed_is_noticed():
    shown = ["race.chf  agree  0.2 s", "...", "race.chf … s", "race.chf disagree"]
    assert lines_not_printed(shown, "race.chf agree 1,031.5 s\n") == ["race.chf disagree"]


def test_the_manual_runs_every_command():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert set(COMMANDS) <= set(re.findall(r"(?m)^\$ chfcheck (\w+)", text))
