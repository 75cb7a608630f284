"""MOCaml, Kispéter's monadic concurrency for OCaml."""

from chfcheck.mocaml.equivalence import bisimulation as bisimulation
from chfcheck.mocaml.program import load as load
from chfcheck.mocaml.program import rules as rules
from chfcheck.mocaml.program import variants as variants
