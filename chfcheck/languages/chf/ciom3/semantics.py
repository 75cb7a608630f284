"""A program on CIOM3. Its states are shown, and stored, as their read-backs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from chfcheck.languages.chf.ciom3.execution import Ciom3Execution
from chfcheck.languages.chf.ciom3.scouts import followed
from chfcheck.languages.chf.ciom3.stored import StoredCiom3
from chfcheck.languages.chf.semantics import ChfSemantics
from chfcheck.search.protocol import Move, Run


@dataclass(frozen=True, eq=False)
class Ciom3Semantics(ChfSemantics):
    rules: StoredCiom3

    step_cost = 6
    """A single step has to be loaded and read back, and does the work of several."""

    def run(self, scheduler: str, seed: int, plain: bool) -> Run:
        return Ciom3Execution(self, scheduler, seed, plain)

    def retraced(self, scheduler: str, seed: int) -> Iterator[Move]:
        run = Ciom3Execution(self, scheduler, seed, plain=False, keeps_trail=True)
        for _ in run:
            pass
        return followed(self.runner(self.origin), self.name, run.world.trail, succeeds=True)
