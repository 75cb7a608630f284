"""`rules --format latex`."""

import subprocess

import pytest

from reports.rules import Rule, Section
from reports.rules_latex import render
from tests.commands import chfcheck
from tests.tools import require


def compiled(folder):
    """The log of pdflatex on rules.tex."""
    command = [require("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "rules.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=300)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    return log


@pytest.mark.parametrize("system", ["chf", "cgr", "mocaml"])
def test_every_rule_is_typeset_within_the_margins(tmp_path, system):
    assert chfcheck("rules", "--system", system, "-o", tmp_path / "rules.tex").code == 0
    source = (tmp_path / "rules.tex").read_text(encoding="ascii")
    listed = chfcheck("rules", "--system", system, "--format", "json").json
    assert source.count(r"\item[") == len(listed["rules"]) + len(listed["variants"])
    assert r"\texttt{\char92}u" not in source, "a symbol has no LaTeX form"
    assert "Overfull" not in compiled(tmp_path)


@pytest.mark.parametrize(
    ("statement", "typeset"),
    [
        ("M[return e1]", r"$M$$[$\texttt{return} $e_{1}$$]$"),
        ("L̂[xn−1]", r"$\widehat{L}$$[$$x_{n-1}$$]$"),
        ("x m e″", r"$x$ $\mathbf{m}$ $e''$"),
        ("letrec en in e", r"\texttt{letrec} $e_{n}$ \texttt{in} $e$"),
    ],
)
def test_metavariables_are_mathematics_and_keywords_are_code(statement, typeset):
    assert typeset in render([Section("chf", "CHF", (Rule("r", statement),))])


def test_a_variants_rule_replaces_the_standard_one_and_is_marked():
    source = chfcheck("rules", "--variant", "tmvar-stays-full", "--format", "latex").out
    marked = [line for line in source.splitlines() if r"\footnotesize changed}" in line]
    assert [line.split()[0] for line in marked] == [r"\item[{tmvar}]"]


def test_a_users_docstring_stays_text(tmp_path):
    text = '] \\input{x} \\end{rules} 100% a_b ^ $ & # ~ " `$` `\\ \x1b[31m 日本 —_→ —%→ [x'
    rules = (Rule(text, text, text), Rule("*", "[", "[x]"), Rule("empty", "", "remark"))
    source = render([Section("chf", text, rules)])
    assert r"\input" not in source and source.count(r"\end{rules}") == 1
    (tmp_path / "rules.tex").write_text(source, encoding="ascii")
    compiled(tmp_path)
