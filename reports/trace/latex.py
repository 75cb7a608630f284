"""A trace as LaTeX in the paper's notation: a document, which can also be `\\input` on a slide."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from reports.latex_text import PACKAGES, text
from reports.trace import phrases
from reports.trace.data import Detail, Part, Rewrite, Row, Run, Snapshot, Span, Trace
from reports.trace.phrases import Divider

_MOST_LANES = 5
_LINES_ON_A_PAGE = 48
_CHARACTERS_ON_A_SLIDE = 66

_OPENING = r"""% Compile this with pdflatex, or \input it in a beamer frame or any document that
% loads PACKAGES (and longtable, if the summary is long).
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\chfEnd{}
\else
  \documentclass{article}
  \usepackage[margin=2cm]{geometry}
  \usepackage{PACKAGES, longtable}
  \def\chfEnd{\end{document}}
  \begin{document}
\fi
\begingroup
% On a slide the trace is set in a box, and shrunk if it is too tall.
\ifdefined\frametitle\footnotesize\setbox0=\vbox\bgroup\fi
\raggedright\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}
\definecolor{chfbad}{RGB}{176,32,32}
\definecolor{chfgood}{RGB}{16,112,56}
\definecolor{chfnote}{RGB}{140,88,0}
\definecolor{chfredex}{RGB}{120,40,170}
\definecolor{chfcontext}{gray}{0.4}
\def\chfLine#1#2{\par\hangindent=8em\makebox[6.5em][r]{#1\enspace}#2\par}
\def\chfDivider#1#2{\textcolor{#1}{\leaders\hrule height .65ex depth -.5ex\hfill
  \enspace\textbf{#2}\enspace\leaders\hrule height .65ex depth -.5ex\hfill\kern0pt}}
""".replace("PACKAGES", ", ".join(PACKAGES))
_CLOSING = r"""\ifdefined\frametitle
  \egroup
  \dimen0=.85\textheight
  \ifdim\ht0>\dimen0 \centerline{\resizebox*{!}{\dimen0}{\box0}}\else\box0\fi
\fi
\endgroup
\chfEnd
"""

_FONTS = {"keyword": "texttt", "constructor": "texttt", "literal": "texttt", "variable": "textit"}
_SYMBOLS = {
    "m": r"\textbf{m}",
    "|": r"$\mid$",
    "=": "$=$",
    ">>=": r"\texttt{>{}>=}",
    "{": r"$\{$",
    "}": r"$\}$",
}
_COLOURS = {"redex": "chfredex", "context": "chfcontext", "result": "chfgood"}


def render(trace: Trace, detail: Detail = "summary") -> str:
    blocks = [[text(trace.message)]] if trace.message else []
    for run in trace.shown:
        title = rf"\textbf{{{text(phrases.title(trace, run))}}}\par"
        blocks.append([title, phrases.measure(run)])
        if run.summarised:
            blocks.append(list(_summary(trace, run, detail)))
        if run.matches:
            blocks.append(list(_side_by_side(run)))
        elif phrases.shows_steps(run, detail):
            blocks.append(list(_steps(run, detail)))
        for heading, sentences, kind in phrases.conclusions(run):
            lines = [text(phrases.placed(trace, *said)) for said in sentences]
            items = [rf"\par\hangindent=2em\quad {line}" for line in lines]
            blocks.append([rf"\textcolor{{chf{kind}}}{{\textbf{{{heading}}}}}", *items])
    body = "\n\n\\medskip\n".join(["\n".join(block) for block in blocks if block])
    return f"{_OPENING}\n{body}\n\n{_CLOSING}"


def _summary(trace: Trace, run: Run, detail: Detail) -> Iterator[str]:
    headings, entries = phrases.table(trace, run, detail, _MOST_LANES)
    if not entries:
        return
    columns = zip(headings, *[cells for _, cells in entries if cells], strict=True)
    widths = [max(map(len, column)) + 3 for column in columns]
    if sum(widths) <= _CHARACTERS_ON_A_SLIDE:
        shapes, ragged = ["l"] * len(widths), ""
    else:
        shares = [0.9 * width / sum(widths) for width in widths]
        shapes = [rf"p{{\dimexpr{share:.3f}\linewidth-2\tabcolsep}}" for share in shares]
        ragged = r"\raggedright "
    environment = (
        "tabular" if len(entries) * (2 if ragged else 1) <= _LINES_ON_A_PAGE else "longtable"
    )
    flush = "[l]" if environment == "longtable" else ""
    yield rf"\begin{{{environment}}}{flush}{{r|{'|'.join(shapes)}}}"
    yield _row(["step", *[rf"\textbf{{{text(heading)}}}" for heading in headings]])
    yield r"\hline" + (r"\endhead" if environment == "longtable" else "")
    for entry, cells in entries:
        if isinstance(entry, Row):
            shown = [cell and ragged + _emphasised(cell, entry) for cell in cells]
            yield _row([phrases.number(entry), *shown])
        else:
            yield _row([rf"\multicolumn{{{len(widths) + 1}}}{{@{{}}c@{{}}}}{{{_divider(entry)}}}"])
    yield rf"\end{{{environment}}}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \tabularnewline"


def _emphasised(cell: str, entry: Row) -> str:
    if cell == entry.text and entry.fatal:
        return rf"\textbf{{\textcolor{{chfbad}}{{{text(cell)}}}}}"
    is_idle = cell == entry.text and entry.kind in ("wait", "loop")
    return rf"\textit{{{text(cell)}}}" if is_idle else text(cell)


def _divider(divider: Divider) -> str:
    return rf"\chfDivider{{chf{divider.kind}}}{{{divider.text}}}"


def _dividers(dividers: Iterable[Divider]) -> list[str]:
    return [rf"\par\smallskip\leavevmode{_divider(divider)}\par" for divider in dividers]


def _steps(run: Run, detail: Detail) -> Iterator[str]:
    snapshots = run.snapshots() if detail == "states" or not run.summarised else []
    rewrites = run.rewrites()
    if rewrites:
        yield text(phrases.key_to_marks(run))
    if snapshots:
        yield from _state("start", snapshots[0])
    for number, step in enumerate(run.steps, 1):
        yield from _dividers(phrases.dividers_after(run, number - 1))
        yield r"\par\smallskip"
        label = step.rule + (f", {phrases.quoted(step.output)}" if step.output else "")
        arrow = rf"$\xrightarrow{{\text{{{text(label)}}}}}$"
        if rewrites:
            yield _line(f"{number}.", _process(rewrites[number - 1].before))
            yield _line(arrow, _reduct(rewrites[number - 1]))
        else:
            yield _line(f"{number}.", rf"{arrow}\enspace in \textit{{{text(step.thread)}}}")
        if snapshots:
            yield from _state("state" if rewrites else "", snapshots[number])
    yield from _dividers(phrases.dividers_after(run, len(run.steps)))


def _line(lead: str, content: str) -> str:
    return rf"\chfLine{{{lead}}}{{{content}}}"


def _state(lead: str, snapshot: Snapshot) -> Iterator[str]:
    if snapshot.parts:
        yield _line(lead, _process([phrases.unmarked(part) for part in snapshot.parts]))
    for index, (lasts, name, vertex) in enumerate(phrases.branches(snapshot.drawing)):
        stem = rf"\hspace*{{{min(len(lasts), 12) - 1}em}}$\hookrightarrow$ " if lasts else ""
        node = text(f"{name} := {vertex.label}" if vertex else f"↑ {name}")
        if vertex and name in snapshot.changed:
            node = rf"\textcolor{{chfgood}}{{{node} (changed)}}"
        yield _line("" if index else lead, stem + node)
    if snapshot.abridged:
        yield _line("", r"\ldots\ and more")


def _side_by_side(run: Run) -> Iterator[str]:
    def line(number: str, *sides: Sequence[str]) -> str:
        cells = [r"\par\hangindent=2em\quad ".join(side) for side in sides]
        boxes = [rf"\parbox[t]{{.44\linewidth}}{{\raggedright {cell}\strut}}" for cell in cells]
        return rf"\par\makebox[.06\linewidth][r]{{{number}}}\quad" + r"\hfill".join(boxes)

    yield line("step", [r"\textbf{machine:} $S$"], [r"\textbf{calculus:} $\rho(S)$"])
    yield r"\par\hrule\smallskip"
    steps = zip(run.steps, run.rewrites(), run.matches, strict=False)
    for number, (step, rewrite, match) in enumerate(steps, 1):
        left = [text(f"{step.thread} ({step.rule})"), *map(_term, rewrite.after)]
        yield line(str(number), left, [text(phrases.answer(match)), *map(_term, match.image)])
        yield from _dividers(phrases.dividers_after(run, number))


def _reduct(rewrite: Rewrite) -> str:
    """The machine has no ν: its new names are just fresh."""
    parts = {part.name: part for part in [*map(phrases.unmarked, rewrite.before), *rewrite.after]}
    process = _process([part for name, part in parts.items() if name not in rewrite.gone])
    if not rewrite.new or any(part.stacks for part in rewrite.before):
        return process
    new = [part.term[0] for part in rewrite.after if part.name in rewrite.new]
    return rf"$\nu${', '.join(map(_span, new))}.({process})"


def _process(parts: Sequence[Part]) -> str:
    on_machine = any(part.stacks for part in parts)
    return (";\\quad\n  " if on_machine else " $\\mid$\n  ").join(map(_term, parts))


def _term(part: Part) -> str:
    pieces = []
    for mark, spans in groupby(phrases.bracketed(phrases.term_of(part)), lambda span: span.mark):
        piece = "".join(map(_span, spans))
        pieces.append(rf"\textcolor{{{_COLOURS[mark]}}}{{{{}}{piece}}}" if mark else piece)
    return "".join(pieces)


def _span(span: Span) -> str:
    if span.kind in ("symbol", "keyword") and span.text in _SYMBOLS:
        return _SYMBOLS[span.text]
    font = _FONTS.get(span.kind)
    return rf"\{font}{{{text(span.text)}}}" if font else text(span.text)
