"""Concurrent graph reduction, after Jeffrey (1993): the `.cgr` files."""

from chfcheck.cgr.program import load, rules, variants

__all__ = ["load", "rules", "variants"]
