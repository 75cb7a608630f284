"""A search for changed rules under which (cpx) alters the steps, so that no other run replays."""

from __future__ import annotations

from typing import Any

from chfcheck.chf.semantics import ChfSemantics
from chfcheck.chf.states import State
from chfcheck.protocol import Level, Space
from chfcheck.search.plain import PlainSpace


class Verbatim(ChfSemantics):
    """States are identified up to ≡ and (gc) alone. That is slow, and fewer loops are finite."""

    def __init__(self, semantics: ChfSemantics) -> None:
        super().__init__(semantics.name, semantics.rules, semantics.start(), standard=False)
        self.levels = ("none",)

    def key(self, state: State) -> bytes:
        cells, _ = self._shapes.pack_state(state.components)
        return self._shapes.canonical(cells, self._shapes.threads(cells))[0]

    def space(self, level: Level) -> Space[Any]:
        return PlainSpace(self)
