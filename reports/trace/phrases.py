"""What every format says of a run, and in which order."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reports.conformance.wording import counted
from reports.trace.data import Detail, Match, Part, Row, Run, Span, Term, Trace, Vertex

_LONGEST_OUTPUT = 400


class Divider(NamedTuple):
    step: int
    """It stands after this many steps."""
    text: str
    kind: str = "bad"


def title(trace: Trace, run: Run) -> str:
    return f"{trace.path}: {run.title}" if trace.path else run.title[0].upper() + run.title[1:]


def measure(run: Run) -> str:
    if run.goal == 0 and run.ending:
        return "Success is out of reach from the start."
    copies = run.goal - run.length
    aside = f" ({copies:,} only {'copies' if copies == 1 else 'copy'} a variable)"
    switches = counted(run.switches, "thread switch", "thread switches")
    until = " to the point of no return" if run.turn else ""
    steps = f"{counted(run.goal, 'step')}{until}{aside if copies else ''}"
    return f"{steps}, {switches}." if run.switches else f"{steps}."


def where(trace: Trace, line: int) -> str:
    return f"{os.path.basename(trace.path)}:{line}" if line and trace.by_line else ""


def placed(trace: Trace, line: int, sentence: str) -> str:
    return f"{where(trace, line)}  {sentence}".lstrip()


def dividers_after(run: Run, step: int) -> list[Divider]:
    found = []
    if 0 < step == len(run.matches) and run.matches[-1].fault:
        found.append(Divider(step, "the two sides part here"))
    if run.turn and run.turn.step == step:
        caveat = "" if run.turn.exact else ", at the latest"
        found.append(Divider(step, f"point of no return{caveat}"))
    if run.ending and run.ending.loop_start == step:
        found.append(Divider(step, "repeats for ever from here", "note"))
    return found


def timeline(run: Run, detail: Detail) -> Iterator[Row | Divider]:
    """The rows of the summary, and the dividers between them."""
    marks = [run.turn and run.turn.step, run.ending and run.ending.loop_start, len(run.matches)]
    pending = sorted({step for step in marks if isinstance(step, int)})
    for row in run.rows if detail == "summary" else run.calls:
        follows = row.kind in ("wait", "loop")
        while pending and pending[0] < row.step + follows:
            yield from dividers_after(run, pending.pop(0))
        yield row
    for step in pending:
        yield from dividers_after(run, step)


def lanes(run: Run, entries: Sequence[Row | Divider]) -> list[str]:
    """The threads that have a row."""
    active = {entry.thread for entry in entries if isinstance(entry, Row)}
    return [thread for thread in run.threads if thread in active]


def table(
    trace: Trace, run: Run, detail: Detail, most_lanes: int
) -> tuple[list[str], list[tuple[Row | Divider, list[str]]]]:
    """Headings, and each entry with its cells: in lanes, unless too many or lines matter more."""
    entries = list(timeline(run, detail))
    threads = lanes(run, entries)
    in_lanes = len(threads) <= most_lanes and not trace.by_line

    def cells(row: Row) -> list[str]:
        if in_lanes:
            return [row.text if thread == row.thread else "" for thread in threads]
        return [where(trace, row.line)] * trace.by_line + [row.thread, row.text]

    headings = threads if in_lanes else ["place"] * trace.by_line + ["thread", "event"]
    rows = [(entry, cells(entry) if isinstance(entry, Row) else []) for entry in entries]
    return headings, rows if threads else []


def answer(match: Match) -> str:
    """What the calculus does for a step of the machine."""
    return "no match" if match.fault else f"({match.rule})" if match.rule else "unchanged"


def number(row: Row) -> str:
    return "" if row.kind in ("wait", "loop") else str(row.step)


def shows_steps(run: Run, detail: Detail) -> bool:
    return not run.matches and (detail in ("rules", "states") or not run.summarised)


class Paragraph(NamedTuple):
    heading: str
    sentences: Sequence[tuple[int, str]]
    """Each with its line in the source, or 0."""
    kind: str


def conclusions(run: Run) -> list[Paragraph]:
    found = []
    if run.parting:
        found.append(Paragraph("Where the sides part", [(0, s) for s in run.parting], "bad"))
    if turn := run.turn:
        sentences = [f"At step {turn.step}, {turn.text}. Success is then out of reach."]
        if not turn.exact:
            sentences.append("A limit left open whether it was out of reach before that.")
        if turn.instead:
            sentences.append(f"It stays within reach if, instead, {turn.instead}.")
        found.append(Paragraph("Point of no return", [(0, s) for s in sentences], "bad"))
    if ending := run.ending:
        looping = [reason for reason in ending.reasons if reason.kind == "loop" and not reason.line]
        together = looping if looping[1:] else []
        told = [(r.line, f"{r.thread} {r.text}") for r in ending.reasons if r not in together]
        if together:
            *others, final = [reason.thread for reason in together]
            told.append((0, f"{', '.join(others)} and {final} loop for ever"))
        if ending.cycle:
            told.append((0, f"Cycle of waiting: {' → '.join([*ending.cycle, ending.cycle[0]])}"))
        if ending.loop_start is not None:
            first, last = ending.loop_start + 1, len(run.steps)
            steps = f"Step {last} repeats" if first == last else f"Steps {first} to {last} repeat"
            told.append((0, f"{steps} for ever."))
        found.append(Paragraph(_name_of_ending(run), told, "bad"))
    if run.successful:
        output = quoted(run.output[:_LONGEST_OUTPUT]) + "…" * (len(run.output) > _LONGEST_OUTPUT)
        printed = f", and has printed {output}" if run.output else ""
        sentence = f"The program has finished after {counted(run.goal, 'step')}{printed}."
        found.append(Paragraph("Success", [(0, sentence)], "good"))
    if run.notes:
        found.append(Paragraph("Note", [(0, note) for note in run.notes], "note"))
    return found


def _name_of_ending(run: Run) -> str:
    assert run.ending
    kinds = {reason.kind for reason in run.ending.reasons}
    names = {
        "exception": "Uncaught exception",
        "error": "Error",
        "black hole": "Black hole",
        "running": "No way to succeed",
        "loop": "Endless loop",
        "stuck": "Stuck",
    }
    return next((name for kind, name in names.items() if kind in kinds), "Deadlock")


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def key_to_marks(run: Run) -> str:
    on_machine = any(part.stacks for rewrite in run.rewrites()[:1] for part in rewrite.before)
    return "⟦ ⟧ is the control." if on_machine else "⟦ ⟧ is the redex, and what surrounds it is L."


def term_of(part: Part) -> Term:
    """A machine's thread becomes (x, e, S, I)."""
    if not part.stacks:
        return part.term
    comma = Span(",", "symbol"), Span(" ", "space")
    spans = [Span("(", "symbol"), Span(part.name.replace(" ", ""), "variable"), *comma, *part.term]
    for stack in part.stacks:
        spans += [*comma, Span("[", "symbol")]
        for index, frame in enumerate(stack):
            spans += [*comma, *frame] if index else frame
        spans.append(Span("]", "symbol"))
    return (*spans, Span(")", "symbol"))


