"""From typed Haskell to monomorphic CHF: specialisation, pattern matching and simplification."""
