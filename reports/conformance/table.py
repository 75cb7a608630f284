"""The conformance report for a terminal: a row for each program, and remarks beneath it."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from reports.conformance import wording
from reports.conformance.coverage import coverage_of
from reports.conformance.data import ProgramReport, Report
from reports.terminal_text import printable, width_of

_BOLD, _FAINT, _RED, _GREEN, _YELLOW = "1", "2", "31", "32", "33"
_PLAIN = ""
_NARROWEST = 40


def render(report: Report, colour: bool = False, width: int = 100) -> str:
    """A table that is wider than `width` is made brief. Paths are never cut."""
    width = max(width, _NARROWEST)

    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour and style else text

    def beneath(remarks: Iterable[str], style: str = _PLAIN, indent: int = 4) -> list[str]:
        return [paint(line, style) for text in remarks for line in _wrapped(text, indent, width)]

    lines = []
    for group in wording.groups(report.programs):
        if sum(_widths(group)) + 2 * (len(group.headings) - 1) > width:
            group = replace(group, brief=True)
        widths = _widths(group)
        lines.append(paint(_padded(group.headings, widths) + group.headings[-1], _BOLD))
        for program in group.programs:
            row = _row(group, program)
            lines.append(_padded(row, widths) + paint(row[-1], _style(program)))
            lines += beneath(group.remarks(program), _FAINT if program.passed else _PLAIN)
        lines += [*beneath(group.footnotes, _FAINT, indent=0), ""]
    for side in coverage_of(report):
        lines += [paint(side.title, _BOLD), *beneath(side.sentences), ""]
    if report.changes:
        lines.append(paint("against the baseline", _BOLD))
        lines += [*beneath(map(wording.change, report.changes)), ""]
    return "\n".join([*lines, printable(wording.summary(report))])


def _row(group: wording.Group, program: ProgramReport) -> list[str]:
    return [printable(cell) for cell in group.cells(program)]


def _widths(group: wording.Group) -> list[int]:
    rows = [_row(group, program) for program in group.programs]
    return [max(map(width_of, column)) for column in zip(group.headings, *rows, strict=True)]


def _wrapped(text: str, indent: int, width: int) -> Iterator[str]:
    """Lines break between clauses where they can."""
    room = width - indent - 2
    lines: list[str] = []
    for clause in re.split(r"(?<=;) ", printable(text)):
        if lines and width_of(f"{lines[-1]} {clause}") <= room:
            lines[-1] += f" {clause}"
        else:
            lines += textwrap.wrap(clause, room, break_long_words=False, break_on_hyphens=False)
    for number, line in enumerate(lines):
        yield " " * (indent + 2 * bool(number)) + line


def _padded(cells: Sequence[str], widths: Sequence[int]) -> str:
    """All cells but the last."""
    pairs = zip(cells[:-1], widths, strict=False)
    return "".join([cell + " " * (width - width_of(cell) + 2) for cell, width in pairs])


def _style(program: ProgramReport) -> str:
    if program.failed or program.error:
        return _RED
    return _GREEN if program.passed else _YELLOW
