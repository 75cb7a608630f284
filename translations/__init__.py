"""The translations σ and ρ, which join the calculus and the machine."""
