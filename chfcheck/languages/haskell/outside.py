"""A program's standard input and arguments: those given, or else those that its file states."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.source import Invocation

# Comments such as `-- input: a list of names` are common, so only what starts like JSON counts.
_STATED = r"(?m)^>?[ \t]*--+[ \t]*%s[ \t]*:[ \t]*(%s.*)"
_INPUT = _STATED % ("input", '"')
_ARGS = _STATED % ("args", r'\[[ \t]*[-0-9"\]]')

NO_INPUT = 'the program is checked with no input; give --input, or a line `-- input: "text\\n"`'
NO_ARGS = 'the program is checked with no arguments; give --arg, or a line `-- args: ["text"]`'


@dataclass(frozen=True)
class Outside:
    """A file's lines are looked at only if its program asks for what they would state."""

    text: str
    given: Invocation

    def input_lines(self) -> list[str] | None:
        """Each with its newline, if it has one. None if nothing says what the input is."""
        parts = [self.given.input] if self.given.input is not None else list(self._inputs())
        return re.findall(r"[^\n]*\n|[^\n]+", "".join(parts)) if parts else None

    def args(self) -> list[str] | None:
        parts = [self.given.args] if self.given.args is not None else list(self._args())
        return [arg for part in parts for arg in part] if parts else None

    def _inputs(self) -> Iterator[str]:
        for value, place in self._stated(_INPUT):
            if not isinstance(value, str):
                raise InputError('expected a JSON string after `input:`, as in "1 2\\n"', place)
            yield value

    def _args(self) -> Iterator[tuple[str, ...]]:
        for value, place in self._stated(_ARGS):
            if not (isinstance(value, list) and all(isinstance(arg, str) for arg in value)):
                message = 'expected a JSON list of strings after `args:`, as in ["-n", "3"]'
                raise InputError(message, place)
            yield tuple(value)

    def _stated(self, pattern: str) -> Iterator[tuple[object, Place]]:
        for line in re.finditer(pattern, self.text):
            number = self.text.count("\n", 0, line.start()) + 1
            try:
                value = json.loads(line[1], strict=False)
            except (ValueError, RecursionError):
                value = None
            yield value, Place(number, line.start(1) - line.start() + 1)
