"""The conformance report as GitHub's Markdown."""

import re
from collections.abc import Iterable

from reports.conformance import wording
from reports.conformance.data import Report
from reports.terminal_text import printable


def render(report: Report) -> str:
    lines = ["# Conformance report", "", _literal(wording.summary(report))]
    for group in wording.groups(report.programs):
        headings = [*group.headings, "remarks"]
        lines += ["", _row(headings), _row(["---"] * len(headings))]
        for program in group.programs:
            cells = [_literal(cell) for cell in group.cells(program)]
            if not program.passed:
                cells[-1] = f"**{cells[-1]}**"
            remarks = [_literal(remark) for remark in group.remarks(program)]
            lines.append(_row([*cells, "<br>".join(remarks)]))
        for footnote in group.footnotes:
            lines += ["", _literal(footnote)]
    if report.changes:
        lines += ["", "## Against the baseline", ""]
        lines += [f"- {_literal(wording.change(change))}" for change in report.changes]
    return "\n".join(lines)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _literal(text: str) -> str:
    """An underscore inside a word starts no emphasis, and is left as it is."""
    text = re.sub(r"[\\`*\[\]|~#$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
