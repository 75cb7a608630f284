"""A trace for the terminal. Colour only ever repeats what the text says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reports.trace import phrases
from reports.trace.data import Detail, Part, Rewrite, Row, Run, Snapshot, Step, Trace
from reports.trace.ink import Ink, Piece
from reports.trace.phrases import Divider

_NARROWEST_LANE = 14
_MARGIN = " " * 6


def render(trace: Trace, detail: Detail = "summary", ink: Ink | None = None) -> str:
    ink = ink or Ink()
    blocks = [ink.paragraph([], [(trace.message, "")])] if trace.message else []
    for run in trace.shown:
        title = ink.paragraph([], [(phrases.title(trace, run), "strong")])
        blocks.append(title + ink.paragraph([], [(phrases.measure(run), "")]))
        if run.summarised:
            blocks.append(_summary(trace, run, detail, ink))
        blocks.append(unfolded(run, detail, ink))
        blocks += [_paragraph(trace, paragraph, ink) for paragraph in phrases.conclusions(run)]
    return "\n\n".join(["\n".join(block) for block in blocks if block]) + "\n"


def unfolded(run: Run, detail: Detail, ink: Ink) -> list[str]:
    """The steps one by one, if the detail asks for them."""
    if run.matches:
        return list(_side_by_side(run, ink))
    return list(_steps(run, detail, ink)) if phrases.shows_steps(run, detail) else []


def _summary(trace: Trace, run: Run, detail: Detail, ink: Ink) -> list[str]:
    entries = list(phrases.timeline(run, detail))
    rows = [entry for entry in entries if isinstance(entry, Row)]
    if not rows:
        return []
    threads = phrases.lanes(run, entries)
    digits = max(4, len(str(len(run.steps))))
    widths = _lane_widths(threads, rows, ink.width - digits, ink)
    if trace.by_line or widths is None:
        return list(_listing(trace, entries, digits, ink))
    return list(_lanes(entries, threads, [digits, *widths], ink))


def _lane_widths(threads: list[str], rows: list[Row], room: int, ink: Ink) -> list[int] | None:
    needs = {thread: ink.measure(thread) for thread in threads}
    for row in rows:
        needs[row.thread] = max(needs[row.thread], ink.measure(row.text))
    room -= 3 * len(threads)
    widest = min(max(needs.values()), room)
    while sum(min(need, widest) for need in needs.values()) > room or widest < 1:
        widest -= 1
        if widest < _NARROWEST_LANE:
            return None
    return [min(need, widest) for need in needs.values()]


def _lanes(
    entries: Sequence[Row | Divider], threads: list[str], widths: list[int], ink: Ink
) -> Iterator[str]:
    def line(cells: list[Piece]) -> list[str]:
        wrapped = [ink.wrapped([c], width, 1) for c, width in zip(cells, widths, strict=True)]
        return ink.columns(wrapped, widths)

    yield from line([("step".rjust(widths[0]), "faint"), *[(name, "strong") for name in threads]])
    yield ink.rule(widths)
    for entry in entries:
        if isinstance(entry, Divider):
            yield _divider(entry, sum(widths) + 3 * len(threads), ink)
        else:
            cells = [(entry.text if x == entry.thread else "", _style(entry)) for x in threads]
            yield from line([(phrases.number(entry).rjust(widths[0]), "faint"), *cells])


def _listing(
    trace: Trace, entries: Sequence[Row | Divider], digits: int, ink: Ink
) -> Iterator[str]:
    """One line a row, where there are too many threads for lanes or the source matters more."""
    rows = [entry for entry in entries if isinstance(entry, Row)]
    place = max(len(phrases.where(trace, row.line)) for row in rows)
    for entry in entries:
        if isinstance(entry, Divider):
            yield _divider(entry, 60, ink)
            continue
        lead = phrases.number(entry).rjust(digits) + "  "
        lead += phrases.where(trace, entry.line).ljust(place) + "  " if place else ""
        words = [(entry.thread, "strong"), (f" {entry.text}", _style(entry))]
        yield from ink.paragraph([(lead, "faint")], words, 2)


def _style(row: Row) -> str:
    return "bad" if row.fatal else row.kind


def _divider(divider: Divider, width: int, ink: Ink) -> str:
    return ink.divider(divider.text, width, divider.kind)


def _steps(run: Run, detail: Detail, ink: Ink) -> Iterator[str]:
    whole = detail == "states" or not run.summarised
    snapshots = run.snapshots() if whole else []
    rewrites = run.rewrites()
    if rewrites:
        key = f"{phrases.key_to_marks(run)}  → changed  + new  − removed"
        yield from [*ink.paragraph([], [(key, "faint")]), ""]
    if whole:
        yield from ink.paragraph([(_MARGIN, "")], [("start", "strong")])
        yield from state_lines(snapshots[0], ink)
    for number, step in enumerate(run.steps, 1):
        yield from [_divider(d, 60, ink) for d in phrases.dividers_after(run, number - 1)]
        yield from step_heading(number, step, ink)
        if rewrites:
            yield from rewrite_lines(rewrites[number - 1], ink)
        if whole:
            yield from state_lines(snapshots[number], ink, "│ " if rewrites else "")
    yield from [_divider(d, 60, ink) for d in phrases.dividers_after(run, len(run.steps))]


def step_heading(number: int, step: Step, ink: Ink) -> list[str]:
    words = [(step.thread, "strong"), (f"  ({step.rule})", "rule")]
    words += [(f"  prints {phrases.quoted(step.output)}", "output")] if step.output else []
    words += [("  copies a variable", "faint")] if step.copies_variable else []
    return ink.paragraph([(f"{number:4}  ", "faint")], words)


def rewrite_lines(rewrite: Rewrite, ink: Ink) -> Iterator[str]:
    for part in rewrite.before:
        yield from ink.paragraph([(f"{_MARGIN}   ", "")], _pieces(part), 4)
    for part in rewrite.after:
        sign, style = ("+", "new") if part.name in rewrite.new else ("→", "")
        lead = _MARGIN + ink.spelled(sign).rjust(2) + " "
        yield from ink.paragraph([(lead, "result")], _pieces(part, style), 4)
    for name in rewrite.gone:
        yield from ink.paragraph([(f"{_MARGIN} − ", "bad")], [(name, "")])


def state_lines(snapshot: Snapshot, ink: Ink, bar: str = "") -> Iterator[str]:
    lead = [(f"{_MARGIN} {bar or '  '}", "faint")]
    for lasts, name, vertex in phrases.branches(snapshot.drawing):
        stems = ["   " if last else "│  " for last in lasts[:-1]][-12:]
        stems += ["└─ " if last else "├─ " for last in lasts[-1:]]
        words = [(f"↑ {name}", "faint")]
        if vertex:
            words = [(f"{name} := {vertex.label}", "strong" if vertex.active else "")]
            words += [("  (changed)", "new")] if name in snapshot.changed else []
        yield from ink.paragraph([*lead, ("".join(stems), "faint")], words, 4)
    for part in [] if snapshot.drawing else snapshot.parts:
        yield from ink.paragraph(lead, _pieces(phrases.unmarked(part)), 4)
    if snapshot.abridged:
        yield from ink.paragraph(lead, [("… and more", "faint")])


def _pieces(part: Part, style: str = "") -> list[Piece]:
    return [(span.text, span.mark or style) for span in phrases.bracketed(phrases.term_of(part))]


def _side_by_side(run: Run, ink: Ink) -> Iterator[str]:
    digits = max(4, len(str(len(run.steps))))
    half = (ink.width - digits - 6) // 2
    widths, hang = [digits, half, half], min(4, half // 4)

    def row(number: str, *sides: list[list[Piece]]) -> list[str]:
        cells = [
            [line for text in side for line in ink.wrapped(text, half, hang)] for side in sides
        ]
        return ink.columns([[[(number.rjust(digits), "faint")]], *cells], widths)

    yield from row("step", [[("machine: S", "strong")]], [[("calculus: ρ(S)", "strong")]])
    yield ink.rule(widths)
    steps = zip(run.steps, run.rewrites(), run.matches, strict=False)
    for number, (step, rewrite, match) in enumerate(steps, 1):
        left = [[(step.thread, "strong"), (f" ({step.rule})", "rule")]]
        left += [[("  ", ""), *_pieces(part)] for part in rewrite.after]
        style = "bad" if match.fault else "rule" if match.rule else "faint"
        right = [[(phrases.answer(match), style)]]
        right += [[("  ", ""), *_pieces(part)] for part in match.image]
        yield from row(str(number), left, right)
        for divider in phrases.dividers_after(run, number):
            yield _divider(divider, sum(widths) + 6, ink)


def _paragraph(trace: Trace, paragraph: phrases.Paragraph, ink: Ink) -> list[str]:
    lines = ink.paragraph([], [(paragraph.heading, paragraph.kind)])
    place = max([len(phrases.where(trace, line)) for line, _ in paragraph.sentences], default=0)
    for line, sentence in paragraph.sentences:
        lead = f"  {phrases.where(trace, line).ljust(place)}  " if place and line else "  "
        lines += ink.paragraph([(lead, "faint")], [(sentence, "")], 2)
    return lines
