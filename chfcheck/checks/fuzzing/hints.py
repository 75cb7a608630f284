"""What the source of a variant says of the programs on which it might go wrong."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from calculus.processes import MVar
from calculus.terms import PRIMITIVES, App, Case, Con, Lam, Letrec, Literal, NewMVar, Prim, PutMVar
from chfcheck.checks.fuzzing.probes import Probes, words_in
from chfcheck.checks.fuzzing.watching import Changed
from machine.state import AppFrame, CaseFrame, Frame, HeapFrame, OpFrame


class Hints(NamedTuple):
    literals: Sequence[Literal] = ()
    forms: Sequence[type] = ()
    """The kinds of term that the changed functions, or the standard ones, look for."""


NO_HINTS = Hints()


def hints_from(changes: Sequence[Changed], probes: Probes) -> Hints:
    if not changes:
        return NO_HINTS
    words = words_in([f for change in changes for f in (change.function, change.standard)])
    forms = [form for word, known in _forms_by_word().items() if word in words for form in known]
    return Hints(probes.constants(), list(dict.fromkeys(forms)))


def _forms_by_word() -> dict[str, Sequence[Any]]:
    """A frame stands for its term, and an MVar also for what fills one."""
    terms: list[Any] = [App, Case, Con, Lam, Letrec, Prim, *[p.form for p in PRIMITIVES.values()]]
    frames = {f: f.primitive.form for f in Frame.__subclasses__() if f.primitive}
    frames |= {AppFrame: App, CaseFrame: Case, HeapFrame: Letrec, OpFrame: Prim}
    forms: dict[str, Sequence[Any]] = {term.__name__: [term] for term in terms}
    forms |= {frame.__name__: [term] for frame, term in frames.items()}
    return forms | dict.fromkeys(["MVar", "content"], (MVar, NewMVar, PutMVar))