def bracketed(term: Term) -> Term:
    """The redex between ⟦ and ⟧, so that it shows without colour."""
    inside = [index for index, span in enumerate(term) if span.mark == "redex"]
    if not inside:
        return term
    first, end = inside[0], inside[-1] + 1
    opening, closing = Span("⟦", "symbol", "redex"), Span("⟧", "symbol", "redex")
    return (*term[:first], opening, *term[first:end], closing, *term[end:])


def unmarked(part: Part) -> Part:
    return part._replace(term=tuple([span._replace(mark="") for span in part.term]))


class Branch(NamedTuple):
    """A line of a graph that is drawn as a tree, with each node unfolded once."""

    lasts: tuple[bool, ...]
    """For each level down to this line, whether its node there is the last of its siblings."""
    name: str
    vertex: Vertex | None
    """None for a pointer to a node that is drawn above, or not at all."""


def branches(drawing: Sequence[Vertex]) -> list[Branch]:
    undrawn = {vertex.name: vertex for vertex in drawing}
    lines = []
    while undrawn:
        pending: list[tuple[tuple[bool, ...], str]] = [((), next(iter(undrawn)))]
        while pending:
            lasts, name = pending.pop()
            vertex = undrawn.pop(name, None)
            lines.append(Branch(lasts, name, vertex))
            children = list(enumerate(reversed(vertex.points_to))) if vertex else []
            pending += [((*lasts, index == 0), child) for index, child in children]
    return lines
