"""Traces as Markdown and LaTeX, and users' text staying text in each format."""

import json
import re
import subprocess

import pytest
from markdown_it import MarkdownIt

from reports.terminal_text import printable
from reports.trace import FORMATS
from tests.reports.awkward import OUTPUT, PATH, awkward_trace
from tests.tools import require
from tests.tracing import example, traced


@pytest.mark.parametrize("format", FORMATS)
def test_no_format_holds_a_control_character(format):
    text = awkward_trace(on="both").render(format, "states")
    assert text.replace("\n", "").isprintable()


def test_json_gives_back_the_very_text():
    report = json.loads(awkward_trace().render("json"))
    assert (report["path"], report["runs"][0]["output"]) == (PATH, OUTPUT)


def test_markdown_keeps_its_table_and_gains_no_markup():
    trace = awkward_trace()
    tokens = MarkdownIt("commonmark").enable("table").parse(trace.render("markdown", "rules"))
    inlines = [token.children for token in tokens if token.type == "inline"]
    kinds = {token.type for token in tokens} | {child.type for line in inlines for child in line}
    assert not kinds & {"html_block", "html_inline", "link_open", "code_inline"}
    texts = ["".join([child.content for child in line]) for line in inlines]
    assert texts[0].startswith(printable(PATH))
    assert texts[2:5] == ["step", "main", "_c_"]
    assert {printable(row.text) for row in trace.runs[0].rows} <= set(texts)


def compiled(folder, text):
    """The words of the PDF, in which no line may stick out."""
    (folder / "main.tex").write_text(text, "ascii")
    command = require("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "main.tex"
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Overfull" not in done.stdout
    words = subprocess.check_output([require("pdftotext"), "-layout", "main.pdf", "-"], cwd=folder)
    return " ".join(words.decode().split())


def test_latex_compiles_as_it_is(tmp_path):
    words = compiled(tmp_path, example("one_token.chf", to="doom").render("latex", "states"))
    assert "point of no return" in words
    assert re.search(r"main ⇐ return token >>= λtoken", words)


def test_latex_of_every_kind_can_be_put_in_another_document(tmp_path):
    long_summary = 'letrec say = \\n. if n < 60 then putStr "x" >> say (n + 1) else return ()'
    traces = [
        awkward_trace(),
        example("one_token.chf", "tmvar-stays-full", to="disagreement"),
        example("cgr/omega.cgr", to="doom"),
        example("mocaml/unlucky.moc", to="doom"),
        example("haskell/Bank.hs", to="doom"),
        traced(f"{long_summary} in say 0"),
    ]
    for number, trace in enumerate(traces):
        detail = "rules" if number == 0 else "summary"
        (tmp_path / f"trace{number}.tex").write_text(trace.render("latex", detail), "ascii")
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,xcolor,longtable}"
    preamble += r"\usepackage[margin=1cm]{geometry}"
    body = "".join([rf"\input{{trace{number}}}\newpage" for number in range(len(traces))])
    words = compiled(tmp_path, rf"{preamble}\begin{{document}}{body} The end.\end{{document}}")
    assert 'a</script><bid=x>%_\\|"' in words.replace(" ", "")
    assert "Bank.hs:10 main waits for account1" in words
    assert words.count('prints "x"') == 60
    assert "The end." in words
