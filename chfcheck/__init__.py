"""Checks that the CHF calculus and the CIOM1 machine agree, on every schedule."""

__version__ = "0.1.0"
