"""The listing of `chfcheck rules`."""

from collections.abc import Sequence
from dataclasses import dataclass

from reports.terminal_text import printable, width_of


@dataclass(frozen=True)
class Rule:
    """A rule, a context, a case of a translation, or a variant."""

    name: str
    statement: str
    remark: str = ""
    """Side conditions and explanations, in paragraphs."""
    extension: bool = False
    """Whether it goes beyond the paper."""
    changed: bool = False
    """Whether a variant has replaced or added it."""


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    rules: tuple[Rule, ...]


def render(sections: Sequence[Section]) -> str:
    return "\n\n".join([_section(section) for section in sections])


def _section(section: Section) -> str:
    width = max([width_of(printable(rule.name)) for rule in section.rules], default=0)
    lines = [printable(section.title), ""]
    for rule in section.rules:
        name = printable(rule.name)
        marks = "  [extension]" * rule.extension + "  [changed]" * rule.changed
        first, *rest = f"{rule.statement}\n{rule.remark}".split("\n")
        lines.append(f"  {name}{' ' * (width - width_of(name))}  {printable(first)}{marks}")
        lines += [f"  {' ' * width}    {printable(line)}" for line in rest if line.strip()]
    return "\n".join(lines)
