"""MOCaml, Kispéter's monadic concurrency for OCaml."""

from chfcheck.languages.mocaml.equivalence import bisimulation as bisimulation
from chfcheck.languages.mocaml.program import load as load
from chfcheck.languages.mocaml.program import rules as rules
from chfcheck.languages.mocaml.program import variants as variants
