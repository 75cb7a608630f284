"""The type system (Section 2 of the paper), and inference for it."""
