"""The conformance report for a terminal: a row for each program, and remarks beneath it."""

from collections.abc import Sequence

from reports.conformance import wording
from reports.conformance.data import ProgramReport, Report
from reports.terminal_text import printable, width_of

_BOLD, _FAINT, _RED, _GREEN, _YELLOW = "1", "2", "31", "32", "33"


def render(report: Report, colour: bool = False) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    lines = []
    for group in wording.groups(report.programs):
        rows = [[printable(cell) for cell in group.cells(program)] for program in group.programs]
        widths = [max(map(width_of, column)) for column in zip(group.headings, *rows, strict=True)]
        lines.append(paint(_padded(group.headings, widths) + group.headings[-1], _BOLD))
        for program, row in zip(group.programs, rows, strict=True):
            lines.append(_padded(row, widths) + paint(row[-1], _style(program)))
            for remark in wording.remarks(program):
                line = f"    {printable(remark)}"
                lines.append(paint(line, _FAINT) if program.passed else line)
        lines.append("")
    if report.changes:
        lines.append(paint("against the baseline", _BOLD))
        lines += [f"    {printable(wording.change(change))}" for change in report.changes]
        lines.append("")
    return "\n".join([*lines, printable(wording.summary(report))])


def _padded(cells: Sequence[str], widths: Sequence[int]) -> str:
    """All cells but the last."""
    pairs = zip(cells[:-1], widths, strict=False)
    return "".join([cell + " " * (width - width_of(cell) + 2) for cell, width in pairs])


def _style(program: ProgramReport) -> str:
    if program.failed or program.error:
        return _RED
    return _GREEN if program.passed else _YELLOW
