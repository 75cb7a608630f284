"""The listing of `chfcheck rules` as a LaTeX document, in the papers' notation.

Rules are stated in plain text, so this only has to tell a metavariable from a keyword.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from reports import latex_text
from reports.rules import Rule, Section

_PREAMBLE = rf"""\documentclass{{article}}
\usepackage{{{",".join(latex_text.PACKAGES)}}}
\usepackage[margin=2cm]{{geometry}}
\newenvironment{{rules}}[1]
  {{\begin{{list}}{{}}{{\settowidth{{\labelwidth}}{{\textsf{{#1mm}}}}\itemsep=0pt
    \leftmargin=\labelwidth \advance\leftmargin\labelsep
    \renewcommand{{\makelabel}}[1]{{\textsf{{##1}}\hfil}}}}\raggedright}}
  {{\end{{list}}}}
\begin{{document}}"""

_PIECE = re.compile(
    r"""(?P<code>`[^`]+`)
      | (?<![A-Za-z0-9'’-])
        (?P<letter>[A-Za-z])(?P<hat>\u0302)?
        (?P<index>[0-9]+|(?<=[Eelxy])[ikn](?:−1)?)?(?P<primes>[′″]*)
        (?![A-Za-z0-9'’-])
      | (?P<word>\#?[A-Za-z][A-Za-z0-9]*)
      | \ *—(?P<label>\w)→\ *
      | (?P<symbol>\ \ [→↦]\ \ |\ {4}|>>=|::?=|\[\]|→\*|\+\+|[][(){}|=/⟨⟩])""",
    re.VERBOSE,
)
_SYMBOLS = {
    "  →  ": r"\quad\penalty-5$\longrightarrow$\quad{}",
    "  ↦  ": r"\quad\penalty-5$\longmapsto$\quad{}",
    "    ": r"\qquad\penalty-5{}",
    ">>=": r"$\mathord{\gg}\!\mathord{=}$",
    "[]": r"$[\,]$",
    "→*": r"$\longrightarrow^*$",
    "++": r"$+\!\!+$",
    "⟨": r"$\langle$",
    "⟩": r"$\rangle$",
    "{": r"$\{$",
    "}": r"$\}$",
    "|": r"$\vert$",
}
_PLAIN_WORDS = ("under", "with", "raised", "its", "it", "thread", "unwound", "by")
_FONTS = {"alts": "textit", "op": "textit", "id": "textbf"} | dict.fromkeys(_PLAIN_WORDS, "textrm")
_ARTICLES = ("a", "A")
_CONDITION = "    if "


def render(sections: Sequence[Section]) -> str:
    lists = [line for section in sections if section.rules for line in _list(section)]
    return "\n".join([_PREAMBLE, *lists, "", r"\end{document}", ""])


def _list(section: Section) -> Iterator[str]:
    widest = latex_text.text(max([rule.name for rule in section.rules], key=len))
    yield ""
    yield rf"\subsection*{{{latex_text.text(section.title)}}}"
    yield rf"\begin{{rules}}{{{widest}}}"
    for rule in section.rules:
        yield _item(rule, _prose if section.key == "variants" else _statement)
    yield r"\end{rules}"


def _item(rule: Rule, typeset: Callable[[str], str]) -> str:
    marks = ["extension"] * rule.extension + ["changed"] * rule.changed
    text = typeset(rule.statement.replace("\n", " "))
    text += "".join([rf"\quad\textsc{{\footnotesize {mark}}}" for mark in marks])
    if rule.remark:
        text += rf"\\*{{\small {_prose(' '.join(rule.remark.split()))}}}"
    return rf"\item[{{{latex_text.text(rule.name)}}}] \leavevmode {text}"


def _statement(text: str) -> str:
    formula, word, condition = text.partition(_CONDITION)
    return _typeset(formula, in_prose=False) + _prose(word + condition)


def _prose(text: str) -> str:
    return _typeset(text, in_prose=True)


def _typeset(text: str, in_prose: bool) -> str:
    pieces, position = [], 0
    for match in _PIECE.finditer(text):
        pieces += [latex_text.text(text[position : match.start()]), _piece(match, in_prose)]
        position = match.end()
    return "".join(pieces) + latex_text.text(text[position:])


def _piece(match: re.Match[str], in_prose: bool) -> str:
    piece = match[0]
    if match["code"]:
        return rf"\texttt{{{latex_text.text(piece[1:-1])}}}"
    if match["label"]:
        label = _typeset(match["label"], in_prose=False)
        return rf"\quad$\xrightarrow{{\mbox{{\scriptsize {label}}}}}$\quad{{}}"
    if match["symbol"]:
        return _SYMBOLS.get(piece, f"${piece}$")
    if match["word"] or (in_prose and piece in _ARTICLES):
        word = latex_text.text(piece)
        is_prose = in_prose or match.string.endswith("raised ", 0, match.start())
        font = "textrm" if is_prose and piece[0] != "#" else _FONTS.get(piece, "texttt")
        return word if font == "textrm" else rf"\{font}{{{word}}}"
    if piece == "m":
        return r"$\mathbf{m}$"
    letter = rf"\widehat{{{match['letter']}}}" if match["hat"] else match["letter"]
    index = f"_{{{match['index'].replace('−', '-')}}}" if match["index"] else ""
    primes = match["primes"].replace("″", "′′").replace("′", "'")
    return f"${letter}{index}{primes}$"
