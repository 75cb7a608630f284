"""Generated programs, and the checks that are run on them."""

from chfcheck.checks.fuzzing.sources import generate as generate
from chfcheck.checks.fuzzing.sources import programs as programs
