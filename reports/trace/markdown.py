"""A trace as GitHub's Markdown."""

from __future__ import annotations

from collections.abc import Iterator

from reports.markdown_text import code, literal, row
from reports.trace import phrases, terminal
from reports.trace.data import Detail, Row, Run, Trace
from reports.trace.ink import Ink

_MOST_LANES = 6


def render(trace: Trace, detail: Detail = "summary") -> str:
    blocks = [[literal(trace.message)]] if trace.message else []
    for run in trace.shown:
        blocks += [[f"## {literal(phrases.title(trace, run))}"], [phrases.measure(run)]]
        if run.summarised:
            blocks.append(list(_summary(trace, run, detail)))
        if lines := terminal.unfolded(run, detail, Ink()):
            blocks.append(code(lines))
        for heading, sentences, _ in phrases.conclusions(run):
            blocks.append([f"### {heading}"])
            blocks.append([f"- {literal(phrases.placed(trace, *said))}" for said in sentences])
    return "\n\n".join(["\n".join(block) for block in blocks if block]) + "\n"


def _summary(trace: Trace, run: Run, detail: Detail) -> Iterator[str]:
    headings, entries = phrases.table(trace, run, detail, _MOST_LANES)
    if not entries:
        return
    yield row(["step", *map(literal, headings)])
    yield row(["--:", *["---"] * len(headings)])
    for entry, cells in entries:
        if isinstance(entry, Row):
            yield row([phrases.number(entry), *[_emphasised(cell, entry) for cell in cells]])
        else:
            yield row(["═══", f"**{entry.text}**", *["═══"] * (len(headings) - 1)])


def _emphasised(text: str, entry: Row) -> str:
    stars = "**" if entry.fatal else "*" if entry.kind in ("wait", "loop") else ""
    return f"{stars}{literal(text)}{stars}" if text == entry.text else literal(text)
