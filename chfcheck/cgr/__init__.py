"""Concurrent graph reduction, after Jeffrey (1993)."""

from chfcheck.cgr.program import load, rules, variants

__all__ = ["load", "rules", "variants"]
