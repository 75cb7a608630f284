"""MOCaml, Kispéter's monadic concurrency for OCaml."""

from chfcheck.languages.mocaml.bisimilarity import Comparison, compare
from chfcheck.languages.mocaml.program import Expression
from chfcheck.languages.mocaml.program import load as load
from chfcheck.languages.mocaml.program import rules as rules
from chfcheck.languages.mocaml.program import variants as variants


def bisimulation(
    first: Expression, second: Expression, max_states: int = 100_000, seconds: float = 60
) -> Comparison:
    """Decides ≈ and ≈v under the first one's rules, if both reach finitely many expressions."""
    return compare(first.term, second.term, first.variant.rules, max_states, seconds)
