"""A loaded `.cgr` file."""

from collections.abc import Sequence
from typing import Any

from chfcheck.cgr.axioms import STANDARD, confluent_fork_update
from chfcheck.cgr.bugs import BUGS, Variant
from chfcheck.cgr.claims import claims_of
from chfcheck.cgr.reader import read
from chfcheck.cgr.semantics import GraphReduction, TreeReduction
from chfcheck.cgr.strategies import strategies
from chfcheck.cgr.tree import is_tree
from chfcheck.protocol import Claim, Entry, Semantics
from chfcheck.toolkit.choices import choose, listed


class GraphProgram:
    def __init__(self, text: str, variant: Variant) -> None:
        self._source = source = read(text)
        self._strategies = {strategy.name: strategy for strategy in strategies(variant.rules)}
        self._sides: dict[str, Semantics[Any]] = {
            name: GraphReduction(source.graph, strategy, variant.rules is STANDARD)
            for name, strategy in self._strategies.items()
        }
        if source.term and is_tree(source.term):
            self._sides["tree"] = TreeReduction(source.term)

    @property
    def sides(self) -> Sequence[str]:
        return tuple(self._sides)

    def semantics(self, name: str) -> Semantics[Any]:
        return choose(name, self._sides, "semantics of this program")

    def claims(self, max_states: int, seconds: float) -> list[Claim]:
        concurrent, sequential = self._strategies["concurrent"], self._strategies["sequential"]
        return claims_of(self._source, concurrent, sequential, max_states, seconds)


def load(text: str, variant: str | None = None) -> GraphProgram:
    """The program under the paper's rules, or with a planted bug. Raises InputError."""
    chosen = Variant() if variant is None else choose(variant, BUGS, "variant for .cgr files")
    return GraphProgram(text, chosen)


def rules() -> list[Entry]:
    return listed({**STANDARD, "∨UPD (confluent)": confluent_fork_update})


def variants() -> list[Entry]:
    return [Entry(name, bug.description) for name, bug in BUGS.items()]
