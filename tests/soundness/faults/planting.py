"""Changing the text of a function for a while."""

import __future__

import inspect
import textwrap
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from types import CodeType


@dataclass(frozen=True)
class Edit:
    function: Callable
    old: str
    new: str

    @cached_property
    def code(self):
        source = inspect.getsource(self.function)
        if source.count(self.old) != 1:
            raise LookupError(f"{self.old!r} is not once in {self.function.__qualname__}")
        edited = textwrap.dedent(source.replace(self.old, self.new))
        module = compile(edited, "<planted>", "exec", __future__.annotations.compiler_flag)
        return next(item for item in module.co_consts if isinstance(item, CodeType))


@contextmanager
def planted(edits):
    """The function keeps its identity, so those who have imported it get the fault too."""
    with ExitStack() as undo:
        for edit, code in [(edit, edit.code) for edit in edits]:
            undo.callback(setattr, edit.function, "__code__", edit.function.__code__)
            edit.function.__code__ = code
        yield
