"""Places in a user's file, and the two ways in which a program can be refused."""

from typing import NamedTuple


class Place(NamedTuple):
    """Where a term was written. Lines and columns count from 1."""

    line: int
    column: int
    label: str = ""
    """What the source calls the thing made or used here, such as the MVar of a `newMVar`."""


class InputError(Exception):
    """The input is at fault. Whoever knows the file and its text fills them in."""

    def __init__(
        self, message: str, place: Place | None = None, path: str = "", source_line: str = ""
    ) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.path = path
        self.source_line = source_line

    def __str__(self) -> str:
        position = self.place[:2] if self.place else ()
        where = ":".join(str(part) for part in (self.path, *position) if part)
        return f"{where}: {self.message}" if where else self.message


class LimitExceeded(Exception):
    """Time, memory or size ran out. The program is undecided, not wrong."""

    def __init__(self, limit: str) -> None:
        super().__init__(limit)
        self.limit = limit


class DefinitionError(ValueError):
    """A table of rules or a declaration makes no sense. The message says how to mend it."""
