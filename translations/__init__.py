"""The translations σ and ρ, which join the calculus and the machine.

The names here are those that a variant needs. All else is internal.
"""

from translations.rho import RHO
from translations.sigma import SIGMA

__all__ = ["RHO", "SIGMA"]
