"""Concurrent graph reduction, after Jeffrey (1993)."""

from chfcheck.cgr.program import load as load
from chfcheck.cgr.program import rules as rules
from chfcheck.cgr.program import variants as variants
