"""Generated programs, and the checks that are run on them."""

from chfcheck.fuzzing.sources import generate, programs, sample

__all__ = ["generate", "programs", "sample"]
