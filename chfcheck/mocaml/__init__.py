"""MOCaml, Kispéter's monadic concurrency for OCaml."""

from chfcheck.mocaml.equivalence import bisimulation
from chfcheck.mocaml.program import load, rules, variants

__all__ = ["bisimulation", "load", "rules", "variants"]
