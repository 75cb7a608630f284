"""The abstract machines M1, IOM1 and CIOM1."""
