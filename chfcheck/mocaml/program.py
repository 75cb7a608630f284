"""A loaded `.moc` file."""

from dataclasses import dataclass
from typing import Any

from chfcheck.mocaml.bugs import BUGS, Variant
from chfcheck.mocaml.inference import type_of
from chfcheck.mocaml.reader import read
from chfcheck.mocaml.semantics import Evaluation, TransitionSystem
from chfcheck.mocaml.terms import Term
from chfcheck.mocaml.theorems import check_theorems
from chfcheck.mocaml.transitions import STANDARD
from chfcheck.protocol import Claim, Entry, Semantics
from chfcheck.toolkit.bounds import for_at_most
from chfcheck.toolkit.choices import choose, listed


@dataclass(frozen=True, slots=True)
class Expression:
    term: Term
    variant: Variant

    @property
    def sides(self) -> tuple[str, ...]:
        return (Evaluation.name, TransitionSystem.name)

    def semantics(self, name: str) -> Semantics[Any]:
        sides: dict[str, Semantics[Any]] = {
            Evaluation.name: Evaluation(self.term, self.variant.evaluator),
            TransitionSystem.name: TransitionSystem(self.term, self.variant.rules),
        }
        return choose(name, sides, "semantics of this program")

    def claims(self, max_states: int, seconds: float) -> list[Claim]:
        with for_at_most(seconds):
            return check_theorems(self.term, self.variant, max_states)


def load(text: str, variant: str | None = None) -> Expression:
    """The program under the thesis's rules, or with a planted bug. Raises InputError."""
    chosen = Variant() if variant is None else choose(variant, BUGS, "variant for .moc files")
    term = read(text)
    type_of(term)
    return Expression(term, chosen)


def rules() -> list[Entry]:
    return listed(STANDARD)


def variants() -> list[Entry]:
    return [Entry(name, bug.description) for name, bug in BUGS.items()]
