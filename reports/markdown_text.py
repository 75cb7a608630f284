"""Any text made safe for GitHub's Markdown."""

import re
from collections.abc import Iterable, Sequence

from reports.terminal_text import printable


def literal(text: str) -> str:
    """An underscore inside a word starts no emphasis, and is left as it is."""
    text = re.sub(r"[\\`*\[\]|~#$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def row(cells: Iterable[str]) -> str:
    """Of a table. The cells are Markdown already."""
    return f"| {' | '.join(cells)} |"


def code(lines: Sequence[str], language: str = "text") -> list[str]:
    """A block whose fence is longer than any run of backticks in it."""
    longest = max([len(run) for line in lines for run in re.findall("`+", line)], default=0)
    fence = "`" * max(3, longest + 1)
    return [fence + language, *[printable(line) for line in lines], fence]
