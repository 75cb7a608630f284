"""Any text made safe for pdflatex, with the papers' symbols set as mathematics.

Only the default fonts and PACKAGES are needed, all of which beamer loads by itself.
"""

import re
import unicodedata

from reports.terminal_text import printable

PACKAGES = ("amsmath", "amssymb", "xcolor")

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_MATHEMATICS = {
    **{chr(ord("α") + i): f"\\{name}" for i, name in enumerate(_GREEK.split()) if name != "-"},
    "Γ": r"\Gamma",
    "Δ": r"\Delta",
    "Σ": r"\Sigma",
    "Ω": r"\Omega",
    "℧": r"\mho",
    "∇": r"\nabla",
    "⇐": r"\Leftarrow",
    "⇒": r"\Rightarrow",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "↑": r"\uparrow",
    "↦": r"\mapsto",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "−": "-",
    "…": r"\ldots",
    "⊥": r"\bot",
    "≡": r"\equiv",
    "≠": r"\neq",
    "≈": r"\approx",
    "≤": r"\leq",
    "≥": r"\geq",
    "∪": r"\cup",
    "∈": r"\in",
    "∨": r"\vee",
    "∧": r"\wedge",
    "·": r"\cdot",
    "×": r"\times",
    "′": "'",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030c\u0327", "`'^~=\"vc", strict=True))
_LETTERS = {"ß": r"\ss{}", "ø": r"\o{}", "å": r"\aa{}", "æ": r"\ae{}", "–": "--{}", "—": "---{}"}

# Only the typewriter font has all of ASCII. Doubled signs would form ligatures, and x'1 is a name.
_NEEDS_CARE = re.compile(r"[^ -~]|[\\{}$&#^_~%<>|\"`]|-(?=-)|'(?=')|'[0-9]+| (?= )")


def text(source: str) -> str:
    """For use outside mathematics."""
    return _NEEDS_CARE.sub(lambda match: _character(match[0]), printable(source))


def _character(character: str) -> str:
    if character[0] == "'":
        return f"${{}}'_{{{character[1:]}}}$"
    if character in "- ":
        return "-{}" if character == "-" else "\\ {}"
    if character.isascii():
        return rf"\texttt{{\char{18 if character == '`' else ord(character)}}}"
    if character in _MATHEMATICS:
        return f"${_MATHEMATICS[character]}$"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return _LETTERS.get(character) or text(character.encode("unicode_escape").decode())
