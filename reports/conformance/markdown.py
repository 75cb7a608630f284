"""The conformance report as GitHub's Markdown."""

from reports.conformance import wording
from reports.conformance.coverage import coverage_of
from reports.conformance.data import Report
from reports.markdown_text import literal, row


def render(report: Report) -> str:
    lines = ["# Conformance report", "", literal(wording.summary(report))]
    for group in wording.groups(report.programs):
        headings = [*group.headings, "remarks"]
        lines += ["", row(headings), row(["---"] * len(headings))]
        for program in group.programs:
            cells = [literal(cell) for cell in group.cells(program)]
            if not program.passed:
                cells[-1] = f"**{cells[-1]}**"
            remarks = [literal(remark) for remark in group.remarks(program)]
            lines.append(row([*cells, "<br>".join(remarks)]))
        for footnote in group.footnotes:
            lines += ["", literal(footnote)]
    for side in coverage_of(report):
        lines += ["", f"## {side.title}", "", *[f"- {literal(told)}" for told in side.sentences]]
    if report.changes:
        lines += ["", "## Against the baseline", ""]
        lines += [f"- {literal(wording.change(change))}" for change in report.changes]
    return "\n".join(lines)
