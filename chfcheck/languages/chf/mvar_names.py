"""Names for the MVars of a Haskell program's run, by which its author can find each."""

from __future__ import annotations

from collections.abc import Iterable

from calculus.machinery.names import stem_of
from calculus.processes import MVar
from chfcheck.languages.chf.runner import State
from chfcheck.search.protocol import Move, Step


def mvar_names(run: Iterable[Move | Step[State]]) -> dict[str, str]:
    """Where several come from one variable, as in a list, `forks#2` is the second to be made."""
    by_stem: dict[str, dict[str, None]] = {}
    for step in run:
        for name, component in step.detail.effect.writes.items():
            if type(component) is MVar:
                by_stem.setdefault(stem_of(name), {})[name] = None
    return {
        name: stem if [*names] == [stem] else f"{stem}#{number}"
        for stem, names in by_stem.items()
        for number, name in enumerate(names, start=1)
    }
