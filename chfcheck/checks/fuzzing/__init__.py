"""Generated programs, and the checks that are run on them."""

from chfcheck.checks.fuzzing.seeds import generate as generate
from chfcheck.checks.fuzzing.seeds import programs as programs
