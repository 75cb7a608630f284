"""Looking up a side or a variant by the name that a user gave, and listing rules."""

import inspect
from collections.abc import Mapping
from typing import TypeVar

from calculus.machinery.errors import InputError
from chfcheck.search.protocol import Entry

T = TypeVar("T")


def choose(name: str, options: Mapping[str, T], what: str) -> T:
    if name not in options:
        raise InputError(f"there is no {what} named {name!r}; there are {', '.join(options)}")
    return options[name]


def listed(rules: Mapping[str, object]) -> list[Entry]:
    """Each rule with its docstring, on one line."""
    lines = {name: (inspect.getdoc(rule) or "").split("\n\n") for name, rule in rules.items()}
    return [Entry(name, "    ".join(text)) for name, text in lines.items()]
