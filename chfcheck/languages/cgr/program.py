"""A loaded `.cgr` file."""

from collections.abc import Sequence
from typing import Any

from chfcheck.languages.cgr.axioms import STANDARD, confluent_fork_update
from chfcheck.languages.cgr.bugs import BUGS, Variant
from chfcheck.languages.cgr.claims import claims_of
from chfcheck.languages.cgr.reader import read
from chfcheck.languages.cgr.semantics import GraphReduction, TreeReduction
from chfcheck.languages.cgr.strategies import strategies
from chfcheck.languages.cgr.tree import is_tree
from chfcheck.languages.common.choices import choose, listed
from chfcheck.search.protocol import Claim, Entry, Semantics


class GraphProgram:
    runs_on = "concurrent"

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
