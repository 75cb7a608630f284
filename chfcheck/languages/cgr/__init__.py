"""Concurrent graph reduction, after Jeffrey (1993)."""

from chfcheck.languages.cgr.program import load as load
from chfcheck.languages.cgr.program import rules as rules
from chfcheck.languages.cgr.program import variants as variants
