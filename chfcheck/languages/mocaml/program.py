"""A loaded `.moc` file."""

from dataclasses import dataclass
from typing import Any

from chfcheck.languages.common.bounds import for_at_most
from chfcheck.languages.common.choices import choose, listed
from chfcheck.languages.mocaml.bisimilarity import compare
from chfcheck.languages.mocaml.bugs import BUGS, Variant
from chfcheck.languages.mocaml.inference import type_of
from chfcheck.languages.mocaml.reader import Assertion, read
from chfcheck.languages.mocaml.semantics import Evaluation, TransitionSystem
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.theorems import check_theorems
from chfcheck.languages.mocaml.transitions import STANDARD
from chfcheck.search.protocol import Claim, Entry, Semantics


@dataclass(frozen=True, slots=True)
class Expression:
    term: Term
    variant: Variant
    assertions: tuple[Assertion, ...] = ()

    runs_on = Evaluation.name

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
        # Any of the searches may be endless, and must leave time for the others.
        share = seconds / (1 + len(self.assertions))
        claims = [self._claim(assertion, max_states, share) for assertion in self.assertions]
        with for_at_most(share):
            return claims + check_theorems(self.term, self.variant, max_states)

    def _claim(self, assertion: Assertion, max_states: int, seconds: float) -> Claim:
        found = compare(assertion.first, assertion.second, self.variant.rules, max_states, seconds)
        relation = found.relations[assertion.by_value]
        holds = None if relation.holds is None else relation.holds == assertion.related
        # Where ≈ fails, its explanation is the one that ≈v rests on.
        told = found.relations[0].explanation or relation.explanation
        return Claim(assertion.name, holds, "; ".join(told) or f"{relation.name} holds")


def load(text: str, variant: str | None = None) -> Expression:
    """The program under the thesis's rules, or with a planted bug. Raises InputError."""
    chosen = Variant() if variant is None else choose(variant, BUGS, "variant for .moc files")
    term, assertions = read(text)
    for part in [*[side for a in assertions for side in (a.first, a.second)], term]:
        type_of(part)
    return Expression(term, chosen, assertions)


def rules() -> list[Entry]:
    return listed(STANDARD)


def variants() -> list[Entry]:
    return [Entry(name, bug.description) for name, bug in BUGS.items()]
