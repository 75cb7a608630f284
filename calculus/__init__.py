"""CHF, the process calculus for Concurrent Haskell with futures."""
