"""The `full` search. docs/search.md says why each of its reductions keeps verdicts and outputs."""
